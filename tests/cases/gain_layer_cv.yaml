# A detector with a gain layer. No law cj0 (1 - V / vj)^-m fits its capacitance, so vj and m are withheld.
area: 1 mm^2
layers: [{thickness: 50 um, acceptors: 5e12}, {thickness: 5 um, acceptors: 1e19}]
doping:
  n: {type: donor, profile: gaussian, peak: 1e19, length: 0.2}
  gain: {type: acceptor, profile: gaussian, dose: 2e12, at: 1.2 um, straggle: 0.2}
contacts: {cathode: {at: top}, anode: {at: bottom}}
analyses:
  cv: {type: ac, frequency: 10 kHz, sweep: {cathode: {from: 0, to: 100, step: 1}}}
