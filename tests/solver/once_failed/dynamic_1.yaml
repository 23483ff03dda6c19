temperature: 150
area: "1e4 um^2"
layers:
  - {thickness: 1.798}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1.27e+16, thickness: 1.383, substrate: 2.36e+18, length: 0.0}
  base: {type: acceptor, profile: gaussian, peak: 7.81e+18, length: 0.096}
  emitter: {type: donor, profile: erfc, peak: 7.76e+19, length: 0.0264}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  ft: {type: ac, bias: {collector: 1.5}, sweep: {base: {from: 0.5, to: 0.9, points: 9}}, frequency: [1000.0, 1.0e+06, 1.0e+09]}
  switching: {type: transient, stop: 3.94e-07, bias: {base: {pwl: [[0, 0], [1.97e-09, 3], [1.97e-07, 3], [1.9897000000000001e-07, -1]], resistance: 1020.0}, collector: {voltage: 2, resistance: 7860.0}}}
materials:
  silicon: {electron_lifetime: 7.56e-08, hole_lifetime: 5.76e-08}
physics:
  statistics: fermi
