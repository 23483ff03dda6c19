# A material that is not built in, with laws of its own. Its numbers are only of the right size: put in your own.
# Surface states pin the barrier, which follows only a part of the metal's work function. Without them:
#   tcad run gallium_oxide.yaml --set contacts.anode.surface_states=0
title: Gallium oxide Schottky rectifier
area: 1 mm^2

materials:
  ga2o3:
    like: sic
    band_gap: 4.8 eV
    affinity: 4.0 eV
    permittivity: 10
    conduction_dos: 3.7e18
    electron_richardson: 33
    electron_doping_mobility: {maximum: 200, minimum: 20, reference: 5e17, exponent: 0.7}
    hole_doping_mobility: {maximum: 1, minimum: 1, reference: 1e18, exponent: 1}
    electron_avalanche: {a: 8e5 1/cm, b: 29 MV/cm}
    hole_avalanche: {a: 8e5 1/cm, b: 29 MV/cm}

layers:
  - {name: drift, material: ga2o3, thickness: 10 um, donors: 2e16}
  - {name: substrate, material: ga2o3, thickness: 1 um, donors: 2e18}

contacts:
  anode:   {at: top, type: schottky, work_function: 5.1 eV, surface_states: 1e12 cm^-2 eV^-1}
  cathode: {at: bottom}

analyses:
  forward:
    type: dc
    sweep: {anode: {from: 0.2 V, to: 2.5 V, step: 50 mV}}
  reverse:
    type: breakdown
    contact: anode
