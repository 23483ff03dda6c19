# The emitter's depletion layer sweeps through the base, past its most heavily doped point.
# C_JE is near 8.3 pF and C_JC near 2.5 pF; bvebo ends where the base is wholly depleted.
area: 1e4 um^2

layers:
  - {name: epi, thickness: 6 um, donors: 1e16}
  - {name: substrate, thickness: 2 um, donors: 1e19}

doping:
  base:    {type: acceptor, profile: gaussian, peak: 2e18, junction: 1.2 um}
  emitter: {type: donor, profile: erfc, peak: 2e20, junction: 0.7 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  gummel:
    type: dc
    bias: {collector: 2 V}
    sweep: {base: {from: 0.3 V, to: 1.0 V, step: 10 mV}}
  output:
    type: dc
    bias: {base: 5 uA}  # the unit makes it a current drive
    sweep: {collector: {from: 0 V, to: 8 V, step: 0.1 V}}
  speed:
    type: ac
    bias: {collector: 2 V}
    sweep: {base: {from: 0.6 V, to: 0.95 V, step: 10 mV}}
    frequency: [1 MHz]
  cjc: {type: ac, sweep: {collector: {from: 0 V, to: 8 V, step: 0.5 V}}, frequency: [1 MHz]}
  cje: {type: ac, sweep: {emitter: {from: 0 V, to: 5 V, step: 0.25 V}}, frequency: [1 MHz]}
  bvebo: {type: breakdown, contact: emitter, current: 10 uA, bias: {collector: open}}
