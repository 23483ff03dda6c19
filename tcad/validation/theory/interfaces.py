"""Heterobarriers, interface states, grown oxide and light."""

import numpy as np

from tcad.constants import CHARGE, VACUUM_PERMITTIVITY
from tcad.validation.theory.material import SILICON, Semiconductor, Values


def heterobarrier_current(left: Values, right: Values, richardson: Values, material: Semiconductor = SILICON) -> Values:
    """The net current of electrons that cross to the right: A* T^2 (exp(-left / V_T) - exp(-right / V_T)).

    `left` and `right` are the heights of the band's peak above the Fermi level on either side.
    """
    vt = material.thermal_voltage
    return richardson * material.temperature**2 * (np.exp(-left / vt) - np.exp(-right / vt))


def trap_stretch_out(traps: Values, bending: Values, oxide: Values) -> Values:
    """The gate voltage that `traps` per cm^2 and eV add to a change of the surface potential: q D_it psi / C_ox."""
    return CHARGE * traps * bending / oxide


def pinned_barrier(work_function: Values, surface_states: Values, affinity: Values, gap: Values) -> Values:
    """A Schottky barrier with surface states, g (phi_M - chi) + (1 - g) 2 E_g / 3, by Cowley and Sze (1965).

    Here g = 1 / (1 + q D_s d / eps_0), and d = 0.5 nm.
    """
    share = 1 / (1 + CHARGE * surface_states * 5e-8 / VACUUM_PERMITTIVITY)
    return share * (work_function - affinity) + (1 - share) * 2 * gap / 3


def oxide_thickness(parabolic: Values, linear: Values, time: Values, start: Values = 0.0) -> Values:
    """The thickness of a grown oxide, from x^2 + A x = B (t + tau), given B and B / A: Deal and Grove (1965)."""
    a = parabolic / linear
    return a / 2 * (np.sqrt(1 + 4 * (parabolic * time + start**2 + a * start) / a**2) - 1)


def photocurrent(flux: Values, absorption_length: Values, width: Values, diffusion_length: Values) -> Values:
    """The photocurrent of a long diode, depleted to the depth `width`: q flux (1 - exp(-W / l) / (1 + L / l))."""
    return CHARGE * flux * (1 - np.exp(-width / absorption_length) / (1 + diffusion_length / absorption_length))


def open_circuit_voltage(photocurrent: Values, saturation: Values, material: Semiconductor = SILICON) -> Values:
    """The open-circuit voltage of a diode in light: V_T ln(1 + J_sc / J_0)."""
    return material.thermal_voltage * np.log1p(photocurrent / saturation)
