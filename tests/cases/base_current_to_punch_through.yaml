# A reverse base current, which the base can pass only until it punches through.
temperature: 218
area: 1e3 um^2
layers:
- {thickness: 4.268, acceptors: 3.59e15}
- {thickness: 1, acceptors: 1.0e+19}
doping:
  base: {type: donor, profile: gaussian, peak: 5.6e+18, junction: 0.9301}
  emitter: {type: acceptor, profile: gaussian, peak: 1.0e+20, junction: 0.464}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  wrong_way:
    type: dc
    bias: {base: 1 uA}
    sweep:
      collector: {from: 0, to: -3, points: 7}
materials:
  silicon: {electron_lifetime: 2.85e-07, hole_lifetime: 1.22e-07}
