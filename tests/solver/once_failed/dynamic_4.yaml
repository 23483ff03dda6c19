temperature: 150
area: "1e4 um^2"
layers:
  - {thickness: 28.183}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 2.65e+14, thickness: 21.679, substrate: 4.34e+18, length: 0.4336}
  base: {type: acceptor, profile: gaussian, peak: 8.12e+17, length: 2.64}
  emitter: {type: donor, profile: erfc, peak: 1.51e+20, length: 0.8294}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  ft: {type: ac, bias: {collector: 1.5}, sweep: {base: {from: 0.5, to: 0.9, points: 9}}, frequency: [1000.0, 1.0e+06, 1.0e+09]}
  switching: {type: transient, stop: 7.16e-06, bias: {base: {pwl: [[0, 0], [3.58e-08, 3], [3.58e-06, 3], [3.6158e-06, -1]], resistance: 8430.0}, collector: {voltage: 2, resistance: 1890.0}}}
materials:
  silicon: {electron_lifetime: 3.44e-08, hole_lifetime: 2.96e-08}
