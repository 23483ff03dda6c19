# A rectifier turned off through a coil, as in a converter. The current falls along a ramp and goes on into reverse.
# When the stored charge is gone, the diode interrupts the coil's current, and the voltage rings far past the supply.
title: PIN rectifier turned off through a coil
area: 1 mm^2

materials:
  silicon: {electron_lifetime: 500 ns, hole_lifetime: 500 ns}

layers:
  - {name: anode, thickness: 3 um, acceptors: 1e19}
  - {name: drift, thickness: 40 um, donors: 2e14}
  - {name: cathode, thickness: 3 um, donors: 1e19}

contacts:
  anode:   {at: top}
  cathode: {at: bottom}

analyses:
  recovery:
    type: transient
    bias:
      anode: {pwl: [[0, 21 V], [5 ns, -50 V]], resistance: 20 ohm, inductance: 5 uH, capacitance: 500 pF}
    stop: 2 us
    profiles: last
