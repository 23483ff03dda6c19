"""How full the bands and the dopant levels are."""

import math
from typing import NamedTuple

import numpy as np

from tcad.kernels.elementary import clip, exp, log, power
from tcad.kernels.jit import kernel
from tcad.kernels.lanes import Lanes

SOMMERFELD = 0.75 * math.sqrt(math.pi)


@kernel
def degeneracy(eta: Lanes) -> tuple[Lanes, Lanes]:
    """ln(F_1/2(eta) / exp(eta)), and d ln F_1/2 / d eta. Bednarczyk and Bednarczyk (1978): within 0.4%."""
    eta = clip(eta, -100.0, 700.0)
    bump = 0.68 * exp(-0.17 * (eta + 1.0) * (eta + 1.0))
    cube = eta * eta * eta
    nu = cube * eta + 50.0 + 33.6 * eta * (1.0 - bump)
    nu_slope = 4.0 * cube + 33.6 * (1.0 - bump + 0.34 * eta * (eta + 1.0) * bump)
    blocking = SOMMERFELD * power(nu, -0.375) * exp(eta)
    return -log(1.0 + blocking), (1.0 + 0.375 * blocking * nu_slope / nu) / (1.0 + blocking)


def reduced_fermi_level(filling: Lanes) -> Lanes:
    """The eta at which `degeneracy`'s own F_1/2 equals `filling`."""
    eta = np.log(filling) + np.minimum(0.35 * filling, (SOMMERFELD * filling) ** (2 / 3))
    for _ in range(6):
        log_factor, gain = degeneracy(eta)
        eta = eta - (eta + log_factor - np.log(filling)) / gain
    return eta


@kernel
def occupancy(level: Lanes) -> tuple[Lanes, Lanes]:
    """1 / (1 + exp(-level)) and its derivative."""
    odds = exp(clip(level, -600.0, 600.0))
    empty = 1.0 / (1.0 + odds)
    return odds * empty, odds * empty * empty


class Dopant(NamedTuple):
    """A dopant level that fades as the impurity band forms, after Altermatt et al. (2006). The default is fixed."""

    energy: float  # eV from the band edge
    degeneracy: float
    screening_doping: float = math.inf
    screening_exponent: float = 1.0
    metallic_doping: float = math.inf
    metallic_exponent: float = 1.0

    def depth(self, doping: Lanes) -> Lanes:
        return self.energy / (1 + (doping / self.screening_doping) ** self.screening_exponent)

    def binding_share(self, doping: Lanes) -> Lanes:
        """The share of the atoms that can hold a carrier."""
        return 1 / (1 + (doping / self.metallic_doping) ** self.metallic_exponent)
