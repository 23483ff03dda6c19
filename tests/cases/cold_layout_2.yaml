# A transistor with a layout at 77 K, whose avalanche multiplication passes 1e30.
temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 16.332}
doping:
  collector: {type: acceptor, profile: epitaxial, concentration: 2.29e+15, thickness: 12.563, substrate: 6.87e+18, length: 0.2513}
  base: {type: donor, profile: gaussian, peak: 2.3e+18, length: 1.65}
  emitter: {type: acceptor, profile: gaussian, peak: 8.85e+19, length: 0.6756}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  bvcbo: {type: breakdown, contact: collector, bias: {emitter: open}}
beside:
  outer: {without: [emitter], contacts: {base: {at: top}, collector: {at: bottom}}, area: "10200 um^2"}
materials:
  silicon: {electron_lifetime: 4.84e-05, hole_lifetime: 3.21e-05}
physics:
  statistics: fermi
