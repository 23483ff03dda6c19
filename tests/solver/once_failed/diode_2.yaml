temperature: 77
area: "1e-4 cm^2"
layers:
  - {material: silicon, thickness: 1160.0, acceptors: 1.48e+13}
  - {material: silicon, thickness: 180.0, acceptors: 3.97e+19}
contacts:
  front: {at: top}
  back: {at: bottom}
doping:
  front: {type: donor, profile: gaussian, peak: 3.69e+18, length: 90.0}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: -1.176, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  silicon: {electron_lifetime: 4.37e-05, hole_lifetime: 2.22e-05}
