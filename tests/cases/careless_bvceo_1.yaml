# An open-base breakdown that once failed.
temperature: 150
area: "1e3 um^2"
layers:
  - {thickness: 4.196, acceptors: 2.79e+15}
  - {thickness: 1, acceptors: 1.0e+19}
doping:
  base: {type: donor, profile: gaussian, peak: 2.5e+18, junction: 0.5835}
  emitter: {type: acceptor, profile: gaussian, peak: 1.0e+20, junction: 0.403}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  bvceo: {type: breakdown, contact: collector, current: "1 mA", bias: {base: open}}
materials:
  silicon: {electron_lifetime: 2.01e-05, hole_lifetime: 1.49e-05}
