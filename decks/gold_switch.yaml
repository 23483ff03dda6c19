# Gold cuts the lifetime to nanoseconds, so a saturated switch stores little charge and turns off quickly.
# For the same switch without gold:
#   tcad run gold_switch.yaml --set layers.wafer.material=silicon
title: Gold-doped switching NPN
area: 2e3 um^2

materials:
  gold_doped: {like: silicon, electron_lifetime: 10 ns, hole_lifetime: 10 ns, lifetime_doping: 1e19}

layers:
  - {name: wafer, material: gold_doped, thickness: 8 um}

doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 6 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  switching:  # an inverter with a 1 kohm load
    type: transient
    bias:
      base: {pulse: {initial: -2 V, pulsed: 5 V, delay: 10 ns, rise: 1 ns, fall: 1 ns, width: 200 ns}, resistance: 4.7 kohm}
      collector: {voltage: 5 V, resistance: 1 kohm}
    stop: 500 ns
    profiles: last
