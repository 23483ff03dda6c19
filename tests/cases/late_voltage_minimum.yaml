# A breakdown whose voltage is least far above the trace's end current.
temperature: 150
area: "1e4 um^2"
layers:
  - {thickness: 7.612}
doping:
  collector: {type: donor, profile: epitaxial, concentration: 1.75e+15, thickness: 5.855, substrate: 5.54e+18, length: 0.3513}
  base: {type: acceptor, profile: gaussian, peak: 1.55e+18, length: 0.433}
  emitter: {type: donor, profile: erfc, peak: 2.58e+20, length: 0.1276}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  bvceo: {type: breakdown, contact: collector, bias: {base: open}}
materials:
  silicon: {electron_lifetime: 8.08e-08, hole_lifetime: 2.56e-08}
