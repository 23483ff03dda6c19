# Right: IKF near 0.58 A and 14% at worst, as the same deck gives with the collector at 1 mV. V_CB = 0 is the standard Gummel plot.
area: 1e4 um^2
layers: [{thickness: 10 um}]
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
analyses:
  gummel: {type: dc, bias: {collector: 0 V}, sweep: {emitter: {from: -0.3 V, to: -1.0 V, step: 10 mV}}}
