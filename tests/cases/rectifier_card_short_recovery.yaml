# A 1 kV rectifier switched from 0.5 A to -1 A. It recovers 1.04 uC, most of it after its voltage has crossed zero,
# where SPICE's diode has no charge left.
area: 1 mm^2
layers: [{thickness: 200 um, donors: 1e14}]
doping:
  p: {type: acceptor, profile: erfc, peak: 1e20, junction: 45 um}
  n: {type: donor, profile: erfc, peak: 1e20, length: 15 um, at: bottom}
contacts: {anode: {at: top}, cathode: {at: bottom}}
analyses:
  rr: {type: transient, stop: 40 us, bias: {anode: {pwl: [[0, 25.8 V], [1 us, 25.8 V], [1.01 us, -50 V]], resistance: 50}}}
