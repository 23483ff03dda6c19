# A base that is flat to a depth, with a Gaussian tail: junctions at 0.371 and 0.700 um, and a Gummel number of
# 5.0e12 cm^-2, by the formula integrated numerically.
area: 150 um^2
layers: [{thickness: 2 um, donors: 5e15}]
doping:
  base:         {type: acceptor, profile: gaussian, peak: 6e17, plateau: 0.35 um, length: 0.16 um}
  base_surface: {type: acceptor, profile: gaussian, peak: 4e18, length: 0.16 um}
  emitter:      {type: donor, profile: gaussian, peak: 7e19, length: 0.17 um}
  buried:       {type: donor, profile: gaussian, peak: 1e19, length: 0.27 um, at: bottom}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
