# Simulated counting noise crosses zero three times at the emitter junction. The base is 0.254 um wide and holds
# 1.33e13 cm^-2, by the noise-free Gaussians behind the table, and beta is 17.
area: 100 um^2
layers: [{thickness: 1 um, donors: 1e16}]
doping:
  arsenic: {type: donor, profile: table, file: noisy_sims_base.csv, columns: [Depth, As]}
  boron:   {type: acceptor, profile: table, file: noisy_sims_base.csv, columns: [Depth, B]}
  buried:  {type: donor, profile: gaussian, peak: 1e19, length: 0.05 um, at: bottom}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
analyses:
  gummel: {type: dc, bias: {collector: 2 V}, sweep: {base: {from: 0.4 V, to: 0.95 V, step: 25 mV}}}
