temperature: 77
area: "1e-4 cm^2"
layers:
  - {material: silicon, thickness: 1.87, donors: 7.03e+19}
  - {material: silicon, thickness: 12.4, acceptors: 2.76e+15}
  - {material: silicon, thickness: 1.87, acceptors: 4.65e+19}
contacts:
  front: {at: top}
  back: {at: bottom}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: -1.176, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  silicon: {electron_lifetime: 1.44e-09, hole_lifetime: 6.98e-10}
