"""The figures of a transistor that has a base resistance."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from tcad.figures.curve import Curve
from tcad.figures.formatting import format_quantity
from tcad.figures.laws.admittances import unilateral_gain
from tcad.figures.laws.peaks import BiasPeak
from tcad.figures.sheet import Sheet
from tcad.results.model import Array

NAMES = ("f_max", "base_resistance")

_MOST_LAG = 0.3  # of the stripe's RC; its resistance falls by about the square of this over 10
_MOST_TRIALS, _PRECISION = 14, 2e-3  # in ln U; the last step then leaves far less
_MOST_STEP = math.log(3)


def unity_gain(two_port: Callable[[float], Any], guess: float) -> float:
    """The frequency at which Mason's unilateral gain U falls through 1, or NaN. `two_port` gives the 2 x 2 admittances.

    U falls as about 1 / f^2, so the search is by secants in the logarithms.
    """
    place, slope, low, high = math.log(guess), -2.0, -math.inf, math.inf
    before: tuple[float, float] | None = None
    for _ in range(_MOST_TRIALS):
        (y11, y12), (y21, y22) = two_port(math.exp(place))
        power = unilateral_gain(y11, y12, y21, y22)
        gain = math.log(power + 1e-300) if power >= 0 else 2 * _MOST_STEP  # else it has no limit
        if before and (secant := (gain - before[1]) / (place - before[0])) < -0.2:
            slope = secant
        if abs(gain) < _PRECISION:
            return math.exp(place - gain / slope)
        low, high = (place, high) if gain > 0 else (low, place)
        before, place = (place, gain), place + min(max(-gain / slope, -_MOST_STEP), _MOST_STEP)
        if not low < place < high:
            place = (low + high) / 2
    return math.nan


def power_gain_figures(curve: Curve, bias: Array, unit: Array, sheet: Sheet) -> None:
    """Record f_max and the base resistance. `bias` rises along the curve, and `unit` is its natural step."""
    with sheet.attempt("base_resistance"):
        _base_resistance(curve, sheet)
    with sheet.attempt("f_max"):
        known = sheet.choose("has f_max", np.isfinite(curve["f_max"]))
        sheet.require(known.any(), "the transistor has no gain in power at any bias point")
        peak = BiasPeak.find("f_max", bias[known], unit[known], np.log(curve["f_max"][known]), 2, sheet)
        sheet.put("f_max", np.exp(peak.log_height), span=peak.span)
        peak.note_if_at_end("it", ("f_max",), sheet)


def _base_resistance(curve: Curve, sheet: Sheet) -> None:
    """Record the base resistance. A fast signal crowds to the stripe's edge, so this may ask for a lower frequency."""
    current = abs(curve.current("collector"))
    k, frequency = sheet.choose("lowest current", int(np.argmin(current))), curve.data["frequency"]
    resistance = curve["r_b"][k]
    in_stripe = resistance - curve.device.contact_resistances.get("base", 0.0)
    lag = abs(in_stripe * curve.admittance("base", "base")[k, np.argmin(frequency)].imag)
    if lag > _MOST_LAG / 3 and frequency.min() > 1e-6 * curve.analysis.data["frequency"].min():
        sheet.wants.frequencies_at([frequency.min() * _MOST_LAG / 30 / lag])
    sheet.require(lag < _MOST_LAG, "the frequency is so high that the signal crowds to the stripe's edge")
    sheet.require(resistance > 0, "the base draws no signal current at this bias")
    sheet.put("base_resistance", resistance)
    sheet["base_resistance"].note = f"at {format_quantity(current[k], 'A', digits=2)}"
