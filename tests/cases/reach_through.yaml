# Two Schottky barriers back to back: the reversed one's depletion layer reaches the other.
# In the depletion approximation it does so at 64 V, and the other barrier's bands are flat at 78 V.
layers: [{thickness: 6 um, donors: 2.8e15}]
contacts: {a: {at: top, type: schottky, barrier: 0.85}, b: {at: bottom, type: schottky, barrier: 0.85}}
analyses:
  bv: {type: breakdown, contact: a}
