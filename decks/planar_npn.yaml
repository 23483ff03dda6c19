# The transistor of npn.yaml with its layout: five emitter stripes in a larger base, whose junction curves up to
# the surface along its rim and at four corners. The corners break down first, and the outer base adds capacitance.
# The emitter junction breaks down at its side, where the base is most heavily doped.
title: Planar epitaxial NPN with its layout
area: 1e4 um^2  # of the emitter

layers:
  - {name: wafer, material: silicon, thickness: 10 um}

doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto, resistance: 5 ohm}  # from the metal to the stripes' edges
  collector: {at: bottom}

geometry: {emitter_width: 20 um, base_contacts: 2}

beside:
  outer:  {area: 2e4 um^2, without: [emitter], contacts: &outer {base: {at: top}, collector: {at: bottom}}}
  rim:    {shape: cylinder, length: 700 um, without: [emitter], contacts: *outer}
  corner: {shape: sphere, count: 4, without: [emitter], contacts: *outer}
  side:   {shape: sidewall, length: 1200 um}  # around the five stripes

analyses:
  gummel:
    type: dc
    bias: {collector: 2 V}
    sweep: {base: {from: 0.2 V, to: 1.1 V, step: 20 mV}}
  speed:
    type: ac
    bias: {collector: 2 V}
    sweep: {base: {from: 0.6 V, to: 0.96 V, step: 20 mV}}
    frequency: 10 MHz
  bvcbo:
    type: breakdown
    contact: collector
    current: 10 uA
    bias: {emitter: open}
  bvebo:
    type: breakdown
    contact: emitter
    current: 10 uA
    bias: {collector: open}
