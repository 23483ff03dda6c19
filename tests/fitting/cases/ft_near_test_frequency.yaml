# The target of f_T is only three times the frequency that it is measured at.
area: 2e4 um^2
layers:
  - {name: epi, thickness: 14 um, donors: 1.5e15}
  - {name: substrate, thickness: 3 um, donors: 1e19}
doping:
  base:    {type: acceptor, profile: gaussian, peak: 4e17, junction: 3 um}
  emitter: {type: donor, profile: erfc, peak: 2e20, junction: 1.5 um}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
analyses:
  ft: {type: ac, bias: {collector: 20 V, base: 50 uA}, frequency: 100 MHz}
fit:
  vary: {doping.emitter.junction: [0.8 um, 2.5 um]}
  targets: {ft.ft_max: 300 MHz}
