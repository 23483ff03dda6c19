# A general-purpose NPN, with the kind of limits that a 2N3904's data sheet sets. Run:
#   tcad datasheet small_signal_npn.yaml -o sheet.html
title: Small-signal NPN
temperature: 25 degC
area: 2.2e4 um^2  # of the emitter

materials:
  silicon: {electron_lifetime: 1.5 us, hole_lifetime: 0.35 us}

layers:
  - {name: epi, thickness: 12 um, donors: 1.8e15}
  - {name: substrate, thickness: 3 um, donors: 1e19}

doping:
  base:    {type: acceptor, profile: gaussian, peak: 3.5e17, junction: 2.75 um}
  emitter: {type: donor, profile: erfc, peak: 2e20, junction: 1.6 um}

contacts:
  emitter:   {at: top, resistance: 0.2 ohm}
  base:      {at: auto, resistance: 10 ohm}
  collector: {at: bottom, resistance: 0.5 ohm}

beside:  # the base that lies outside the emitter
  outer: {area: 2e4 um^2, without: [emitter], contacts: {base: {at: top}, collector: {at: bottom}}}

specs:
  bvceo:     {measure: bv_ceo, at: {i_c: 1 mA}, min: 40 V}
  bvcbo:     {measure: bv_cbo, at: {i_c: 10 uA}, min: 60 V}
  icbo:      {measure: i_cbo, at: {v_cb: 30 V}, max: 50 nA}
  icbo_hot:  {measure: i_cbo, at: {v_cb: 30 V, temperature: 125 degC}, max: 5 uA}
  hfe_100uA: {measure: h_fe, at: {i_c: 0.1 mA, v_ce: 1 V}, min: 40}
  hfe_10mA:  {measure: h_fe, at: {i_c: 10 mA, v_ce: 1 V}, min: 100, max: 300}
  hfe_100mA: {measure: h_fe, at: {i_c: 100 mA, v_ce: 1 V}, min: 30}
  vcesat:    {measure: v_ce, at: {i_c: 10 mA, i_b: 1 mA}, max: 0.2 V}
  vbesat:    {measure: v_be, at: {i_c: 10 mA, i_b: 1 mA}, min: 0.65 V, max: 0.85 V}
  ft:        {measure: f_t, at: {i_c: 10 mA, v_ce: 20 V, frequency: 100 MHz}, min: 300 MHz}
  cobo:      {measure: c_obo, at: {v_cb: 5 V}, max: 4 pF}
  cibo:      {measure: c_ibo, at: {v_eb: 0.5 V}, max: 8 pF}
  hie:       {measure: h_ie, at: {i_c: 1 mA, v_ce: 10 V}, min: 1 kohm, max: 10 kohm}
  hoe:       {measure: h_oe, at: {i_c: 1 mA, v_ce: 10 V}, min: 1 uS, max: 40 uS}
  td:        {measure: t_d, at: &switch {i_c: 10 mA, i_b1: 1 mA, i_b2: 1 mA, v_cc: 3 V, v_eb: 0.5 V}, max: 35 ns}
  tr:        {measure: t_r, at: *switch, max: 35 ns}
  ts:        {measure: t_s, at: *switch, max: 200 ns}
  tf:        {measure: t_f, at: *switch, max: 50 ns}
