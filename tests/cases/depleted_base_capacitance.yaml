# An emitter capacitance, swept until the whole base is depleted.
temperature: 398
area: "1e3 um^2"
layers:
  - {thickness: 5.852, acceptors: 6.98e+15}
  - {thickness: 1, acceptors: 1.0e+19}
doping:
  base: {type: donor, profile: gaussian, peak: 4.4e+18, junction: 1.0001}
  emitter: {type: acceptor, profile: gaussian, peak: 1.0e+20, junction: 0.631}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  cje: {type: ac, sweep: {emitter: {from: 0, to: -6, points: 13}}, frequency: [1.0e+06]}
materials:
  silicon: {electron_lifetime: 1.57e-08, hole_lifetime: 1.09e-08}
