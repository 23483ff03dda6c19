# The collector begins to flood just where the gain has halved.
area: 2.83e-05
layers:
  - {thickness: 12.843, donors: 2.48e+16}
  - {thickness: 2, donors: 1.0e+19}
doping:
  base: {type: acceptor, profile: gaussian, peak: 1.83e+18, junction: 1.7429999999999999}
  emitter: {type: donor, profile: erfc, peak: 9.76e+19, junction: 0.875}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  gummel: {type: dc, sweep: {base: {from: 0.2, to: 1.05, points: 35}}, bias: {collector: 3}}
  ft: {type: ac, frequency: 1.0e+06, sweep: {base: {from: 0.4, to: 1, points: 25}}, bias: {collector: 3}}
  output: {type: dc, bias: {base: 0.01 A/cm^2}, sweep: {collector: {from: 0, to: 8, points: 33}}}
  bvceo: {type: breakdown, contact: collector, bias: {base: open}}
temperature: 300
