temperature: 150
area: "1e-4 cm^2"
layers:
  - {material: gaas, thickness: 1.84, acceptors: 6.39e+16}
  - {material: gaas, thickness: 0.153, acceptors: 4.59e+19}
contacts:
  front: {at: top}
  back: {at: bottom}
doping:
  front: {type: donor, profile: erfc, peak: 1.29e+19, length: 0.0765}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: -1.491, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  gaas: {electron_lifetime: 3.44e-07, hole_lifetime: 3.35e-07}
