# Two single points, V_CE(sat) and C_ob, and a fit to the first.
area: 1e4 um^2
layers: [{thickness: 10 um}]
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1e16, thickness: 8 um, substrate: 1e19, length: 0.4 um}
  base:      {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7 um}
  emitter:   {type: donor, profile: erfc, peak: 2e20, length: 0.4 um}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
analyses:
  sat: {type: dc, bias: {base: 1 mA, collector: 10 mA}}
  cob: {type: ac, frequency: 1 MHz, bias: {emitter: open, collector: 5 V}}
fit:
  vary: {doping.base.peak: [5e17, 1e19]}
  targets: {sat.v_collector: {max: 10 mV}}
