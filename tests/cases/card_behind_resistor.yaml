# A PIN diode with 8 ohm at its anode. Its TT is about 737 ns, as without the resistor: the terminal's voltage crosses zero
# long before the junction's does.
area: 1 mm^2
materials: {silicon: {electron_lifetime: 1 us, hole_lifetime: 1 us}}
layers: [{thickness: 70 um, donors: 1e14}]
doping:
  anode:   {type: acceptor, profile: gaussian, peak: 1e19, length: 2 um}
  cathode: {type: donor, profile: gaussian, peak: 1e19, length: 2 um, at: bottom}
contacts: {anode: {at: top, resistance: 8 ohm}, cathode: {at: bottom}}
analyses:
  recovery: {type: transient, stop: 2 us, bias: {anode: {pwl: [[0, 50 V], [100 ns, 50 V], [110 ns, -50 V]], resistance: 500 ohm}}}
