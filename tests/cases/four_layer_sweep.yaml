# A four-layer diode at 150 K, swept by current over eleven decades.
temperature: 150
layers:
  - {thickness: 10, acceptors: 2.33e+18}
  - {thickness: 43.7, donors: 1.06e+14}
  - {thickness: 31.4, acceptors: 3.6e+16}
  - {thickness: 10, donors: 1.0e+19}
contacts:
  front: {at: top}
  back: {at: bottom}
analyses:
  run: {type: dc, sweep: {front: {from: "1 nA", to: 100 A, points: 45, scale: log}}}
materials:
  silicon: {electron_lifetime: 1.07e-05, hole_lifetime: 1.04e-05}
