# An open-base breakdown that once failed.
temperature: 77
area: "1e3 um^2"
layers:
  - {thickness: 3.49, acceptors: 1.68e+15}
  - {thickness: 1, acceptors: 1.0e+19}
doping:
  base: {type: donor, profile: gaussian, peak: 1.51e+18, junction: 0.5802}
  emitter: {type: acceptor, profile: gaussian, peak: 1.0e+20, junction: 0.325}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  bvceo: {type: breakdown, contact: collector, current: "1 mA", bias: {base: open}}
materials:
  silicon: {electron_lifetime: 4.98e-08, hole_lifetime: 3.19e-08}
physics:
  statistics: fermi
