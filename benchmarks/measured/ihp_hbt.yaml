# IHP's high-voltage SiGe HBT, with four emitters of 0.12 x 2.5 um. No profile is published, so this one is a guess.
# Avalanche has silicon's own law and relaxation length.
title: IHP SG13G2 npn13g2v
temperature: 27 degC
area: 1.2 um^2
layers:
  - {name: emitter, thickness: 50 nm, donors: 5e19}
  - {name: cap, thickness: 10 nm, donors: 2e18}
  - {name: base, material: sige, germanium: [0.2, 0.25], thickness: 15 nm, acceptors: 2e19}
  - {name: spacer, material: sige, germanium: [0.25, 0], thickness: 30 nm, donors: 2e17}
  - {name: collector, thickness: 200 nm, donors: 2e17}
  - {name: subcollector, thickness: 50 nm, donors: 5e19}
contacts:
  emitter:   {at: top, recombination_velocity: 2e5 cm/s, resistance: 3 ohm}
  base:      {at: auto, resistance: 30 ohm}
  collector: {at: bottom, resistance: 15 ohm}
materials: {silicon: {electron_lifetime: 1 us}}
physics: {tunneling: none}
thermal: {resistance: 1550 K/W}  # that of IHP's own model

fit:
  vary:
    area: [1.2 um^2, 3.6 um^2]  # a larger one stands for the spreading of the current in the collector
    layers.base.acceptors: [3e18, 1e20]
    layers.base.germanium.0: [0.05, 0.3]
    layers.spacer.thickness: [5 nm, 150 nm]
    layers.spacer.donors: [1e16, 3e18]
    layers.collector.thickness: [80 nm, 500 nm]
    layers.collector.donors: [1e16, 1e18]
    contacts.emitter.recombination_velocity: [1e4 cm/s, 1e7 cm/s]
    contacts.emitter.resistance: [0.5 ohm, 20 ohm]
    contacts.collector.resistance: [2 ohm, 100 ohm]
    materials.silicon.electron_lifetime: [1 ns, 1 ms]
    thermal.resistance: [500 K/W, 3000 K/W]
  data:
    gummel:
      file: ihp/npn13g2v_T01/fg_vcb0_RF.mdm
      drive: {v_base: vb, v_collector: vc}
      measure: {i_base: ib, i_collector: ic}
      floor: {i_base: 0.3 nA}  # the base current has an offset of 20 pA
      within: {v_base: [0.52 V, 0.9 V]}
      weight: 2
    output:
      file: ihp/npn13g2v_T01/fo_vb_RF.mdm
      drive: {v_base: vb, v_collector: vc}
      measure: {i_base: ib, i_collector: ic}
      within: {v_base: [0.6 V, 0.85 V], v_collector: [0.4 V, 2.3 V]}  # I_B passes through zero near 2.5 V
    heated:  # the curve whose slope shows the self-heating, again and with more weight
      file: ihp/npn13g2v_T01/fo_vb_RF.mdm
      drive: {v_base: vb, v_collector: vc}
      measure: {i_collector: ic}
      within: {v_base: [0.79 V, 0.81 V], v_collector: [0.6 V, 2.3 V]}
      weight: 5
