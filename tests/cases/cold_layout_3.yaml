# A transistor with a layout at 77 K, whose avalanche multiplication passes 1e30.
temperature: 77
area: "1e4 um^2"
layers:
  - {thickness: 3.927}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 2.5e+16, thickness: 3.02, substrate: 3.83e+18, length: 0.0}
  base: {type: acceptor, profile: gaussian, peak: 5.0e+18, length: 0.287}
  emitter: {type: donor, profile: erfc, peak: 9.83e+19, length: 0.0985}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  bvcbo: {type: breakdown, contact: collector, bias: {emitter: open}}
geometry:
  emitter_width: 2.02
  base_contacts: 2
materials:
  silicon: {electron_lifetime: 1.94e-09, hole_lifetime: 1.18e-09}
