layers:
  - {thickness: 5, acceptors: 1e18}
  - {thickness: 45, donors: 1e16}
contacts: {anode: {at: top}, cathode: {at: bottom}}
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
    electron_lifetime: 1e-08
    hole_lifetime: 1e-08
