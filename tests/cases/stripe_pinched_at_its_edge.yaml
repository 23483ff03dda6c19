# A thin base that punches through first at the stripe's edge, which cuts off the rest from the base contact.
temperature: 473
area: 1e4 um^2
layers:
- {thickness: 0.643}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 5.94e15, thickness: 0.495, substrate: 2.61e+18, length: 0.0297}
  base: {type: acceptor, profile: gaussian, peak: 5.52e+18, length: 0.0606}
  emitter: {type: donor, profile: gaussian, peak: 2.35e+20, length: 0.0258}
contacts:
  emitter: {at: top, resistance: 1.88}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  bvcbo:
    type: breakdown
    contact: collector
    bias: {emitter: open}
geometry: {emitter_width: 18.1, base_contacts: 2}
materials:
  silicon: {electron_lifetime: 1.56e-07, hole_lifetime: 1.5e-07}
physics: {statistics: fermi}
