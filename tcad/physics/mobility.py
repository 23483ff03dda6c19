"""Mobility in cm^2/Vs. `carrier` is 0 for electrons and 1 for holes, and t is T / 300 K."""

import functools
import math
from typing import NamedTuple

import numpy as np

from tcad.kernels.elementary import maximum, rough_exp, rough_log
from tcad.kernels.jit import kernel
from tcad.kernels.lanes import Lanes, where

# lattice, its exponent, mu0, mu2, mu1, Pc, Cr, Cs, alpha, beta: arsenic for electrons, boron for holes
MASETTI = (
    (1417.0, 2.5, 52.2, 52.2, 43.4, 0.0, 9.68e16, 3.43e20, 0.680, 2.0),
    (470.5, 2.2, 44.9, 0.0, 29.0, 9.23e16, 2.23e17, 6.10e20, 0.719, 2.0),
)
ARORA = ((88.0, 1252.0, 2.33, 1.26e17), (54.3, 407.0, 2.23, 2.35e17))
# mu_max, mu_min, N_ref, alpha, theta, mass: phosphorus for electrons, boron for holes
KLAASSEN = ((1414.0, 68.5, 9.20e16, 0.711, 2.285, 1.0), (470.5, 44.9, 2.23e17, 0.719, 2.247, 1.258))
CLUSTERING = ((0.21, 4.0e20), (0.50, 7.2e20))
LEAST_REPULSION = 0.01  # the fit for G turns negative below about 70 K


def masetti(carrier: int, doping: Lanes, t: float) -> Lanes:
    """Masetti, Severi and Solmi (1983)."""
    lattice, theta, mu0, mu2, mu1, pc, cr, cs, alpha, beta = MASETTI[carrier]
    return (
        mu0 * np.exp(-pc / doping)
        + (lattice * t**-theta - mu2) / (1 + (doping / cr) ** alpha)
        - mu1 / (1 + (cs / doping) ** beta)
    )


def arora(carrier: int, doping: Lanes, t: float) -> Lanes:
    """Arora, Hauser and Roulston (1982)."""
    least, span, theta, reference = ARORA[carrier]
    return least * t**-0.57 + span * t**-theta / (1 + (doping / (reference * t**2.4)) ** (0.88 * t**-0.146))


DOPING_MOBILITY = {"masetti": masetti, "arora": arora}


class CaugheyThomas(NamedTuple):
    """The doping law of the materials other than silicon."""

    greatest: float
    least: float
    reference: float
    exponent: float
    lattice_exponent: float
    reference_exponent: float = 0.0

    def at(self, doping: Lanes, t: float) -> Lanes:
        scattering = (doping / (self.reference * t**self.reference_exponent)) ** self.exponent
        return self.least + (self.greatest * t**-self.lattice_exponent - self.least) / (1 + scattering)


class Klaassen(NamedTuple):
    """The constants of Klaassen's unified model (1992) for one carrier at one temperature."""

    lattice: float
    impurity: float
    carrier: float
    exponent: float
    wavelength_screening: float
    carrier_screening: float
    high_scale: float
    low_scale: float
    least_screening: float  # below this P, G stays at its minimum
    least_repulsion: float
    mass_ratio: float


@functools.lru_cache(maxsize=32)
def klaassen_constants(carrier: int, t: float) -> Klaassen:
    greatest, least, reference, alpha, theta, mass = KLAASSEN[carrier]
    constants = Klaassen(
        lattice=greatest * t**-theta,
        impurity=greatest**2 / (greatest - least) * t ** (3 * alpha - 1.5) * reference**alpha,
        carrier=greatest * least / (greatest - least) * t**-0.5,
        exponent=alpha,
        wavelength_screening=2.459 / 3.97e13 / t**2,
        carrier_screening=3.828 / (1.36e20 * mass) / t**2,
        high_scale=(t / mass) ** 0.28227,
        low_scale=(mass / t) ** (-0.72169 * 1.80618),
        least_screening=0.0,
        least_repulsion=0.0,
        mass_ratio=mass / KLAASSEN[1 - carrier][5],
    )
    valley = _least_repulsion_at(constants)
    least_repulsion = float(_repulsion(valley, math.log(valley), constants)[0])
    return constants._replace(least_screening=valley, least_repulsion=least_repulsion)


