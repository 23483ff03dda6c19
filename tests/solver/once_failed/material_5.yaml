temperature: 77
area: "1e-4 cm^2"
layers:
  - {material: sic, thickness: 0.329, donors: 8.86e+16}
  - {material: sic, thickness: 0.0435, donors: 5.92e+18}
contacts:
  front: {at: top}
  back: {at: bottom}
doping:
  front: {type: acceptor, profile: gaussian, peak: 9.32e+18, length: 0.02175}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: 3.423, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  sic: {electron_lifetime: 5.05e-07, hole_lifetime: 3.4e-07}
physics:
  statistics: fermi
