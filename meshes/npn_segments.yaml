# A fixed mesh for decks/npn.yaml, as a recipe of graded segments:
#   tcad run decks/npn.yaml --set mesh.file=meshes/npn_segments.yaml
# Each segment starts where the one above ends. `spacing: [first, last]` grades its cells geometrically.
segments:
  - {to: 0.7 um,  spacing: [20 nm, 5 nm]}   # emitter
  - {to: 1.1 um,  spacing: 3 nm}            # emitter junction
  - {to: 1.7 um,  spacing: [3 nm, 8 nm]}    # base and collector junction
  - {to: 7 um,    spacing: [8 nm, 60 nm]}   # the collector's depletion layer
  - {to: 8.2 um,  spacing: 30 nm}           # out-diffusion from the substrate
  - {to: 10 um,   cells: 12, ratio: 1.25}   # substrate: each cell 1.25 times the one before
