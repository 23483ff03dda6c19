# No real device: it uses as many of the deck's forms as fit together.
title: Every key
temperature: 27 degC
area: 100 um^2
layers:
  - {name: cap, material: poly, thickness: 200 nm, donors: 1e19}
  - {name: alloy, material: sige, germanium: [0.0, 0.2], thickness: 0.3 um, acceptors: 1e18}
  - {name: body, thickness: 4 um}
  - {name: oxide, material: oxide, thickness: 20 nm}
doping:
  bulk: {type: donor, profile: uniform, concentration: 1e15, from: 0.5 um}
  epi: {type: donor, profile: epitaxial, concentration: 1e15, thickness: 3.5 um, substrate: 1e18, length: 0.1 um}
  ramp: {type: donor, profile: linear, start: 0, end: 1e16, from: 1 um, to: 2 um}
  tail: {type: donor, profile: exponential, peak: 1e17, length: 50 nm, at: bottom}
  implant: {type: donor, profile: gaussian, dose: 1e12, straggle: 0.1 um, at: 3 um}
  deep: {type: acceptor, profile: gaussian, peak: 1e17, at: 0.4 um, junction: 0.6 um}
  furnace:
    type: donor
    profile: gaussian
    dopant: arsenic
    predeposition: {temperature: 900 degC, time: 10 min, concentration: 1e20}
    anneal: [{temperature: 1000 degC, time: 20 min}]
    followed_by: [spike]
  spike: {type: donor, profile: erfc, peak: 1e20, dopant: phosphorus, anneal: [{temperature: 1050 degC, time: 10 s}]}
  measured: {type: donor, profile: table, points: [[0, 1e18], [0.1, 1e16], [0.15, 0]]}
contacts:
  emitter: {at: top, recombination_velocity: 1e5, resistance: 2 ohm}
  base: {at: auto}
  collector: {at: 4 um}
  gate: {at: bottom, type: gate, work_function: 4.1 eV, fixed_charge: 1e10}
physics: {statistics: fermi, mobility: arora, velocity_saturation: false, recombination: [srh], avalanche: none}
materials:
  poly: {like: silicon, hole_lifetime: 1 ns}
  oxide: {permittivity: 3.9}
mesh:
  segments:
    - {to: 0.2, cells: 10, ratio: 0.9}
    - {thickness: 0.3, spacing: 10 nm}
    - {to: 4.5, spacing: [10 nm, 0.2 um]}
    - {to: 4.52, cells: 2}
analyses:
  output:
    type: dc
    family: {base: [open, 1 uA]}
    sweep: {collector: {from: 0, to: 1 V, points: 3, resistance: 1 kohm}}
    extract: {window: [0.5 V, 1 V]}
    profiles: last
  small: {type: ac, bias: {base: 1 A/cm^2, collector: 1}, frequency: {from: 1 kHz, to: 1 GHz, points: 3, scale: log}}
  switch:
    type: transient
    bias:
      base: {pwl: [[0, 0], [1 ns, 1 uA]]}
      collector: {pulse: {initial: 1, pulsed: 2 V, width: 1 ns, period: 3 ns}, resistance: 50}
      gate: {sine: {amplitude: 10 mV, frequency: 1 GHz}}
    stop: 2 ns
    times: [0, 1 ns, 2 ns]
  bv: {type: breakdown, contact: collector, bias: {base: {voltage: 0, resistance: 1 kohm}}, current: 1 uA, limit: 5}
sweep:
  grid:
    layers.cap.donors: {from: 1e19, to: 1e20, points: 2, scale: log}
    physics.mobility: [arora, constant]
    analyses.small.bias.base: [1 uA, 2 uA]
  random: {samples: 2, seed: 7, vary: {temperature: {normal: [300 K, 5 K]}, area: {lognormal: [100 um^2, 0.1]}}}
  cases: {csv: "doping.tail.length (nm),physics.statistics\n40,fermi\n60,boltzmann\n"}
