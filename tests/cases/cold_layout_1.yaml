# A transistor with a layout at 77 K, whose avalanche multiplication passes 1e30.
temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 1.277}
doping:
  collector: {type: acceptor, profile: epitaxial, concentration: 1.21e+16, thickness: 0.983, substrate: 2.87e+18, length: 0.0}
  base: {type: donor, profile: gaussian, peak: 5.32e+18, length: 0.0815}
  emitter: {type: acceptor, profile: gaussian, peak: 2.35e+20, length: 0.0253}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  bvcbo: {type: breakdown, contact: collector, bias: {emitter: open}}
beside:
  clamp: {area: "4030 um^2", without: [emitter, base], contacts: {base: {at: top, type: schottky, barrier: 0.45, resistance: 73.7}, collector: {at: bottom}}}
geometry:
  emitter_width: 35.7
  base_contacts: 1
materials:
  silicon: {electron_lifetime: 1.09e-07, hole_lifetime: 2.8e-08}
physics:
  statistics: fermi
