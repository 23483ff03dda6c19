# A PNP whose base current has the wrong sign. The base is wholly depleted before its junctions break down,
# so the point fails and says so.
area: 100 um^2
layers: [{thickness: 0.5 um, acceptors: 1e19}, {thickness: 0.5 um, donors: 1e17}, {thickness: 2 um, acceptors: 1e16}]
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
analyses:
  op: {type: dc, bias: {base: 1 uA, collector: -3.5 V}}
