temperature: 398
area: "1e4 um^2"
layers:
  - {thickness: 11.495}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 2.55e+15, thickness: 8.842, substrate: 3.96e+19, length: 0.1768}
  base: {type: acceptor, profile: gaussian, peak: 2.26e+18, length: 0.738}
  emitter: {type: donor, profile: gaussian, peak: 1.03e+20, length: 0.2483}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  ft: {type: ac, bias: {collector: 1.5}, sweep: {base: {from: 0.5, to: 0.9, points: 9}}, frequency: [1000.0, 1.0e+06, 1.0e+09]}
  switching: {type: transient, stop: 5.46e-07, bias: {base: {pwl: [[0, 0], [2.7300000000000003e-09, 3], [2.73e-07, 3], [2.7573000000000005e-07, -1]], resistance: 45700.0}, collector: {voltage: 2, resistance: 2810.0}}}
materials:
  silicon: {electron_lifetime: 6.7e-09, hole_lifetime: 3.97e-09}
physics:
  statistics: fermi
