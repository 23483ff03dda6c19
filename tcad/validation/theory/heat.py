"""A device on a thermal resistance. Currents are in A here, not per cm^2."""

import numpy as np

from tcad.validation.theory.material import Values


def thermal_impedance(time: Values, resistance: Values, capacitance: Values) -> Values:
    """The temperature rise in K at `time` after a step of 1 W: the sum of R (1 - exp(-t / RC)) over the stages."""
    resistance = np.asarray(resistance)
    return (resistance * -np.expm1(-np.asarray(time)[..., None] / (resistance * capacitance))).sum(axis=-1)


def flyback_current(thermal_voltage: Values, drift: Values, resistance: Values, v_ce: Values) -> Values:
    """The runaway current at a fixed V_BE: V_T / (phi R_th V_CE). `drift` is phi = -dV_BE/dT at a fixed I_C."""
    return thermal_voltage / (drift * resistance * v_ce)
