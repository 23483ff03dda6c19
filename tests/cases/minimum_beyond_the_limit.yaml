# This PIN diode's voltage falls until 4e5 A/cm^2, where the mesh no longer converges to second order.
# Right: the trace is followed to 2e8 W/cm^2 and no further, and sustaining_voltage is withheld.
temperature: 218
area: 1e-4 cm^2
layers: [{thickness: 12, acceptors: 8.35e18}, {thickness: 201, donors: 1.08e13}, {thickness: 12, donors: 2.35e19}]
contacts: {front: {at: top}, back: {at: bottom}}
materials: {silicon: {electron_lifetime: 1.06e-5, hole_lifetime: 5.14e-6}}
analyses:
  bv: {type: breakdown, contact: front, profiles: none}
