temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 0.948}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1.17e+16, thickness: 0.73, substrate: 2.37e+18, length: 0.0146}
  base: {type: acceptor, profile: gaussian, peak: 4.16e+18, length: 0.0764}
  emitter: {type: donor, profile: erfc, peak: 2.52e+20, length: 0.0201}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  ft: {type: ac, bias: {collector: 1.5}, sweep: {base: {from: 0.5, to: 0.9, points: 9}}, frequency: [1000.0, 1.0e+06, 1.0e+09]}
  switching: {type: transient, stop: 7.58e-07, bias: {base: {pwl: [[0, 0], [3.7899999999999995e-09, 3], [3.79e-07, 3], [3.8279e-07, -1]], resistance: 6340.0}, collector: {voltage: 2, resistance: 1100.0}}}
materials:
  silicon: {electron_lifetime: 5.16e-08, hole_lifetime: 1.43e-08}
