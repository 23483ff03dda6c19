# Doping from process data: the base from its furnace steps, the emitter from a table of depths.
# The table is computed, not measured. A SIMS or spreading-resistance file goes in the same place.
title: NPN from furnace steps and a doping table
area: 1e4 um^2

layers:
  - {name: wafer, thickness: 10 um}

doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:
    type: acceptor
    profile: gaussian
    dopant: boron
    dose: 1e14 cm^-2
    anneal:  # the Dt products add
      - {temperature: 1100 degC, time: 60 min}  # the drive-in
      - {temperature: 1000 degC, time: 30 min}  # the emitter's anneal, which moves the base too
  emitter: {type: donor, profile: table, file: npn_process_emitter.csv}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  gummel:
    type: dc
    bias: {collector: 2 V}
    sweep: {base: {from: 0.2 V, to: 1.0 V, step: 10 mV}}
