temperature: 300
area: "1e-4 cm^2"
layers:
  - {material: gaas, thickness: 0.347, donors: 1.2e+17}
  - {material: gaas, thickness: 0.0176, donors: 3.28e+19}
contacts:
  front: {at: top}
  back: {at: bottom}
doping:
  front: {type: acceptor, profile: erfc, peak: 3.44e+18, length: 0.0088}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: 1.491, points: 31}}}
  bv: {type: breakdown, contact: front}
materials:
  gaas: {electron_lifetime: 3.65e-07, hole_lifetime: 1.21e-07}
physics:
  statistics: fermi
