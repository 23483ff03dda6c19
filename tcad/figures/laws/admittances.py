"""Quantities that are read from the admittances of a device or of a model card. Each takes numbers or arrays."""

from __future__ import annotations

import math
from typing import Any


def capacitance_of(y: Any, frequency: Any) -> Any:
    """The capacitance that, in parallel with a conductance, has this admittance."""
    return y.imag / (2 * math.pi * frequency)


def resistance_of(y: Any) -> Any:
    """The resistance that, in series with a reactance, has this admittance."""
    return (1 / y).real


def transit_frequency(y11: Any, y21: Any, frequency: Any) -> Any:
    """f_T, extrapolated from a frequency far below it."""
    return frequency / (y11 / y21).imag


def unilateral_gain(y11: Any, y12: Any, y21: Any, y22: Any) -> Any:
    """Mason's U. It is negative if the two-port's gain has no limit."""
    return abs(y21 - y12) ** 2 / (4 * (y11.real * y22.real - y12.real * y21.real) + 1e-300)
