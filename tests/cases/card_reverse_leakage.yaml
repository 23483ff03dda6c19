# A gold-doped switching diode, like a 1N4148. It leaks 21.7 nA at 20 V: q n_i W A / (tau_n + tau_p) is 23 nA for W = 9 um.
area: 2.15e4 um^2
materials: {silicon: {electron_lifetime: 13 ns, hole_lifetime: 0.5 ns}}
physics: {lifetime: constant}
layers: [{thickness: 12 um, donors: 3e14}, {thickness: 100 um, donors: 1e19}]
doping: {p: {type: acceptor, profile: erfc, peak: 1e20, junction: 3 um}}
contacts: {anode: {at: top}, cathode: {at: bottom}}
analyses:
  leakage: {type: dc, bias: {cathode: 20 V}}
