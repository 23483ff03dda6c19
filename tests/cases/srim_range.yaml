# An ion range file: depths in angstroms, values per ion. The dose puts the junctions at 0.101 and 0.499 um
# (a Gaussian of range 0.3 um and straggle 0.07 um).
layers: [{thickness: 2 um, donors: 1e16}]
doping:
  implant: {type: acceptor, profile: table, file: srim_range.txt, dose: 1e13}
contacts: {top: {at: top}, bottom: {at: bottom}}
