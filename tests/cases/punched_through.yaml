# The base is depleted at zero bias, and the device conducts from 2.5 V. `tcad check` warns of it, and the Early voltage
# and f_T are withheld. With doping.base.junction=0.39 it is little more than a resistor, and bvceo still ends.
area: 1e3 um^2
layers:
  - {name: epi, thickness: 3 um, donors: 5.6e15}
  - {name: sub, thickness: 1 um, donors: 1e19}
doping:
  base:    {type: acceptor, profile: gaussian, peak: 1.375e18, junction: 0.489 um}
  emitter: {type: donor, profile: gaussian, peak: 1e20, junction: 0.3 um}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
analyses:
  output: {type: dc, bias: {base: 1 uA}, sweep: {collector: {from: 0 V, to: 10 V, step: 0.25 V}}, extract: {window: [2 V, 8 V]}}
  ft: {type: ac, bias: {collector: 5 V}, sweep: {base: {from: 0.65 V, to: 0.95 V, step: 10 mV}}, frequency: [10 MHz]}
  bvceo: {type: breakdown, contact: collector, current: 1 mA, bias: {base: open}}
