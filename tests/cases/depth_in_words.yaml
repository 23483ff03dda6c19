# The heading "Depth in nanometers" gives the unit, so the junction is at 0.1667 um.
layers: [{thickness: 300 um, donors: 1e16}]
doping: {p: {type: acceptor, profile: table, file: depth_in_words.csv}}
contacts: {anode: {at: top}, cathode: {at: bottom}}
