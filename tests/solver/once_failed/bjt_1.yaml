temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 8.121}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 8.88e+14, thickness: 6.247, substrate: 2.68e+18, length: 0.0}
  base: {type: acceptor, profile: gaussian, peak: 1.95e+18, length: 0.51}
  emitter: {type: donor, profile: erfc, peak: 1.13e+20, length: 0.1988}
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
  silicon: {electron_lifetime: 1.82e-08, hole_lifetime: 1.5e-08}
physics:
  statistics: fermi
