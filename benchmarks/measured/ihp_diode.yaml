# IHP's n+ diode in its p well: forward current and C-V at four temperatures. No doping profile is published.
title: IHP SG13 n+ diode
area: 37500 um^2
layers: [{name: wafer, thickness: 300 um, acceptors: 2.7e14}]  # 50 ohm cm
doping:
  diffusion: {type: donor, profile: gaussian, peak: 2e20, length: 0.06 um}
  well:      {type: acceptor, profile: gaussian, peak: 5e17, at: 0.6 um, length: 0.35 um}
contacts:
  cathode: {at: top}
  anode:   {at: 0.8 um, resistance: 10 ohm}  # the well is contacted from the side
materials:
  silicon: {electron_lifetime: 10 us, lifetime_exponent: 0}

fit:
  vary:
    doping.diffusion.peak: [1e19, 5e20]
    doping.diffusion.length: [0.005 um, 0.15 um]
    doping.well.peak: [1e17, 5e18]
    doping.well.at: [0.2 um, 0.8 um]
    doping.well.length: [0.1 um, 1 um]
    contacts.anode.resistance: [1 ohm, 50 ohm]
    materials.silicon.electron_lifetime: [10 ns, 1 ms]
    materials.silicon.lifetime_exponent: [-8, 8]
  data:
    forward_233K: &forward
      file: ihp/diode_nplus_pwell/SG13_nmos~Diode_area_fwd_S350B_1~di_bd_area~233K.mdm
      set: {temperature: -40 degC}
      drive: {v_cathode: vd}
      measure: {i_cathode: ib}
      floor: 0.3 nA
    forward_300K:
      <<: *forward
      file: ihp/diode_nplus_pwell/SG13_nmos~Diode_area_fwd_S350B_1~di_bd_area~300K.mdm
      set: {temperature: 27 degC}
    forward_343K:
      <<: *forward
      file: ihp/diode_nplus_pwell/SG13_nmos~Diode_area_fwd_S350B_1~di_bd_area~343K.mdm
      set: {temperature: 70 degC}
    forward_398K:
      <<: *forward
      file: ihp/diode_nplus_pwell/SG13_nmos~Diode_area_fwd_S350B_1~di_bd_area~398K.mdm
      set: {temperature: 125 degC}
    cv_233K: &cv
      file: ihp/diode_nplus_pwell/SG13_nmos~CJBDarea_S350B_1~c_bd_area~233K.mdm
      set: {temperature: -40 degC}
      drive: {v_anode: vb}
      measure: {c_anode: cbd}
      frequency: 100 kHz
      weight: 3
    cv_300K:
      <<: *cv
      file: ihp/diode_nplus_pwell/SG13_nmos~CJBDarea_S350B_1~c_bd_area~300K.mdm
      set: {temperature: 27 degC}
    cv_343K:
      <<: *cv
      file: ihp/diode_nplus_pwell/SG13_nmos~CJBDarea_S350B_1~c_bd_area~343K.mdm
      set: {temperature: 70 degC}
    cv_398K:
      <<: *cv
      file: ihp/diode_nplus_pwell/SG13_nmos~CJBDarea_S350B_1~c_bd_area~398K.mdm
      set: {temperature: 125 degC}
