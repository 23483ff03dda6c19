# Forward and inverse operation. The inverse gain is 9 at V_BC = 0.3 V and 27 at 0.4 V; the reverse Early voltage is 12 V.
physics: {avalanche: none}
area: 1e4 um^2
layers: [{thickness: 10 um}]
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
analyses:
  gummel: {type: dc, bias: {collector: 2 V}, sweep: {base: {from: 0.3, to: 1.0, step: 0.01}}}
  output: {type: dc, family: {base: [1 uA, 2 uA]}, sweep: {collector: {from: 0, to: 10, step: 0.1}}}
  inverse_gummel: {type: dc, bias: {emitter: 1 V}, sweep: {base: {from: 0.3, to: 0.9, step: 0.01}}}
  inverse_output: {type: dc, family: {base: [1 uA, 2 uA]}, sweep: {emitter: {from: 0, to: 2, step: 0.05}}}
