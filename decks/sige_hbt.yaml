# Germanium narrows the base's gap, which raises the collector current. Its grading is a field that drives electrons
# across the base, which raises f_T and the Early voltage. For the same transistor in plain silicon:
#   tcad run sige_hbt.yaml --set layers.base.germanium=0 --set layers.spacer.germanium=0
title: Graded-base SiGe HBT
area: 1 um^2

layers:
  - {name: emitter, thickness: 80 nm, donors: 5e19}
  - {name: cap, thickness: 20 nm, donors: 1e18}
  - {name: base, material: sige, germanium: [0.06, 0.18], thickness: 50 nm, acceptors: 4e18}
  # The germanium ends inside the depletion layer, where its band step is no barrier.
  - {name: spacer, material: sige, germanium: [0.18, 0.0], thickness: 30 nm, donors: 5e16}
  - {name: collector, thickness: 200 nm, donors: 5e16}
  - {name: subcollector, thickness: 100 nm, donors: 2e19}

contacts:
  emitter:   {at: top, recombination_velocity: 2e5 cm/s}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  gummel:
    type: dc
    bias: {collector: 1 V}
    sweep: {base: {from: 0.4 V, to: 1.0 V, step: 10 mV}}
  early:
    type: dc
    bias: {base: 0.7 V}
    sweep: {collector: {from: 0.5 V, to: 1.5 V, step: 0.1 V}}
    extract: {window: [0.5 V, 1 V]}
  ft:
    type: ac
    bias: {collector: 1 V}
    sweep: {base: {from: 0.7 V, to: 0.95 V, step: 10 mV}}
    frequency: [1 GHz]
