temperature: 150
area: "1e-4 cm^2"
layers:
  - {material: sic, thickness: 19.4, acceptors: 2.07e+15}
  - {material: sic, thickness: 2.28, acceptors: 4.22e+19}
contacts:
  front: {at: top}
  back: {at: bottom}
doping:
  front: {type: donor, profile: gaussian, peak: 4.42e+19, length: 1.14}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: -3.423, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  sic: {electron_lifetime: 5.58e-07, hole_lifetime: 4.01e-07}
