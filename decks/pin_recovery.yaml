# A forward current fills the lightly doped region with electrons and holes. When the source reverses, the diode
# goes on conducting until that charge has been drawn out or has recombined.
title: Reverse recovery of a PIN diode
area: 1 mm^2

materials:
  silicon: {electron_lifetime: 1 us, hole_lifetime: 1 us}

layers:
  - {name: wafer, thickness: 70 um, donors: 1e14}

doping:
  anode:   {type: acceptor, profile: gaussian, peak: 1e19, length: 2 um}
  cathode: {type: donor, profile: gaussian, peak: 1e19, length: 2 um, at: bottom}

contacts:
  anode:   {at: top}
  cathode: {at: bottom}

analyses:
  recovery:  # about 100 mA each way
    type: transient
    bias: {anode: {pwl: [[0, 50 V], [100 ns, 50 V], [110 ns, -50 V]], resistance: 500 ohm}}
    stop: 2 us
