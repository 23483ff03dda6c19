temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 2.315}
doping:
  collector: {type: acceptor, profile: epitaxial, concentration: 2.41e+15, thickness: 1.781, substrate: 1.56e+19, length: 0.0356}
  base: {type: donor, profile: gaussian, peak: 2.81e+18, length: 0.237}
  emitter: {type: acceptor, profile: gaussian, peak: 1.43e+20, length: 0.0641}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  ft: {type: ac, bias: {collector: -1.5}, sweep: {base: {from: -0.5, to: -0.9, points: 9}}, frequency: [1000.0, 1.0e+06, 1.0e+09]}
  switching: {type: transient, stop: 1.89e-07, bias: {base: {pwl: [[0, 0], [9.450000000000001e-10, -3], [9.45e-08, -3], [9.5445e-08, 1]], resistance: 3850.0}, collector: {voltage: -2, resistance: 304.0}}}
materials:
  silicon: {electron_lifetime: 2.52e-09, hole_lifetime: 1.96e-09}
physics:
  statistics: fermi
