"""Where two materials meet: emission over a step in a band, and a metal's barrier."""

import math

from tcad.constants import CHARGE, VACUUM_PERMITTIVITY

INTERFACIAL_GAP = 5e-8  # cm between a metal and the surface states
NEUTRAL_LEVEL = 2 / 3  # of the gap, below the conduction band
TRAP_CAPTURE = 1e-8  # cm^3/s for either carrier: a cross-section of 1e-15 cm^2 at 1e7 cm/s


def emission_current(richardson: float, temperature: float, step: float) -> float:
    """The emission current in A/cm^2 over a step of `step` kT, with the Fermi level at its top.

    A high step gives A* T^2. A low one turns back only some of the carriers, and drift and diffusion already count the
    resistance of the rest, so the limit fades as the step does.
    """
    return richardson * temperature**2 / -math.expm1(-step)


def pinned_barrier(work_function: float, surface_states: float, affinity: float, gap: float) -> float:
    """The electrons' barrier in eV, after Cowley and Sze (1965). `surface_states` are per cm^2 and eV."""
    free = 1 / (1 + CHARGE * surface_states * INTERFACIAL_GAP / VACUUM_PERMITTIVITY)
    return free * (work_function - affinity) + (1 - free) * NEUTRAL_LEVEL * gap
