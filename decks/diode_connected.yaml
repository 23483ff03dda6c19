# An integrated circuit's usual diode: a transistor with its collector joined to its base. It stores only the charge
# of the base in transit, so it recovers quickly, but it breaks down at the emitter junction's few volts.
title: NPN wired as a diode
area: 2e3 um^2

layers:
  - {name: wafer, material: silicon, thickness: 8 um}

doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 6 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 4e18, length: 0.8 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  forward:
    type: dc
    bias: {collector: {same_as: base}}
    sweep: {base: {from: 0.3 V, to: 0.9 V, step: 20 mV}}
  reverse:
    type: breakdown
    contact: emitter
    current: 10 uA
    bias: {collector: {same_as: base}}
  recovery:
    type: transient
    bias:
      base: {pwl: [[0, 5 V], [0.1 ns, -2 V]], resistance: 1 kohm}
      collector: {same_as: base}
    stop: 30 ns
    profiles: last
