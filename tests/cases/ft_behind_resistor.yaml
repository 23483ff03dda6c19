# An f_T sweep through a large base resistor. Three susceptances change sign along it.
area: 226 um^2
temperature: 375 K
layers: [{thickness: 4.072 um, donors: 7.19e15}, {thickness: 2 um, donors: 1e19}]
doping:
  base: {type: acceptor, profile: gaussian, peak: 1.84e18, junction: 1.832 um}
  emitter: {type: donor, profile: erfc, peak: 1.06e20, junction: 0.742 um}
contacts: {emitter: {at: top}, base: {at: auto, resistance: 8.85 kohm}, collector: {at: bottom}}
analyses:
  ft: {type: ac, bias: {collector: 3 V}, frequency: 1 MHz, sweep: {base: {from: 0.4 V, to: 12 V, points: 160}}}
