# A device that meets the limits of a 2N3904's data sheet.
title: 2N3904
area: 14856.5 um^2
materials: {silicon: {electron_lifetime: 0.73981 us, hole_lifetime: 0.849684 us}}
layers:
  - {name: epi, thickness: 9.22116 um, donors: 1.68612e15}
  - {name: substrate, thickness: 3 um, donors: 1e19}
doping:
  base:    {type: acceptor, profile: gaussian, peak: 1.23732e18, junction: 2.71078 um}
  emitter: {type: donor, profile: erfc, peak: 2e20, junction: 1.66688 um}
contacts:
  emitter:   {at: top, resistance: 0.2 ohm}
  base:      {at: auto, resistance: 10 ohm}
  collector: {at: bottom, resistance: 0.5 ohm}
beside:
  outer: {area: 17301.2 um^2, without: [emitter], contacts: {base: {at: top}, collector: {at: bottom}}}

specs:
  bvceo:       {measure: bv_ceo, at: {i_c: 1 mA}, min: 40 V}
  bvcbo:       {measure: bv_cbo, at: {i_c: 10 uA}, min: 60 V}
  bvebo:       {measure: bv_ebo, at: {i_e: 10 uA}, min: 6 V}
  hfe_100uA:   {measure: h_fe, at: {i_c: 0.1 mA, v_ce: 1 V}, min: 40}
  hfe_1mA:     {measure: h_fe, at: {i_c: 1 mA, v_ce: 1 V}, min: 70}
  hfe_10mA:    {measure: h_fe, at: {i_c: 10 mA, v_ce: 1 V}, min: 100, max: 300}
  hfe_50mA:    {measure: h_fe, at: {i_c: 50 mA, v_ce: 1 V}, min: 60}
  hfe_100mA:   {measure: h_fe, at: {i_c: 100 mA, v_ce: 1 V}, min: 30}
  vcesat_10mA: {measure: v_ce, at: {i_c: 10 mA, i_b: 1 mA}, max: 0.2 V}
  vcesat_50mA: {measure: v_ce, at: {i_c: 50 mA, i_b: 5 mA}, max: 0.3 V}
  vbesat_10mA: {measure: v_be, at: {i_c: 10 mA, i_b: 1 mA}, min: 0.65 V, max: 0.85 V}
  vbesat_50mA: {measure: v_be, at: {i_c: 50 mA, i_b: 5 mA}, max: 0.95 V}
  ft:          {measure: f_t, at: {i_c: 10 mA, v_ce: 20 V, frequency: 100 MHz}, min: 300 MHz}
  cobo:        {measure: c_obo, at: {v_cb: 5 V, frequency: 1 MHz}, max: 4 pF}
  cibo:        {measure: c_ibo, at: {v_eb: 0.5 V, frequency: 1 MHz}, max: 8 pF}
  tr:          {measure: t_r, at: &switch {i_c: 10 mA, i_b1: 1 mA, i_b2: 1 mA, v_cc: 3 V}, max: 35 ns}
  ts:          {measure: t_s, at: *switch, max: 200 ns}
  tf:          {measure: t_f, at: *switch, max: 50 ns}
