"""Junctions in the depletion approximation, and the diffused layers that make them."""

import numpy as np
from scipy.special import erf

from tcad.constants import CHARGE
from tcad.validation.theory.material import SILICON, Semiconductor, Values


def built_in_voltage(acceptors: Values, donors: Values, material: Semiconductor = SILICON) -> Values:
    """The built-in voltage of a pn junction: V_T ln(N_A N_D / n_i^2)."""
    return material.thermal_voltage * np.log(acceptors * donors / material.intrinsic_density**2)


def depletion_width(acceptors: Values, donors: Values, voltage: Values, material: Semiconductor = SILICON) -> Values:
    """The depletion width of an abrupt junction: sqrt(2 eps (V_bi - 2 V_T - V) (1 / N_A + 1 / N_D) / q)."""
    drop = built_in_voltage(acceptors, donors, material) - 2 * material.thermal_voltage - voltage
    return np.sqrt(2 * material.permittivity * drop * (1 / acceptors + 1 / donors) / CHARGE)


def depletion_depth(doping: Values, opposite: Values, voltage: Values, material: Semiconductor = SILICON) -> Values:
    """The part of an abrupt junction's depletion layer that lies on the side with `doping`."""
    return depletion_width(doping, opposite, voltage, material) * opposite / (doping + opposite)


def peak_field(acceptors: Values, donors: Values, voltage: Values, material: Semiconductor = SILICON) -> Values:
    """The peak field of an abrupt junction: the charge of either side over eps."""
    return CHARGE * donors * depletion_depth(donors, acceptors, voltage, material) / material.permittivity


def junction_capacitance(
    acceptors: Values, donors: Values, voltage: Values, material: Semiconductor = SILICON
) -> Values:
    """The depletion capacitance of an abrupt junction: eps / W_d."""
    return material.permittivity / depletion_width(acceptors, donors, voltage, material)


def graded_built_in_voltage(slope: Values, material: Semiconductor = SILICON) -> Values:
    """The built-in voltage of a linear junction, between the dopings at the two edges of its depletion layer."""
    voltage = 25 * material.thermal_voltage
    for _ in range(20):
        edge = slope * np.cbrt(12 * material.permittivity * voltage / (CHARGE * slope)) / 2
        voltage = built_in_voltage(edge, edge, material)
    return voltage


def graded_depletion_width(slope: Values, voltage: Values, material: Semiconductor = SILICON) -> Values:
    """The depletion width of a linear junction of slope a, in cm^-4: (12 eps (V_bi - V) / (q a))^(1/3)."""
    drop = graded_built_in_voltage(slope, material) - voltage
    return np.cbrt(12 * material.permittivity * drop / (CHARGE * slope))


def predeposition_dose(surface: Values, dt: Values) -> Values:
    """The dose that enters while the surface is held at a concentration: 2 C_s sqrt(Dt / pi)."""
    return 2 * surface * np.sqrt(dt / np.pi)


def drive_in_peak(dose: Values, dt: Values) -> Values:
    """The surface concentration after a drive-in: Q / sqrt(pi Dt)."""
    return dose / np.sqrt(np.pi * dt)


def drive_in_junction(dose: Values, dt: Values, background: Values) -> Values:
    """The junction depth after a drive-in: 2 sqrt(Dt ln(C_s / C_B))."""
    return 2 * np.sqrt(dt * np.log(drive_in_peak(dose, dt) / background))


def drive_in_sheet_resistance(dose: Values, dt: Values, background: Values, mobility: Values) -> Values:
    """The sheet resistance after a drive-in, in ohm per square: 1 / (q mu integral of the net doping)."""
    depth = drive_in_junction(dose, dt, background)
    return 1 / (CHARGE * mobility * (dose * erf(depth / (2 * np.sqrt(dt))) - background * depth))
