temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 6.063}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 2.86e+15, thickness: 4.664, substrate: 6.94e+18, length: 0.0}
  base: {type: acceptor, profile: gaussian, peak: 4.08e+18, length: 0.454}
  emitter: {type: donor, profile: erfc, peak: 1.21e+20, length: 0.1658}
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
  silicon: {electron_lifetime: 2.58e-06, hole_lifetime: 9.9e-07}
