# An open-base breakdown that once failed.
temperature: 150
area: "1e3 um^2"
layers:
  - {thickness: 3.516, donors: 1.61e+15}
  - {thickness: 1, donors: 1.0e+19}
doping:
  base: {type: acceptor, profile: gaussian, peak: 5.38e+18, junction: 0.6166}
  emitter: {type: donor, profile: gaussian, peak: 1.0e+20, junction: 0.383}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  bvceo: {type: breakdown, contact: collector, current: "1 mA", bias: {base: open}}
materials:
  silicon: {electron_lifetime: 1.07e-07, hole_lifetime: 8.82e-08}
physics:
  statistics: fermi
