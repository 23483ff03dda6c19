temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 15.7}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1.35e+15, thickness: 12.077, substrate: 3.62e+18, length: 0.2415}
  base: {type: acceptor, profile: gaussian, peak: 2.32e+18, length: 1.04}
  emitter: {type: donor, profile: gaussian, peak: 1.34e+20, length: 0.3485}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  gummel: {type: dc, bias: {collector: 1.5}, sweep: {base: {from: 0, to: 1.0, points: 41}}}
  output: {type: dc, family: {base: ["0.001 uA", "1 uA", "100 uA"]}, sweep: {collector: {from: 0, to: 2, points: 21}}}
  bvcbo: {type: breakdown, contact: collector, bias: {emitter: open}}
  bvceo: {type: breakdown, contact: collector, bias: {base: open}}
materials:
  silicon: {electron_lifetime: 7.53e-05, hole_lifetime: 4.54e-05}
