# SkyWater's NPN with a polysilicon-formed emitter. Its area and doping are not published with the data, and are guesses.
title: SkyWater SKY130 NPN
temperature: 25 degC  # not in the file
area: 2 um^2
layers: [{name: wafer, thickness: 2 um, donors: 2e16}]
doping:
  emitter: {type: donor, profile: gaussian, peak: 1e20, length: 0.06 um}
  base:    {type: acceptor, profile: gaussian, peak: 3e17, at: 0.3 um, length: 0.2 um}
  well:    {type: donor, profile: gaussian, peak: 1e18, at: bottom, length: 0.4 um}
contacts:
  emitter:   {at: top, resistance: 30 ohm}
  base:      {at: auto, resistance: 300 ohm}
  collector: {at: bottom, resistance: 50 ohm}
materials:
  silicon: {electron_lifetime: 10 us}

fit:
  vary:
    doping.emitter.peak: [1e19, 5e20]
    doping.base.peak: [5e16, 3e18]
    contacts.emitter.resistance: [1 ohm, 300 ohm]
    materials.silicon.electron_lifetime: [10 ns, 1 ms]
  data:
    gummel:
      file: sky130/npn_bjt_poly_formed_emitter_m1(2634_2_3_4_5_fgummel).mdm
      drive: {v_emitter: ve}
      measure: {i_base: ib, i_collector: ic}
      floor: 5 nA  # the base current has an offset of 1 to 2 nA
      within: {v_emitter: [-0.79 V, 0 V]}  # both currents jump at 0.80 V, eightfold and more
