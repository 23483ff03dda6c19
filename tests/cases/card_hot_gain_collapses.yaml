# A small switching NPN with an outer base. At 125 degC and V_CE = 5 V, base currents of 0.2, 0.5 and 1 mA give 60, 120 and
# 158 mA. The outer base's leakage gives the hot gain a pole at low currents.
area: 2e4 um^2
materials: {silicon: {electron_lifetime: 5 us, hole_lifetime: 4 us}}
layers:
  - {name: epi, thickness: 10 um, donors: 1.2e15}
  - {name: substrate, thickness: 3 um, donors: 1e19}
doping:
  base:    {type: acceptor, profile: gaussian, peak: 1.25e17, junction: 3 um}
  emitter: {type: donor, profile: erfc, peak: 2e20, junction: 1.23 um}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
beside:
  outer: {area: 9e4 um^2, without: [emitter], contacts: {base: {at: top}, collector: {at: bottom}}}
