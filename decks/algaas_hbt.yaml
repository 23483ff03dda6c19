# A wide-gap emitter keeps holes in the base, so the base can be doped far above the emitter. The abrupt step leaves a
# spike in the conduction band, and electrons must be emitted over it. For the same transistor with no spike:
#   tcad run algaas_hbt.yaml --set materials.algaas.affinity=4.07
title: Abrupt AlGaAs/GaAs HBT
area: 100 um^2

materials:
  algaas: {like: gaas, band_gap: 1.74 eV, affinity: 3.87 eV, permittivity: 12.2, conduction_dos: 6.4e17}
  gaas: {electron_lifetime: 1 ns, hole_lifetime: 1 ns}

layers:
  - {name: emitter, material: algaas, thickness: 0.2 um, donors: 5e17}
  - {name: base, material: gaas, thickness: 80 nm, acceptors: 1e19}
  - {name: collector, material: gaas, thickness: 0.5 um, donors: 3e16}
  - {name: subcollector, material: gaas, thickness: 0.2 um, donors: 2e18}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  gummel:
    type: dc
    bias: {collector: 2.5 V}
    sweep: {base: {from: 0.9 V, to: 1.6 V, step: 20 mV}}
