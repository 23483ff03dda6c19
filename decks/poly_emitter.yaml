# Holes cross a shallow emitter and recombine at its contact. Polysilicon has a finite recombination velocity, which
# lowers the base current. For a metal contact, and a far lower gain:
#   tcad run poly_emitter.yaml --set contacts.emitter.recombination_velocity=1e7
title: Polysilicon-emitter NPN
area: 10 um^2

layers:
  - {name: wafer, thickness: 1 um}

doping:
  collector: {type: donor, profile: epitaxial, concentration: 5e16, thickness: 0.7 um, substrate: 2e19, length: 0.08 um}
  base:      {type: acceptor, profile: gaussian, peak: 3e18, junction: 0.16 um}
  emitter:   {type: donor, profile: gaussian, peak: 1e20, junction: 0.05 um}

contacts:
  emitter:   {at: top, recombination_velocity: 5e4 cm/s}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  gummel:
    type: dc
    bias: {collector: 1.5 V}
    sweep: {base: {from: 0.4 V, to: 1.05 V, step: 10 mV}}
  ft:
    type: ac
    bias: {collector: 1.5 V}
    sweep: {base: {from: 0.7 V, to: 0.95 V, step: 10 mV}}
    frequency: [100 MHz]