def _least_repulsion_at(k: Klaassen) -> float:
    """The P at which the two terms of dG / d ln P cancel. The log of their ratio is nearly linear in ln P."""
    scale = 0.19778 * 0.89233 * k.high_scale / (1.80618 * 0.005978 * k.low_scale)
    screening = 0.3
    for _ in range(5):
        base = 0.41372 + screening * k.high_scale
        ratio = scale * screening**2.80618 * base**-1.19778
        screening *= ratio ** (-1 / (2.80618 - 1.19778 * (base - 0.41372) / base))
    return screening


def clustered(carrier: int, dopants: Lanes) -> Lanes:
    """The scattering centres that this carrier's own dopant makes; they cluster above 1e20 cm^-3."""
    floor, reference = CLUSTERING[carrier]
    return dopants * (1 + dopants**2 / (floor * dopants**2 + reference**2))


@kernel
def _repulsion(screening: Lanes, log_screening: Lanes, k: Klaassen) -> tuple[Lanes, Lanes]:
    """Klaassen's G, the scattering of a repulsive centre relative to an attractive one, and dG / d ln P."""
    base = 0.41372 + screening * k.high_scale
    high = 0.89233 * rough_exp(-0.19778 * rough_log(base))
    low = 0.005978 * k.low_scale * rough_exp(-1.80618 * log_screening)
    return 1.0 - high + low, 0.19778 * high * (base - 0.41372) / base - 1.80618 * low


@kernel
def klaassen(own: Lanes, other: Lanes, attracting: Lanes, repelling: Lanes, k: Klaassen) -> tuple[Lanes, Lanes, Lanes]:
    """Mobility, and its derivatives by the carrier's own density and by the other's."""
    centres = attracting + repelling + other + 1.0
    log_centres = rough_log(centres)
    by_wavelength = k.wavelength_screening * rough_exp(log_centres * (2 / 3))
    screening = 1.0 / (by_wavelength + k.carrier_screening * (own + other))
    log_screening = rough_log(screening)

    repulsion, repulsion_slope = _repulsion(screening, log_screening, k)
    flat = screening < k.least_screening
    repulsion = where(flat, k.least_repulsion, repulsion)
    repulsion_slope = where(flat, 0.0, where(repulsion < LEAST_REPULSION, 0.0, repulsion_slope))
    scaled = rough_exp(0.6478 * log_screening)
    divisor = 1.0 / (0.7643 * scaled + 2.2999 + 6.5502 * k.mass_ratio)
    mobile = (scaled + 2.3670 - 0.8552 * k.mass_ratio) * divisor  # 1 / F: a moving centre against a fixed one
    effective = attracting + maximum(repulsion, LEAST_REPULSION) * repelling + mobile * other
    by_screening = repulsion_slope * repelling + 0.6478 * scaled * (1.0 - 0.7643 * mobile) * divisor * other

    impurity = k.impurity * rough_exp((1.0 - k.exponent) * log_centres)
    per_strength = 1.0 / (impurity + k.carrier * (own + other))
    scattering = effective * per_strength
    mobility = 1.0 / (1.0 / k.lattice + scattering)
    per_carrier = -by_screening * screening * k.carrier_screening - scattering * k.carrier
    per_centre = -by_screening * screening * by_wavelength * (2 / 3) - scattering * (1.0 - k.exponent) * impurity
    scale = -mobility * mobility * per_strength
    return mobility, scale * per_carrier, scale * (per_carrier + mobile + per_centre / centres)


@kernel
def canali(load: Lanes, exponent: Lanes) -> tuple[Lanes, Lanes]:
    """mu(F) / mu(0) at load = mu(0) F / v_sat, and minus its logarithmic derivative. Canali et al. (1975)."""
    strength = rough_exp(maximum(exponent * rough_log(load + 1e-100), -600.0))
    return rough_exp(rough_log(1.0 + strength) * (-1.0 / exponent)), strength / (1.0 + strength)
