# A gold-doped diode, with the kind of limits that a 1N4148's data sheet sets. Gold shortens the recovery and raises the
# leakage. Run:
#   tcad datasheet switching_diode.yaml -o sheet.html
title: Switching diode
temperature: 25 degC
area: 1.5e4 um^2

materials:
  gold_doped: {like: silicon, electron_lifetime: 4 ns, hole_lifetime: 4 ns, lifetime_doping: 1e19}

layers:
  - {name: epi, material: gold_doped, thickness: 10 um, donors: 2.5e15}
  - {name: substrate, material: gold_doped, thickness: 3 um, donors: 1e19}

doping:
  anode: {type: acceptor, profile: gaussian, peak: 2e19, junction: 3 um}

contacts:
  anode:   {at: top}
  cathode: {at: bottom, resistance: 0.5 ohm}

specs:
  vf_10mA:  {measure: v_f, at: {i_f: 10 mA}, max: 1 V}
  vf_100mA: {measure: v_f, at: {i_f: 100 mA}, max: 1.2 V}
  vbr:      {measure: v_br, at: {i_r: 100 uA}, min: 100 V}
  ir:       {measure: i_r, at: {v_r: 20 V}, max: 25 nA}
  ir_hot:   {measure: i_r, at: {v_r: 20 V, temperature: 150 degC}, max: 50 uA}
  cj:       {measure: c_j, at: {v_r: 0 V}, max: 4 pF}
  rd:       {measure: r_d, at: {i_f: 10 mA}, typ: 5 ohm}
  trr:      {measure: t_rr, at: {i_f: 10 mA, i_r: 60 mA, v_r: 6 V, i_rr: 1 mA}, max: 4 ns}
  qrr:      {measure: q_rr, at: {i_f: 10 mA, i_r: 10 mA}}
