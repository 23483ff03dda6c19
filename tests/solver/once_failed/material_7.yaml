temperature: 77
area: "1e-4 cm^2"
layers:
  - {material: sic, thickness: 1.09, donors: 2.72e+16}
  - {material: sic, thickness: 0.096, donors: 7.27e+18}
contacts:
  front: {at: top}
  back: {at: bottom}
doping:
  front: {type: acceptor, profile: erfc, peak: 5.16e+19, length: 0.048}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: 3.423, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  sic: {electron_lifetime: 2.51e-06, hole_lifetime: 1.31e-06}
