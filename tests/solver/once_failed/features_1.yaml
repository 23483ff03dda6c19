temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 7.229}
doping:
  collector: {type: acceptor, profile: epitaxial, concentration: 6.25e+15, thickness: 5.561, substrate: 2.99e+19, length: 0.3336}
  base: {type: donor, profile: gaussian, peak: 3.43e+18, length: 0.368}
  emitter: {type: acceptor, profile: gaussian, peak: 9.69e+19, length: 0.1447}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  output: {type: dc, bias: {base: open}, sweep: {collector: {from: 0, to: -2, points: 21}}, light: {flux: 9.93e+12, absorption_length: 2.53015, at: top}}
  flash: {type: transient, stop: 8.5e-07, light: {flux: {pulse: {pulsed: 9.93e+12, width: 4.25e-07}}, absorption_length: 2.53015, at: top}, bias: {base: open, collector: {voltage: -2, resistance: 1130.0}}}
materials:
  silicon: {electron_lifetime: 4.56e-05, hole_lifetime: 2.64e-05}
