"""Base resistance, crowding and curved junctions. A `reverse` voltage is a magnitude, and `order` is 1 for a cylinder
and 2 for a sphere."""

import math

import numpy as np
from scipy.optimize import brentq

from tcad.constants import CHARGE
from tcad.validation.theory.breakdown import ionization_along
from tcad.validation.theory.junctions import built_in_voltage
from tcad.validation.theory.material import SILICON, Semiconductor, Values


def base_resistance(sheet: Values, width: Values, length: Values, sides: int = 2) -> Values:
    """A stripe's base resistance at low current, in ohm: R_s b / (12 l) fed from both sides, R_s b / (3 l) from one."""
    return sheet * width / (3 * sides**2 * length)


def crowding_angle(
    current: float, sheet: float, reach: float, length: float, material: Semiconductor = SILICON
) -> float:
    """The z of z tan z = I R_s h / (2 V_T l), for a half stripe with the base current I in A.

    The current density goes as 1 / cos^2(z y / h), where y runs from the middle to the edge at h.
    """
    drop = current * sheet * reach / (2 * material.thermal_voltage * length)
    return float(brentq(lambda z: z * math.sin(z) - drop * math.cos(z), 0.0, math.pi / 2))


def _curved_field(
    acceptors: float, donors: float, radius: float, outer: float, order: int, material: Semiconductor
) -> tuple[Values, Values]:
    """Radii and fields through a depletion layer that ends at `outer`, around a p-type core of `radius`."""
    power = order + 1
    inner = (radius**power - donors / acceptors * (outer**power - radius**power)) ** (1 / power)
    r = np.concatenate([np.linspace(inner, radius, 200), np.geomspace(radius, outer, 800)[1:]])
    enclosed = np.where(r < radius, acceptors * (r**power - inner**power), donors * (outer**power - r**power))
    return r, CHARGE * enclosed / (power * r**order * material.permittivity)


def curved_depletion_radii(
    acceptors: float, donors: float, radius: float, reverse: float, order: int, material: Semiconductor = SILICON
) -> tuple[float, float]:
    """The two ends of the depletion layer of an abrupt junction around a heavily doped p-type core."""
    drop = built_in_voltage(acceptors, donors, material) - 2 * material.thermal_voltage + reverse

    def excess(outer: float) -> float:
        r, field = _curved_field(acceptors, donors, radius, outer, order, material)
        return float(np.trapezoid(field, r) - drop)

    outer = brentq(excess, radius * (1 + 1e-6), 0.999 * radius * (acceptors / donors) ** (1 / (order + 1)))
    return float(_curved_field(acceptors, donors, radius, outer, order, material)[0][0]), float(outer)


def cylinder_capacitance(inner: Values, outer: Values, material: Semiconductor = SILICON) -> Values:
    """The capacitance of a quarter cylinder, per cm of its length: (pi / 2) eps / ln(r_2 / r_1)."""
    return math.pi / 2 * material.permittivity / np.log(outer / inner)


def curved_avalanche_voltage(
    acceptors: float, donors: float, radius: float, order: int, material: Semiconductor = SILICON
) -> float:
    """The voltage at which the ionisation integral over the field of a cylinder or a sphere reaches 1."""

    def excess(outer: float) -> float:
        r, field = _curved_field(acceptors, donors, radius, outer, order, material)
        return float(ionization_along(r, field, material)[0] - 1)

    outer = 1.01 * radius
    while excess(outer) < 0:
        outer *= 1.2
    r, field = _curved_field(acceptors, donors, radius, brentq(excess, 1.001 * radius, outer), order, material)
    return float(np.trapezoid(field, r) - built_in_voltage(acceptors, donors, material))
