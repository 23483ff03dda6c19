"""The few numbers of a semiconductor that the closed forms need, and published fits for silicon."""

from typing import Any, NamedTuple

import numpy as np

from tcad.constants import BOLTZMANN, CHARGE, CM_PER_UM, VACUUM_PERMITTIVITY

Values = Any  # a number, or a NumPy array of them
UM = CM_PER_UM


class Semiconductor(NamedTuple):
    """A material at one temperature. The defaults are silicon's at 300 K."""

    temperature: float = 300.0
    relative_permittivity: float = 11.7
    intrinsic_density: float = 1e10  # at that temperature

    @property
    def thermal_voltage(self) -> float:
        return BOLTZMANN * self.temperature

    @property
    def permittivity(self) -> float:
        return self.relative_permittivity * VACUUM_PERMITTIVITY


SILICON = Semiconductor()


def diffusivity(mobility: Values, material: Semiconductor = SILICON) -> Values:
    """Einstein's relation, D = mu V_T."""
    return mobility * material.thermal_voltage


def auger_lifetime(coefficient: Values, doping: Values) -> Values:
    """The minority lifetime 1 / (C N^2), with the majority carrier's coefficient."""
    return 1 / (coefficient * doping**2)


def slotboom_narrowing(doping: Values) -> Values:
    """The apparent band-gap narrowing of doped silicon, by Slotboom and de Graaff (1976)."""
    level = np.log(doping / 1e17)
    return 9e-3 * (level + np.sqrt(level**2 + 0.5))


def sproul_green_intrinsic_density(temperature: Values) -> Values:
    """Silicon's n_i from 275 to 375 K: Sproul and Green's fit to their measurements (1991)."""
    return 9.15e19 * (temperature / 300) ** 2 * np.exp(-6880 / temperature)


def boron_resistivity(doping: Values) -> Values:
    """The resistivity of boron-doped silicon at 296 K: the ASTM F723 fit to Thurber et al. (1980)."""
    return 1.305e16 / doping + 1.133e17 / (doping * (1 + (2.58e-19 * doping) ** -0.737))


def phosphorus_resistivity(doping: Values) -> Values:
    """The resistivity of phosphorus-doped silicon at 296 K: the ASTM F723 fit to Thurber et al. (1980)."""
    y = np.log10(doping) - 16
    above = -3.0769 + 2.2108 * y - 0.62272 * y**2 + 0.057501 * y**3
    below = 1 - 0.68157 * y + 0.19833 * y**2 - 0.018376 * y**3
    return 10 ** (above / below) / (CHARGE * doping)
