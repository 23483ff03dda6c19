# The transistor of npn.yaml in a small plastic package. Its output curves rise with its own heat, a fixed V_BE runs
# away at 10 mA, and a step of base current warms the chip in microseconds and the package in milliseconds.
title: Planar epitaxial NPN that heats itself
area: 1e4 um^2

layers:
  - {name: wafer, material: silicon, thickness: 10 um}

doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

thermal:
  - {resistance: 40 K/W, capacitance: 0.25 uJ/K}  # the chip
  - {resistance: 260 K/W, capacitance: 20 uJ/K}   # the package

analyses:
  output:
    type: dc
    sweep: {collector: {from: 0 V, to: 10 V, step: 0.1 V}}
    family: {base: [100 uA, 200 uA, 300 uA]}
  gummel:
    type: dc
    bias: {collector: 5 V}
    sweep: {base: {from: 0.3 V, to: 0.695 V, step: 5 mV}}
  warming:
    type: transient
    stop: 30 ms
    bias:
      base: {pwl: [[0, 1 uA], [1 us, 300 uA]]}
      collector: 8 V
