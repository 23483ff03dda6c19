# Both sides are doped so heavily that electrons tunnel across the junction before they can ionise.
# Unlike avalanche, this breakdown voltage falls as the diode warms:
#   tcad run zener.yaml --set temperature=400
title: Zener diode
area: 1e4 um^2

layers:
  - {name: p, thickness: 0.5 um, acceptors: 5e19}
  - {name: n, thickness: 1.5 um, donors: 3e18}

contacts:
  anode:   {at: top}
  cathode: {at: bottom}

physics:
  avalanche: none  # a local model overestimates ionisation in a layer only 40 nm thick

analyses:
  reverse:
    type: breakdown
    contact: cathode
    current: 1 mA
