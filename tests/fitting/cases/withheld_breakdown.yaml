# On the way to this gain, BV_EBO is withheld because the base is depleted first. The emitter still blocks 25 V.
area: 2e4 um^2
layers:
  - {name: epi, thickness: 14 um, donors: 2e15}
  - {name: substrate, thickness: 3 um, donors: 1e19}
doping:
  base:    {type: acceptor, profile: gaussian, peak: 5e18, junction: 3 um}
  emitter: {type: donor, profile: erfc, peak: 2e20, junction: 1.6 um}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
analyses:
  gummel: {type: dc, bias: {collector: 1 V}, sweep: {base: {from: 0.4 V, to: 0.95 V, step: 50 mV}}}
  bvebo: {type: breakdown, contact: emitter, current: 10 uA, bias: {collector: open}}
fit:
  vary: {doping.base.peak: [2e17, 2e19]}
  targets: {gummel.beta_max: 150, bvebo.bv_ebo: {min: 6 V}}
