# A transistor whose gain is below 1e-4.
temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 11.61}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 7.99e+15, thickness: 8.931, substrate: 5.4e+18, length: 0.0}
  base: {type: acceptor, profile: gaussian, peak: 3.95e+18, length: 0.841}
  emitter: {type: donor, profile: erfc, peak: 1.77e+20, length: 0.3197}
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
  silicon: {electron_lifetime: 3.65e-09, hole_lifetime: 3.64e-09}
physics:
  statistics: fermi
