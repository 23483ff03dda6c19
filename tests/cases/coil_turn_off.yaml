# An NPN switches off a 12 V relay coil that has no catch diode. The collector is held in breakdown, near 60 V, while
# the coil's current falls, and then rings.
area: 1e4 um^2
layers: [{thickness: 10 um}]
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
analyses:
  relay:
    type: transient
    stop: 6 ms
    profiles: none
    bias:
      base: {pulse: {pulsed: 5 V, delay: 10 us, rise: 100 ns, fall: 100 ns, width: 3 ms}, resistance: 1k}
      collector: {voltage: 12 V, resistance: 240, inductance: 100 mH}
