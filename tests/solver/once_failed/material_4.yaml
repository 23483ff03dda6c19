temperature: 150
area: "1e-4 cm^2"
layers:
  - {material: sic, thickness: 0.154, acceptors: 1.31e+18}
  - {material: sic, thickness: 1.41, donors: 3.06e+16}
  - {material: sic, thickness: 0.154, donors: 7.49e+18}
contacts:
  front: {at: top}
  back: {at: bottom}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: 3.423, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  sic: {electron_lifetime: 1.47e-07, hole_lifetime: 5.48e-08}
