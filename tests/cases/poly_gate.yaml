# A MOS capacitor with a gate of doped silicon: 1.727 uF of oxide, flat band at -0.95 V, threshold near -0.1 V.
layers: [{thickness: 0.1 um, donors: 1e20}, {material: oxide, thickness: 2 nm}, {thickness: 2 um, acceptors: 5e16}]
contacts: {gate: {at: top}, body: {at: bottom}}
analyses:
  cv: {type: ac, frequency: 1 MHz, sweep: {gate: {from: -2.5, to: 1.5, step: 0.02}}}
