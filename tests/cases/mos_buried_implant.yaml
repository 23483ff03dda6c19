# A MOS capacitor over a buried boron implant, whose surface keeps the wafer's doping. The theory of a uniform body
# misses its flat band by 0.4 V.
area: 1e4 um^2
layers: [{material: oxide, thickness: 20 nm}, {thickness: 3 um, acceptors: 1e15}]
doping: {well: {type: acceptor, profile: gaussian, dose: 5e12, at: 0.25 um, straggle: 0.05 um}}
contacts: {gate: {at: top, type: gate, work_function: 4.1}, body: {at: bottom}}
analyses:
  cv: {type: ac, frequency: 1 MHz, sweep: {gate: {from: -4, to: 4, step: 0.05}}}
