# Accumulation, depletion and inversion. At 1 mHz generation keeps up with the signal, and the capacitance returns to
# the oxide's in inversion. At 1 MHz it cannot, and the capacitance stays at its minimum.
title: MOS capacitor on p silicon
area: 1e4 um^2

layers:
  - {name: oxide, material: oxide, thickness: 20 nm}
  - {name: body, thickness: 2 um, acceptors: 1e16}

contacts:
  gate: {at: top, type: gate, work_function: 4.1 eV, fixed_charge: 5e10 cm^-2}
  body: {at: bottom}

analyses:
  cv:
    type: ac
    sweep: {gate: {from: -3 V, to: 2 V, step: 50 mV}}
    frequency: [1 mHz, 1 MHz]
