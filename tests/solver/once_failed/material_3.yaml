temperature: 218
area: "1e-4 cm^2"
layers:
  - {material: sic, thickness: 0.12, donors: 8.18e+18}
  - {material: sic, thickness: 1.28, acceptors: 9.54e+15}
  - {material: sic, thickness: 0.12, acceptors: 3.51e+19}
contacts:
  front: {at: top}
  back: {at: bottom}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: -3.423, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  sic: {electron_lifetime: 1.83e-05, hole_lifetime: 1.7e-05}
physics:
  statistics: fermi
