temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 10.806}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 4.35e+14, thickness: 8.312, substrate: 1.08e+19, length: 0.1662}
  base: {type: acceptor, profile: gaussian, peak: 1.84e+18, length: 1.23}
  emitter: {type: donor, profile: gaussian, peak: 2.06e+20, length: 0.4423}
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
  silicon: {electron_lifetime: 2.64e-07, hole_lifetime: 1.17e-07}
