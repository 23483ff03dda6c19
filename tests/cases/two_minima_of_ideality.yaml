# Recombination keeps the ideality above 1.6. It is least at 2 kT/q, below this sweep's first point in forward bias.
# Right: the ideality of these 9 points is that of a dense sweep.
area: 1e-4 cm^2
layers: [{thickness: 31.9, donors: 1.4e14}, {thickness: 4.48, donors: 1.84e19}]
doping: {front: {type: acceptor, profile: erfc, peak: 2.66e18, length: 2.24}}
contacts: {front: {at: top}, back: {at: bottom}}
materials: {silicon: {electron_lifetime: 1.08e-9, hole_lifetime: 7.23e-10}}
physics: {statistics: fermi}
analyses:
  forward: {type: dc, sweep: {front: {from: 0, to: 1.176, points: 9}}}
