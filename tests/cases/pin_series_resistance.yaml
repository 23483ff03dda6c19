# The contact has 1 ohm, and injection modulates the rest: 3.2 ohm at 0.7 V, and 1.15 ohm at 0.9 V.
# The error and a note show that the figure depends on the end of the sweep.
area: 1 mm^2
layers: [{thickness: 2 um, acceptors: 1e19}, {thickness: 100 um, donors: 1e14}, {thickness: 2 um, donors: 1e19}]
contacts: {anode: {at: top, resistance: 1 ohm}, cathode: {at: bottom}}
analyses:
  iv: {type: dc, sweep: {anode: {from: 0.1, to: 0.7, step: 0.02}}}
