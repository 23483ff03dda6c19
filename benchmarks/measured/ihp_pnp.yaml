# IHP's vertical PNP: a p+ emitter in the n well, over the substrate. Two sizes share one doping, and differ in area and rim.
title: IHP SG13 pnpMPA
temperature: 27 degC
area: 20 um^2
layers: [{name: wafer, thickness: 5 um, acceptors: 1e16}]
doping:
  emitter: {type: acceptor, profile: gaussian, peak: 1e20, length: 0.04 um}
  well:    {type: donor, profile: gaussian, peak: 5e17, at: 0.6 um, length: 0.5 um}
contacts:
  emitter:   {at: top, resistance: 5 ohm}
  base:      {at: auto, resistance: 100 ohm}
  collector: {at: bottom}
beside:
  rim: {shape: cylinder, length: 24 um}

fit:
  vary:
    doping.emitter.peak: [1e18, 5e20]
    doping.emitter.length: [0.01 um, 0.4 um]
    doping.well.peak: [5e16, 5e18]
    doping.well.at: [0.1 um, 2 um]
    doping.well.length: [0.2 um, 1 um]
    contacts.base.resistance: [10 ohm, 1 kohm]
  data:
    2x10: &gummel
      file: ihp/pnpMPA/fg_vcb0_d0406_DUT1.mdm
      drive: {v_base: vb, v_collector: vc}
      measure: {i_base: ib, i_collector: ic}
      within: {v_base: [-0.86 V, -0.58 V]}  # four decades, above the offset of I_C
    1x2:
      <<: *gummel
      file: ihp/pnpMPA/fg_vcb0_d0406_DUT7.mdm
      set: {area: 2 um^2, beside.rim.length: 6 um}
