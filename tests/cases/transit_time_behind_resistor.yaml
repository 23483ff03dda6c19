# A resistor in the base does not change the forward transit time.
area: 1e4 um^2
layers: [{thickness: 6 um, donors: 1e16}, {thickness: 2 um, donors: 1e19}]
doping:
  base: {type: acceptor, profile: gaussian, peak: 2e18, junction: 1.2 um}
  emitter: {type: donor, profile: erfc, peak: 2e20, junction: 0.7 um}
contacts: {emitter: {at: top}, base: {at: auto, resistance: 30 ohm}, collector: {at: bottom}}
analyses:
  ft: {type: ac, bias: {collector: 2 V}, sweep: {base: {from: 0.6 V, to: 0.95 V, step: 10 mV}}, frequency: 1 MHz}
