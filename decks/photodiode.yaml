# Red light on a shallow junction: a solar cell's curve, and the response to a flash. Pairs generated below the
# depletion layer must diffuse to it, and leave a slow tail. Blue light is lost to the surface instead:
#   tcad run photodiode.yaml --set analyses.cell.light.absorption_length=0.1um
title: Silicon photodiode
area: 1 mm^2

layers:
  - {name: wafer, thickness: 100 um, donors: 1e15}
doping:
  window: {type: acceptor, profile: gaussian, peak: 1e19, junction: 0.3 um}
  back:   {type: donor, profile: gaussian, peak: 1e19, length: 0.5 um, at: bottom}

contacts:
  anode:   {at: top}
  cathode: {at: bottom}

analyses:
  cell:
    type: dc
    light: {flux: 2e17 cm^-2 s^-1, absorption_length: 10 um}
    sweep: {anode: {from: 0 V, to: 0.6 V, step: 10 mV}}
  flash:
    type: transient
    stop: 4 us
    light: {flux: {pulse: {pulsed: 2e17, delay: 0.2 us, width: 2 us}}, absorption_length: 10 um}
    bias: {cathode: {voltage: 5 V, resistance: 50 ohm}}
