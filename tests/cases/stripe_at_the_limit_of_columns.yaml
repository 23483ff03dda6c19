# Base push-out sets in part of the way across this wide stripe, and its admittances would need more than 48 columns.
area: 1e4 um^2
geometry: {emitter_width: 71.1 um, base_contacts: 2}
layers: [{thickness: 13.299 um}]
doping:
  collector: {type: donor, profile: epitaxial, concentration: 6.33e14, thickness: 10.23 um, substrate: 1.69e19, length: 0}
  base: {type: acceptor, profile: gaussian, peak: 4.3e18, length: 0.673 um}
  emitter: {type: donor, profile: erfc, peak: 7.4e19, length: 0.2082 um}
materials:
  silicon: {electron_lifetime: 91 ns, hole_lifetime: 46.5 ns}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
analyses:
  ft:
    type: ac
    bias: {collector: 1.5 V}
    sweep: {base: {from: 0.5 V, to: 0.9 V, points: 9}}
    frequency: [1 kHz, 1 MHz, 1 GHz]
    profiles: none
