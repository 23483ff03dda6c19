# The complement of npn.yaml. Its voltages and currents are negative; its figures are magnitudes, as for an NPN.
# Holes cross the base more slowly than electrons, so the gain and f_T are lower.
title: Planar epitaxial PNP
area: 1e4 um^2

layers:
  - {name: wafer, thickness: 10 um}

doping:
  collector: {type: acceptor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: donor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: acceptor, profile: erfc, peak: 2e20, length: 0.4 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  gummel:
    type: dc
    bias: {collector: -2 V}
    sweep: {base: {from: -0.2 V, to: -1.0 V, step: 10 mV}}
  output:
    type: dc
    family: {base: [-1 uA, -2 uA, -5 uA]}
    sweep: {collector: {from: 0 V, to: -10 V, step: 0.1 V}}
  ft:
    type: ac
    bias: {collector: -2 V}
    sweep: {base: {from: -0.6 V, to: -0.9 V, step: 10 mV}}
    frequency: [1 MHz]
