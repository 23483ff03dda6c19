temperature: 77
area: "1e-4 cm^2"
layers:
  - {material: germanium, thickness: 1.71, donors: 9.0e+16}
  - {material: germanium, thickness: 0.095, donors: 9.01e+18}
contacts:
  front: {at: top}
  back: {at: bottom}
doping:
  front: {type: acceptor, profile: gaussian, peak: 5.67e+19, length: 0.0475}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: 0.693, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  germanium: {electron_lifetime: 2.17e-06, hole_lifetime: 2.0e-06}
