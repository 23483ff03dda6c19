temperature: 218
area: "1e4 um^2"
layers:
  - {thickness: 33.104}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 2.36e+15, thickness: 25.465, substrate: 2.27e+18, length: 0.0}
  base: {type: acceptor, profile: gaussian, peak: 1.28e+18, length: 1.63}
  emitter: {type: donor, profile: erfc, peak: 8.21e+19, length: 0.4284}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  ft: {type: ac, bias: {collector: 1.5}, sweep: {base: {from: 0.5, to: 0.9, points: 9}}, frequency: [1000.0, 1.0e+06, 1.0e+09]}
  switching: {type: transient, stop: 8.58e-07, bias: {base: {pwl: [[0, 0], [4.29e-09, 3], [4.29e-07, 3], [4.3329e-07, -1]], resistance: 16500.0}, collector: {voltage: 2, resistance: 6170.0}}}
materials:
  silicon: {electron_lifetime: 2.58e-09, hole_lifetime: 1.69e-09}
