# One half of the fit's range changes isc by a factor of 3.01, and the limit is 3.
# Right: isc and nc are withheld, whatever the sweep's step.
temperature: 398
area: 1e4 um^2
layers: [{thickness: 9.131}]
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1.29e15, thickness: 7.024, substrate: 3.1e18, length: 0}
  base: {type: acceptor, profile: gaussian, peak: 2.27e18, length: 0.837}
  emitter: {type: donor, profile: erfc, peak: 2.69e20, length: 0.2376}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
materials: {silicon: {electron_lifetime: 6.03e-8, hole_lifetime: 3.95e-8}}
analyses:
  inverse: {type: dc, bias: {emitter: 1}, sweep: {base: {from: 0.2, to: 0.9, points: 9}}}
