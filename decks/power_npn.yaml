# A thick, lightly doped collector blocks hundreds of volts, and has a resistance of some 13 ohm.
# Where the drop across it exceeds V_CE the junction is forward biased and holes flood the collector:
# quasi-saturation, the sloping part of each output curve between hard saturation and the plateau.
title: Power NPN with quasi-saturation
area: 1 mm^2

layers:
  - {name: wafer, thickness: 70 um}

doping:
  collector: {type: donor, profile: epitaxial, concentration: 2e14, thickness: 60 um, substrate: 1e19, length: 1.5 um}
  base:      {type: acceptor, profile: gaussian, peak: 5e17, junction: 10 um}
  emitter:   {type: donor, profile: erfc, peak: 1e20, junction: 5 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  output:
    type: dc
    family: {base: [2 mA, 5 mA, 10 mA]}
    sweep: {collector: {from: 0 V, to: 20 V, step: 0.2 V}}
  bvcbo:
    type: breakdown
    contact: collector
    bias: {emitter: open}
