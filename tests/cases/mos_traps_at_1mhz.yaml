# A 1 MHz C-V sweep of a good oxide. Its traps do not follow the signal. They move flat band and threshold by
# q D phi_F / C_ox = 3 mV each.
area: 1e4 um^2
layers: [{material: oxide, thickness: 20 nm}, {thickness: 3 um, acceptors: 1e15, interface: {traps: 1e10}}]
contacts: {gate: {at: top, type: gate, work_function: 4.1}, body: {at: bottom}}
analyses:
  cv: {type: ac, frequency: 1 MHz, sweep: {gate: {from: -4, to: 4, step: 0.05}}}
