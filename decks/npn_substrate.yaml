# An integrated NPN stands on a p substrate, so its base, collector and substrate form a parasitic PNP.
# When the NPN saturates the PNP turns on, and part of the base current leaves through the substrate.
title: NPN above its substrate
area: 1e4 um^2

layers:
  - {name: epi, thickness: 6 um, donors: 1e16}
  - {name: substrate, thickness: 14 um, acceptors: 1e15}

doping:
  buried:  {type: donor, profile: gaussian, peak: 1e18, at: 6 um, length: 0.7 um}
  base:    {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter: {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: 6 um}  # the buried layer
  substrate: {at: bottom}

analyses:
  output:
    type: dc
    bias: {base: 10 uA, substrate: -2 V}
    sweep: {collector: {from: 0 V, to: 2 V, step: 20 mV}}
