# A metal on n silicon conducts by thermionic emission, some 0.3 V sooner than a pn junction.
# In reverse the image force lowers the barrier, so the current never quite saturates.
title: Schottky diode
area: 1e4 um^2

layers:
  - {name: epi, thickness: 3 um, donors: 1e16}
  - {name: substrate, thickness: 1 um, donors: 1e19}

contacts:
  anode:   {at: top, type: schottky, barrier: 0.7 eV, barrier_lowering: true}
  cathode: {at: bottom}

analyses:
  forward:
    type: dc
    sweep: {anode: {from: 20 mV, to: 0.6 V, step: 10 mV}}
  reverse:
    type: dc
    sweep: {anode: {from: -1 V, to: -20 V, step: 1 V}}
  cv:
    type: ac
    sweep: {anode: {from: 0 V, to: -10 V, step: 0.5 V}}
    frequency: [1 MHz]
