# A boron diffusion into an n epitaxial layer: the forward curve, the capacitance and avalanche breakdown.
# The junction is neither abrupt nor linear, so the grading exponent m lies between 1/2 and 1/3.
title: Diffused p+n diode
area: 1e4 um^2

layers:
  - {name: wafer, thickness: 20 um}

doping:
  cathode: {type: donor, profile: epitaxial, concentration: 5e15, thickness: 15 um, substrate: 1e19, length: 0.5 um}
  anode:   {type: acceptor, profile: gaussian, peak: 1e19, junction: 2 um}

contacts:
  anode:   {at: top}
  cathode: {at: bottom, resistance: 2 ohm}

analyses:
  forward:
    type: dc
    sweep: {anode: {from: 0.1 V, to: 1.1 V, step: 20 mV}}
  cv:
    type: ac
    sweep: {anode: {from: 0 V, to: -10 V, step: 0.5 V}}
    frequency: [1 MHz]
  reverse:
    type: breakdown
    contact: cathode
