# A data sheet gives the gain against the collector current at one V_CE, and no Gummel plot.
area: 1e4 um^2
layers: [{thickness: 10 um}]
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
fit:
  vary: {doping.base.peak: [5e17, 1e19], area: [5e3 um^2, 1e5 um^2]}
  data:
    gain: {file: gain_curve.csv, drive: {i_collector: IC, v_collector: 1 V}, measure: {beta: hFE}}
