layers:
  - {thickness: 0.5, acceptors: 1e18}
  - {thickness: 1, donors: 1e14}
  - {thickness: 0.5, donors: 1e18}
contacts: {anode: {at: top}, cathode: {at: bottom}}
physics:
  mobility: constant
  velocity_saturation: false
  bandgap_narrowing: none
  recombination: [srh]
  lifetime: constant
  tunneling: none
materials:
  silicon:
    intrinsic_density: 1e10
    electron_mobility: 1000
    hole_mobility: 400
    electron_lifetime: 0.001
    hole_lifetime: 0.001
    electron_avalanche: {a: 700000, b: 1.23e06}
    hole_avalanche: {a: 140000, b: 1.23e06}
