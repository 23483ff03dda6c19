# How the base doping trades gain against Early voltage, at three temperatures: 15 cases.
#   tcad sweep npn_sweep.yaml
#   tcad extract npn_sweep.h5 --csv
title: NPN over base doping and temperature
area: 1e4 um^2

layers:
  - {name: wafer, thickness: 10 um}

doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  gummel:
    type: dc
    bias: {collector: 2 V}
    sweep: {base: {from: 0.3 V, to: 1.0 V, step: 20 mV}}
  early:
    type: dc
    bias: {base: 0.65 V}
    sweep: {collector: {from: 1 V, to: 4 V, step: 0.5 V}}
    extract: {window: [1 V, 4 V]}

sweep:
  grid:  # every combination; a key is a dotted path into this deck
    doping.base.peak: {from: 1e18, to: 5e18, points: 5, scale: log}
    temperature: [250, 300, 350]
