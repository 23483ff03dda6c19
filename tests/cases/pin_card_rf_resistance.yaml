# An RF PIN diode (175 um, 26 us). At 100 MHz it has 61, 6.6 and 0.82 ohm at 0.1, 1 and 10 mA, and SPICE's diode has RS.
area: 3 mm^2
materials: {silicon: {electron_lifetime: 13 us, hole_lifetime: 13 us}}
layers: [{thickness: 5 um, acceptors: 1e19}, {thickness: 175 um, donors: 2e12}, {thickness: 5 um, donors: 1e19}]
contacts: {anode: {at: top}, cathode: {at: bottom}}
analyses:
  rf: {type: ac, frequency: 100 MHz, sweep: {anode: [10 uA, 100 uA, 1 mA, 10 mA, 100 mA]}}
