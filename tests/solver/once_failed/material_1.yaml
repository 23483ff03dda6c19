temperature: 77
area: "1e-4 cm^2"
layers:
  - {material: sic, thickness: 6.83, acceptors: 1.11e+15}
  - {material: sic, thickness: 0.427, acceptors: 2.17e+19}
contacts:
  front: {at: top}
  back: {at: bottom}
doping:
  front: {type: donor, profile: erfc, peak: 1.24e+18, length: 0.2135}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: -3.423, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  sic: {electron_lifetime: 7.35e-07, hole_lifetime: 5.63e-07}
