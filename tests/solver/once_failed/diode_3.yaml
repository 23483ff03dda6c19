temperature: 77
area: "1e-4 cm^2"
layers:
  - {material: silicon, thickness: 0.0283, acceptors: 4.3e+19}
  - {material: silicon, thickness: 0.168, donors: 1.09e+18}
  - {material: silicon, thickness: 0.0283, donors: 4.38e+19}
contacts:
  front: {at: top}
  back: {at: bottom}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: 1.176, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  silicon: {electron_lifetime: 6.32e-08, hole_lifetime: 5.66e-08}
