"""What each quantity of a data sheet is: the circuit that measures it, and how it is read from the terminals.

Nothing here solves. `tcad.analyses.specs` puts a device in these circuits. Voltages and currents have the signs of an
NPN, or of a diode's anode, whichever way round the device is made.
"""
