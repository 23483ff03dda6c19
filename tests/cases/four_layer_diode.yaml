# It blocks 1306 V in reverse. With `polarity: positive` on the anode it breaks over at 800 V.
layers: [{thickness: 20 um, acceptors: 1e19}, {thickness: 200 um, donors: 1e14}, {thickness: 30 um, acceptors: 1e17}, {thickness: 10 um, donors: 1e19}]
materials: {silicon: {electron_lifetime: 5 us, hole_lifetime: 5 us}}
contacts: {anode: {at: top}, cathode: {at: bottom}}
analyses:
  from_anode: {type: breakdown, contact: anode}
  from_cathode: {type: breakdown, contact: cathode}
