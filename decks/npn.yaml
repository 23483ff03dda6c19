# A double-diffused NPN on an epitaxial collector: gain and its roll-off, Early voltage, V_CE(sat) and BV_CEO.
title: Planar epitaxial NPN
temperature: 300 K
area: 1e4 um^2

layers:
  - {name: wafer, material: silicon, thickness: 10 um}

# The profiles add. Concentrations are in cm^-3, and `length` is 2 sqrt(Dt).
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto}  # the most heavily doped point between the two junctions
  collector: {at: bottom}

# A contact that an analysis leaves out is at 0 V.
analyses:
  gummel:  # beta against collector current
    type: dc
    bias: {collector: 2 V}
    sweep: {base: {from: 0.2 V, to: 1.0 V, step: 10 mV}}
  output:  # one curve for each base current
    type: dc
    family: {base: [1 uA, 2 uA, 5 uA]}
    sweep: {collector: {from: 0 V, to: 10 V, step: 0.1 V}}
  bvceo:  # breakdown with the base open, at the default of 1 A/cm^2: 100 uA here
    type: breakdown
    contact: collector
    bias: {base: open}
