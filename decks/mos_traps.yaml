# A thermally grown gate oxide. Its fixed charge shifts the curve, and its interface traps stretch it. The traps
# follow a slow signal and fill in the dip, but not a fast one. For a perfect interface:
#   tcad run mos_traps.yaml --set layers.body.interface=null
title: Grown oxide with interface traps
area: 1e4 um^2

layers:
  - name: oxide
    material: oxide
    grown: {temperature: 1000 degC, time: 40 min, ambient: dry, orientation: 100}
  - name: body
    thickness: 2 um
    acceptors: 1e16
    interface: {charge: 1e11 cm^-2, traps: 3e11 cm^-2 eV^-1}

contacts:
  gate: {at: top, type: gate, work_function: 4.1 eV}
  body: {at: bottom}

analyses:
  cv:
    type: ac
    sweep: {gate: {from: -3 V, to: 2 V, step: 50 mV}}
    frequency: [0.01 Hz, 1 MHz]
