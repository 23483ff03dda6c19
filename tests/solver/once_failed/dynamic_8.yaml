temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 1.034}
doping:
  collector: {type: acceptor, profile: epitaxial, concentration: 1.92e+16, thickness: 0.795, substrate: 6.8e+18, length: 0.0477}
  base: {type: donor, profile: gaussian, peak: 4.41e+18, length: 0.101}
  emitter: {type: acceptor, profile: gaussian, peak: 2.47e+20, length: 0.0268}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  ft: {type: ac, bias: {collector: -1.5}, sweep: {base: {from: -0.5, to: -0.9, points: 9}}, frequency: [1000.0, 1.0e+06, 1.0e+09]}
  switching: {type: transient, stop: 8.26e-06, bias: {base: {pwl: [[0, 0], [4.1300000000000006e-08, -3], [4.13e-06, -3], [4.1713e-06, 1]], resistance: 3520.0}, collector: {voltage: -2, resistance: 3810.0}}}
materials:
  silicon: {electron_lifetime: 2.3e-09, hole_lifetime: 6.65e-10}
physics:
  statistics: fermi
