temperature: 150
area: "1e4 um^2"
layers:
  - {thickness: 3.2}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1.64e+16, thickness: 2.462, substrate: 2.39e+18, length: 0.1477}
  base: {type: acceptor, profile: gaussian, peak: 3.28e+18, length: 0.177}
  emitter: {type: donor, profile: gaussian, peak: 2.18e+20, length: 0.0764}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  ft: {type: ac, bias: {collector: 1.5}, sweep: {base: {from: 0.5, to: 0.9, points: 9}}, frequency: [1000.0, 1.0e+06, 1.0e+09]}
  switching: {type: transient, stop: 3.74e-06, bias: {base: {pwl: [[0, 0], [1.8700000000000002e-08, 3], [1.87e-06, 3], [1.8887e-06, -1]], resistance: 1240.0}, collector: {voltage: 2, resistance: 6470.0}}}
materials:
  silicon: {electron_lifetime: 4.75e-08, hole_lifetime: 3.94e-08}
