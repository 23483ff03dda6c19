# A Schottky diode from base to collector takes the excess base current, so the switch never saturates and turns off
# at once. For the same switch without its clamp:
#   tcad run schottky_clamp.yaml --set beside=null
title: Schottky-clamped switching NPN
area: 2e3 um^2

layers:
  - {name: wafer, material: silicon, thickness: 8 um}

doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 6 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

beside:
  clamp:
    area: 2e3 um^2
    without: [emitter, base]
    contacts: {base: {at: top, type: schottky, barrier: 0.7 eV}, collector: {at: bottom}}

analyses:
  switching:  # an inverter with a 1 kohm load
    type: transient
    bias:
      base: {pulse: {initial: -2 V, pulsed: 5 V, delay: 10 ns, rise: 1 ns, fall: 1 ns, width: 500 ns}, resistance: 4.7 kohm}
      collector: {voltage: 5 V, resistance: 1 kohm}
    stop: 1.2 us
    profiles: last
