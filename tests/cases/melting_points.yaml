# A sweep whose last points would melt the device.
temperature: 150
area: "1e3 um^2"
layers:
  - {thickness: 4.538, acceptors: 1.19e+15}
  - {thickness: 1, acceptors: 1.0e+19}
doping:
  base: {type: donor, profile: gaussian, peak: 5.12e+18, junction: 0.6266}
  emitter: {type: acceptor, profile: gaussian, peak: 1.0e+20, junction: 0.429}
contacts:
  emitter: {at: top}
  base: {at: auto}
  collector: {at: bottom}
analyses:
  too_far: {type: dc, bias: {base: "-2 uA"}, sweep: {collector: {from: 0, to: -136, points: 61}}}
materials:
  silicon: {electron_lifetime: 8.35e-09, hole_lifetime: 3.12e-09}
