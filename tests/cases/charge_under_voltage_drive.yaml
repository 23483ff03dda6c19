# A voltage drives the base, so it turns off halfway down the edge, where the base already draws its full current.
# Right: recovered_charge is the integral of that current from there on, 2.82 pC.
area: 1e-4 cm^2
layers: [{thickness: 8.604, acceptors: 4.66e15}, {thickness: 2, acceptors: 1e19}]
doping:
  base: {type: donor, profile: gaussian, peak: 2.82e18, junction: 1.534}
  emitter: {type: acceptor, profile: erfc, peak: 1.92e20, junction: 0.926}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
materials: {silicon: {electron_lifetime: 2.09e-6, hole_lifetime: 2.09e-6}}
analyses:
  switch:
    type: transient
    stop: 211.8 us
    bias:
      collector: {voltage: -3, resistance: 780}
      base: {pulse: {initial: 0 V, pulsed: -0.67 V, delay: 7.06 us, rise: 335 ns, fall: 335 ns, width: 70.6 us}}
    profiles: none
