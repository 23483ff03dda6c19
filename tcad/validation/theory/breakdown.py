"""Avalanche, tunnelling and punch-through of abrupt junctions. Here a `reverse` voltage is a magnitude."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq

from tcad.constants import BOLTZMANN, CHARGE
from tcad.validation.theory.junctions import built_in_voltage, depletion_depth, peak_field
from tcad.validation.theory.material import SILICON, Semiconductor, Values

Coefficients = Callable[[Values], tuple[Values, Values]]  # the electrons' and the holes', at a field


def ionization_coefficients(field: Values, temperature: float = 300.0) -> tuple[Values, Values]:
    """Silicon's electron and hole ionisation coefficients in 1/cm, by van Overstraeten and de Man (1970).

    They depend on temperature through the optical phonons' occupation.
    """
    phonons = np.tanh(0.063 / (2 * BOLTZMANN * 300)) / np.tanh(0.063 / (2 * BOLTZMANN * temperature))
    inverse = phonons / np.maximum(field, 1.0)
    holes = np.minimum(1.582e6 * np.exp(-2.036e6 * inverse), 6.71e5 * np.exp(-1.693e6 * inverse))
    return phonons * 7.03e5 * np.exp(-1.231e6 * inverse), phonons * holes


def _field_profile(acceptors: float, donors: float, reverse: Values, material: Semiconductor) -> tuple[Values, Values]:
    """Depths and fields along a new last axis, from the p side's edge to the n side's."""
    share, voltage = np.linspace(-1, 1, 801), -np.asarray(reverse)[..., None]
    n_side = depletion_depth(donors, acceptors, voltage, material)
    x = share * n_side * np.where(share < 0, donors / acceptors, 1.0)
    return x, (1 - abs(share)) * peak_field(acceptors, donors, voltage, material)


def ionization_along(
    x: Values, field: Values, material: Semiconductor, coefficients: Coefficients | None = None
) -> tuple[Values, Values]:
    """1 - 1/M for a pair made at the p side's edge, and the M of a pair made at each depth over that M."""
    electrons, holes = coefficients(field) if coefficients else ionization_coefficients(field, material.temperature)
    weight = np.exp(-cumulative_trapezoid(electrons - holes, x, initial=0))
    return np.trapezoid(electrons * weight, x), weight


def ionization_integral(acceptors: float, donors: float, reverse: Values, material: Semiconductor = SILICON) -> Values:
    """The ionisation integral, 1 - 1/M, for electrons that enter from the p side of a silicon junction."""
    return ionization_along(*_field_profile(acceptors, donors, reverse, material), material)[0]


def avalanche_voltage(
    acceptors: float,
    donors: float,
    alpha: float = 1.0,
    material: Semiconductor = SILICON,
    *,
    coefficients: Coefficients | None = None,
) -> float:
    """The reverse voltage at which M is infinite or, given a transistor's `alpha` below 1, at which alpha M = 1."""
    target = 1 - alpha if alpha < 1 else 1.0

    def excess(reverse: float) -> float:
        return float(
            ionization_along(*_field_profile(acceptors, donors, reverse, material), material, coefficients)[0] - target
        )

    high = 1.0
    while excess(high) < 0:
        high *= 1.5
    return float(brentq(excess, 0.0, high))


def felt_field(field: Values, slope: Values, x: Values, length: float) -> Values:
    """The effective field F* of non-local avalanche, where the true field F starts at `field` and falls by `slope`.

    It solves lambda dF*/dx = F - F* from F* = 0, with `length` as lambda.
    """
    return (field + slope * length) * -np.expm1(-x / length) - slope * x


def miller_multiplication(reverse: Values, breakdown: Values, exponent: Values) -> Values:
    """The multiplication factor by Miller's fit: M = 1 / (1 - (V / BV)^m)."""
    return 1 / (1 - (reverse / breakdown) ** exponent)


def open_base_breakdown(breakdown: Values, beta: Values, exponent: Values) -> Values:
    """The open-base breakdown voltage by Miller's fit: BV_CEO = BV_CBO / (1 + beta)^(1/m)."""
    return breakdown / (1 + beta) ** (1 / exponent)


def reach_through_breakdown(breakdown: Values, share: Values) -> Values:
    """The breakdown voltage BV s (2 - s) of an epitaxy that has the share s < 1 of the depletion width at BV."""
    return breakdown * share * (2 - share)


def punch_through_voltage(base: Values, collector: Values, width: Values, material: Semiconductor = SILICON) -> Values:
    """The punch-through voltage, q N_B W^2 (1 + N_B / N_C) / (2 eps) - V_bi.

    W runs from the emitter's depletion edge to the collector.
    """
    drop = CHARGE * base * width**2 * (1 + base / collector) / (2 * material.permittivity)
    return drop - built_in_voltage(base, collector, material)


def tunneling_rate(field: Values, gap_ratio: float = 1.0) -> Values:
    """The tunnelling rate in silicon, in pairs per cm^3 and second, by Hurkx, Klaassen and Knuvers (1992).

    `gap_ratio` is E_g / E_g(300 K).
    """
    return 4e14 * field**2.5 * np.exp(-1.9e7 * gap_ratio**1.5 / np.maximum(field, 1.0))


def tunneling_current(acceptors: float, donors: float, reverse: Values, material: Semiconductor = SILICON) -> Values:
    """The tunnelling current: q times the integral of `tunneling_rate` across the junction."""
    x, field = _field_profile(acceptors, donors, reverse, material)
    return CHARGE * np.trapezoid(tunneling_rate(field), x)


def zener_voltage(
    acceptors: float, donors: float, current: float, gap_ratio: float = 1.0, material: Semiconductor = SILICON
) -> float:
    """The reverse voltage at which tunnelling, multiplied by avalanche, carries `current`.

    The rate is proportional to 2 N + 1, where N is the occupation of a phonon of 18.6 meV (216 K).
    """
    current *= np.tanh(108 / material.temperature) / np.tanh(108 / 300)

    def excess(reverse: float) -> float:
        x, field = _field_profile(acceptors, donors, reverse, material)
        integral, weight = ionization_along(x, field, material)
        return float(CHARGE * np.trapezoid(tunneling_rate(field, gap_ratio) * weight, x) - current * (1 - integral))

    return float(brentq(excess, 0.0, 1.01 * avalanche_voltage(acceptors, donors, material=material)))
