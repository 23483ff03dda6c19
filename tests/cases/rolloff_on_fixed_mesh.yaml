# A Gummel sweep in steps of 0.1 V on the deck's own mesh. Its figures are those of a fine sweep on the automatic mesh.
area: 1e4 um^2
layers: [{thickness: 10 um}]
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
mesh: {segments: [{to: 2 um, spacing: 5 nm}, {to: 10 um, spacing: 40 nm}]}
analyses:
  gummel: {type: dc, bias: {collector: 2 V}, sweep: {base: {from: 0.2 V, to: 1.0 V, step: 0.1 V}}}
