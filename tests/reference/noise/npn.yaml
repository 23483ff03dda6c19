layers:
  - {thickness: 0.3, donors: 1e19}
  - {thickness: 0.2, acceptors: 5e17}
  - {thickness: 1, donors: 2e16}
contacts: {emitter: {at: top}, base: {at: 0.39}, collector: {at: bottom}}
physics:
  mobility: constant
  velocity_saturation: false
  bandgap_narrowing: none
  recombination: [srh]
  lifetime: constant
  avalanche: none
  tunneling: none
materials:
  silicon:
    intrinsic_density: 1e10
    electron_mobility: 1000
    hole_mobility: 400
    electron_lifetime: 1e-06
    hole_lifetime: 1e-06
area: 100 um^2
