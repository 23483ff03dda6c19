# With the base open, the collector junction's photocurrent is the base current, and the transistor multiplies it by
# its gain. `diode` is that photocurrent alone.
title: Phototransistor
area: 0.1 mm^2

layers:
  - {name: epi, thickness: 20 um, donors: 1e15}
  - {name: substrate, thickness: 2 um, donors: 1e19}
doping:
  base:    {type: acceptor, profile: gaussian, peak: 5e17, junction: 3 um}
  emitter: {type: donor, profile: erfc, peak: 1e20, junction: 1.5 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  diode:
    type: dc
    light: &light {flux: 1e16 cm^-2 s^-1, absorption_length: 10 um}
    bias: {emitter: open, collector: 5 V}
  output:
    type: dc
    light: *light
    bias: {base: open}
    sweep: {collector: {from: 0 V, to: 5 V, step: 50 mV}}
