# The four breakdown voltages of one transistor. The less avalanche current can leave through the base, the more of
# it is amplified: BV_CEO < BV_CER < BV_CES, and BV_CES is close to BV_CBO.
# `voltage_at_current` is the data sheet's figure; `breakdown_voltage` is the peak before any snapback.
title: BV_CEO, BV_CER, BV_CES and BV_CBO
area: 1e4 um^2

layers:
  - {name: wafer, thickness: 10 um}

doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}

contacts:
  emitter:   {at: top}
  base:      {at: auto}
  collector: {at: bottom}

analyses:
  bvceo: {type: breakdown, contact: collector, current: 1 mA, bias: {base: open}}
  bvcer: {type: breakdown, contact: collector, current: 1 mA, bias: {base: {voltage: 0 V, resistance: 10 kohm}}}
  bvces: {type: breakdown, contact: collector, current: 1 mA}
  bvcbo: {type: breakdown, contact: collector, current: 1 mA, bias: {emitter: open}}
