temperature: 150
area: "1e4 um^2"
layers:
  - {thickness: 3.496}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 3.28e+15, thickness: 2.689, substrate: 9.27e+18, length: 0.0}
  base: {type: acceptor, profile: gaussian, peak: 2.43e+18, length: 0.169}
  emitter: {type: donor, profile: gaussian, peak: 2.71e+20, length: 0.0606}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  ft: {type: ac, bias: {collector: 1.5}, sweep: {base: {from: 0.5, to: 0.9, points: 9}}, frequency: [1000.0, 1.0e+06, 1.0e+09]}
  switching: {type: transient, stop: 7.08e-07, bias: {base: {pwl: [[0, 0], [3.54e-09, 3], [3.54e-07, 3], [3.5754e-07, -1]], resistance: 3150.0}, collector: {voltage: 2, resistance: 262.0}}}
materials:
  silicon: {electron_lifetime: 6.72e-09, hole_lifetime: 3.84e-09}
physics:
  statistics: fermi
