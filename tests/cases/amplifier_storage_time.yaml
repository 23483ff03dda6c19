# An emitter follower with a 1 kHz sine. I_C stays between 1.3 and 3.3 mA, so it has no switching figures.
area: 1e4 um^2
layers: [{thickness: 10 um}]
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
analyses:
  follower: {type: transient, stop: 2 ms, bias: {base: {sine: {offset: 3 V, amplitude: 1 V, frequency: 1 kHz}}, emitter: {resistance: 1k}, collector: 9 V}}
