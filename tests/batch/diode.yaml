# Quick to solve, and awkward to store: a word and a shape among its parameters, and cases that make no device.
title: Swept diode
area: 1e4 um^2
layers:
  - {name: wafer, thickness: 5 um, donors: 1e16}
doping:
  top: {type: acceptor, profile: gaussian, peak: 1e19, junction: 1 um}
contacts:
  anode: {at: top}
  cathode: {at: bottom}
mesh: {tolerance: 0.05}
analyses:
  forward:
    type: dc
    sweep: {anode: {from: 0.3 V, to: 0.8 V, points: 11}}
sweep:
  grid:
    doping.top.peak: [1e15, 1e19]  # the first is too light to make a junction
    physics.mobility: [arora, constant]
    analyses.forward.sweep.anode.points: [11, 14]
  random:
    samples: 2
    seed: 7
    vary:
      temperature: {normal: [300 K, 10 K]}
