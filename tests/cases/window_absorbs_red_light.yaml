# A thin-film cell: 100 nm of a 2.4 eV window on a 1.5 eV absorber, in red light that only the absorber can take up.
# As written the window absorbs a third of it, and the run warns. `absorption_length: none` in its material is the cure.
materials:
  cds: {like: gaas, band_gap: 2.4, affinity: 4.0, permittivity: 10, conduction_dos: 2.2e18, valence_dos: 1.8e19, electron_mobility: 100, hole_mobility: 25, electron_lifetime: 1e-11, hole_lifetime: 1e-13}
  cdte: {like: gaas, band_gap: 1.5, affinity: 3.9, permittivity: 9.4, conduction_dos: 8e17, valence_dos: 1.8e19, electron_mobility: 320, hole_mobility: 40, electron_lifetime: 5 ns, hole_lifetime: 5 ns}
physics: {mobility: constant, avalanche: none}
layers: [{material: cds, thickness: 100 nm, donors: 1e17}, {material: cdte, thickness: 3 um, acceptors: 2e14}]
contacts: {front: {at: top}, back: {at: bottom, type: schottky, work_function: 4.9}}
analyses:
  iv: {type: dc, light: {flux: 1.5e17, absorption_length: 0.25 um}, sweep: {back: {from: 0, to: 1.2, step: 0.02}}}
