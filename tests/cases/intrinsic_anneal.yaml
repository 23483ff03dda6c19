# An arsenic emitter from its implant and anneal. It is far above n_i at 1000 degC, so the run warns.
layers: [{thickness: 2 um, acceptors: 1e17}]
doping:
  emitter: {type: donor, profile: gaussian, at: 37 nm, dose: 5e15, dopant: arsenic, anneal: [{temperature: 1000 degC, time: 30 min}]}
contacts: {cathode: {at: top}, anode: {at: bottom}}
