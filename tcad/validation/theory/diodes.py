"""The currents of a pn diode."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import erfinv

from tcad.constants import CHARGE
from tcad.validation.theory.junctions import depletion_width
from tcad.validation.theory.material import SILICON, Semiconductor, Values


class NeutralRegion(NamedTuple):
    """A uniform neutral region, with the diffusivity and the lifetime of its minority carriers."""

    doping: Values
    width: Values  # without the depletion layers
    diffusivity: Values
    lifetime: Values = math.inf

    @property
    def diffusion_length(self) -> Values:
        """The diffusion length sqrt(D tau), kept finite so that the hyperbolic formulas reach their limits."""
        return np.minimum(np.sqrt(self.diffusivity * self.lifetime), 1e6 * self.width)


def saturation_current(side: NeutralRegion, material: Semiconductor = SILICON) -> Values:
    """The saturation current of a diode's side that ends at an ohmic contact: q n_i^2 D coth(w / L) / (N L)."""
    length = side.diffusion_length
    velocity = side.diffusivity / (length * np.tanh(side.width / length))
    return CHARGE * material.intrinsic_density**2 * velocity / side.doping


def transparent_saturation_current(side: NeutralRegion, velocity: Values, material: Semiconductor = SILICON) -> Values:
    """The saturation current of a short side with a contact of velocity S: q n_i^2 / (N (w / D + 1 / S))."""
    return CHARGE * material.intrinsic_density**2 / (side.doping * (side.width / side.diffusivity + 1 / velocity))


def ideal_current(saturation: Values, voltage: Values, material: Semiconductor = SILICON) -> Values:
    """Shockley's law: J_s (exp(V / V_T) - 1)."""
    return saturation * np.expm1(voltage / material.thermal_voltage)


def generation_width(acceptors: Values, donors: Values, voltage: Values, material: Semiconductor = SILICON) -> Values:
    """The width in which both n and p are below n_i, in a reverse-biased abrupt junction of similar dopings."""
    width = depletion_width(acceptors, donors, voltage, material)
    for doping in (acceptors, donors):
        bending = material.thermal_voltage * (np.log(doping / material.intrinsic_density) - 1)
        width = width - np.sqrt(2 * material.permittivity * bending / (CHARGE * doping))
    return width


def generation_current(
    width: Values, electron_lifetime: Values, hole_lifetime: Values, material: Semiconductor = SILICON
) -> Values:
    """The current that mid-gap traps generate in a depleted `width`: q n_i W_g / (tau_n + tau_p)."""
    return CHARGE * material.intrinsic_density * width / (electron_lifetime + hole_lifetime)


def recombination_field(doping: Values, voltage: Values, material: Semiconductor = SILICON) -> Values:
    """The field where n = p in a forward-biased abrupt junction. `doping` is that of the lighter side."""
    bending = material.thermal_voltage * (np.log(doping / material.intrinsic_density) - 1) - voltage / 2
    return np.sqrt(2 * CHARGE * doping * bending / material.permittivity)


def recombination_current(
    voltage: Values, field: Values, electron_lifetime: Values, hole_lifetime: Values, material: Semiconductor = SILICON
) -> Values:
    """The depletion layer's recombination current: (pi / 2) (V_T / E_0) q n_i exp(V / 2 V_T) / sqrt(tau_n tau_p)."""
    density = material.intrinsic_density * np.exp(voltage / (2 * material.thermal_voltage))
    return np.pi / 2 * material.thermal_voltage / field * CHARGE * density / np.sqrt(electron_lifetime * hole_lifetime)


def high_injection_current(side: NeutralRegion, voltage: Values, material: Semiconductor = SILICON) -> Values:
    """The current of a short side in high injection: q (2 D) n_i exp(V / 2 V_T) / w."""
    density = material.intrinsic_density * np.exp(voltage / (2 * material.thermal_voltage))
    return 2 * CHARGE * side.diffusivity * density / side.width


def diffusion_admittance(
    current: Values, frequency: Values, lifetime: Values, material: Semiconductor = SILICON
) -> Values:
    """The complex admittance of a long diode: (J / V_T) sqrt(1 + j omega tau)."""
    return current / material.thermal_voltage * np.sqrt(1 + 2j * np.pi * frequency * lifetime)


def diode_storage_time(forward: Values, reverse: Values, lifetime: Values) -> Values:
    """The storage time of a long diode, from erf sqrt(t_s / tau) = I_F / (I_F + I_R). The currents are magnitudes."""
    return lifetime * erfinv(forward / (forward + reverse)) ** 2
