# A planar NPN's emitter junction, used as a Zener. Its floor holds 14 V, but a real part breaks down at about 8 V, where
# the junction meets the base's peak doping at the surface. So bv_ebo must say so, or have that voltage with a sidewall.
area: 1e4 um^2
layers: [{thickness: 10 um}]
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
analyses:
  ebo: {type: breakdown, contact: emitter, current: 10 uA, bias: {collector: open}}
