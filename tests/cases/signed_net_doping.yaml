# A signed net doping: an NPN with junctions at 0.172 and 0.426 um and a Gummel number of 1.33e13 cm^-2, by the
# formulas that made the table.
layers: [{thickness: 1 um}]
doping:
  net: {type: net, profile: table, file: signed_net_doping.txt}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
