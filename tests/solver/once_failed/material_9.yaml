temperature: 77
area: "1e-4 cm^2"
layers:
  - {material: gaas, thickness: 1.46, donors: 1.83e+16}
  - {material: gaas, thickness: 0.146, donors: 2.39e+19}
contacts:
  front: {at: top}
  back: {at: bottom}
doping:
  front: {type: acceptor, profile: erfc, peak: 6.7e+19, length: 0.073}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: 1.491, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  gaas: {electron_lifetime: 2.67e-06, hole_lifetime: 1.31e-06}
