# The collector's depletion layer crosses this lightly doped base and reaches the emitter's long before the
# junction avalanches. The `mechanism` figure says so.
title: Punch-through of a lightly doped base
area: 1e4 um^2

layers:
  - {name: emitter, thickness: 0.5 um, donors: 1e19}
  - {name: base, thickness: 2 um, acceptors: 3e15}
  - {name: collector, thickness: 4 um, donors: 1e16}
  - {name: substrate, thickness: 1 um, donors: 1e19}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  bvceo:
    type: breakdown
    contact: collector
    bias: {base: open}
  early:  # the same narrowing of the base gives a low Early voltage
    type: dc
    bias: {base: 0.55 V}
    sweep: {collector: {from: 0.5 V, to: 3 V, step: 0.1 V}}
    extract: {window: [0.5 V, 2 V]}
