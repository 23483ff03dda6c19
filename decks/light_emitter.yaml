# An n+ n p n transistor. At high current holes flood the lightly doped n region, which then acts as part of the base:
# the gain falls although the collector is far from push-out. Look at the hole density in `gummel`.
title: Base widening into the emitter
area: 1e4 um^2

layers:
  - {name: cap, thickness: 0.5 um, donors: 5e19}
  - {name: light, thickness: 3 um, donors: 2e15}
  - {name: base, thickness: 1 um, acceptors: 5e16}
  - {name: collector, thickness: 1.5 um, donors: 2e17}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  gummel:
    type: dc
    bias: {collector: 2 V}
    sweep: {base: {from: 0.3 V, to: 0.95 V, step: 10 mV}}
