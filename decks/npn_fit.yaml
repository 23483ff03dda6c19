# Calibrate a transistor to its Gummel plot and its collector's C-V:
#   tcad fit npn_fit.yaml --report fit.html
# The data are simulated, with noise added, from this deck with a base peak of 3e18, a collector of 6e15, an electron
# lifetime of 2 us and 4 ohm at the emitter.
title: NPN fitted to (simulated) measurements
area: 1e4 um^2

layers:
  - {name: wafer, thickness: 10 um}

doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}

contacts:
  emitter:   {at: top, resistance: 1 ohm}
  base:      {at: auto}
  collector: {at: bottom}

materials:
  silicon: {electron_lifetime: 10 us}

analyses:
  gummel:
    type: dc
    bias: {collector: 2 V}
    sweep: {base: {from: 0.3 V, to: 1.3 V, step: 20 mV}}

fit:
  vary:  # each starts from its value above, and stays between its bounds
    doping.base.peak: [5e17, 2e19]
    doping.collector.concentration: [1e15, 1e17]
    materials.silicon.electron_lifetime: [10 ns, 1 ms]
    contacts.emitter.resistance: [0 ohm, 20 ohm]
  data:
    gummel:
      file: npn_fit_gummel.csv
      drive: {v_base: Vbe, v_collector: 2 V}  # a column, and a constant
      measure: {i_base: Ib, i_collector: Ic}
      floor: 20 pA  # the meter's noise is 0.5 pA
    cv:
      file: npn_fit_cv.csv
      drive: {v_collector: Vcb}
      measure: {c_collector: C}
      frequency: 1 MHz
