temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 46.273}
doping:
  collector: {type: acceptor, profile: epitaxial, concentration: 7.99e+14, thickness: 35.594, substrate: 2.46e+19, length: 0.0}
  base: {type: donor, profile: gaussian, peak: 5.48e+17, length: 3.89}
  emitter: {type: acceptor, profile: erfc, peak: 6.46e+19, length: 1.2435}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  ft: {type: ac, bias: {collector: -1.5}, sweep: {base: {from: -0.5, to: -0.9, points: 9}}, frequency: [1000.0, 1.0e+06, 1.0e+09]}
  switching: {type: transient, stop: 5.02e-08, bias: {base: {pwl: [[0, 0], [2.51e-10, -3], [2.51e-08, -3], [2.5351e-08, 1]], resistance: 34000.0}, collector: {voltage: -2, resistance: 817.0}}}
materials:
  silicon: {electron_lifetime: 1.32e-09, hole_lifetime: 7.23e-10}
