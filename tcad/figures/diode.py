"""A diode's forward curve, and the exponential law that it shares with a transistor."""

from __future__ import annotations

import numpy as np

from tcad.figures.curve import Curve, Sheet
from tcad.figures.interpolation import midpoints
from tcad.results.model import Array

NAMES = ("saturation_current", "ideality", "series_resistance")

_IDEALITY_BAND = 0.003  # intervals this close in ideality to the best one share the fit


def diode_figures(curve: Curve, sheet: Sheet) -> None:
    terminals = curve.device.diode_terminals
    assert terminals is not None
    anode, cathode = terminals
    v, i, vt = curve.voltage(anode, cathode), curve.current(anode), curve.thermal_voltage
    order = curve.rising(v, i)
    order = sheet.choose("forward", order[(v[order] > 2 * vt) & (i[order] > 0)])
    sheet.require(len(order) >= 2, "the sweep has fewer than two points in forward bias")
    v, i = v[order], i[order]

    saturation, ideality, anchor = exponential_law(v, i, vt, sheet)
    sheet.require(0 < ideality < 2.5, "the current is nowhere exponential in the voltage: sweep from a lower voltage")
    sheet.put("saturation_current", saturation, intercept_scale(saturation, anchor / (ideality * vt)))
    sheet.put("ideality", ideality)

    # The voltage beyond the exponential law's, against current, over the last doubling of the current.
    excess = v - ideality * vt * np.log1p(i / saturation)
    rise = excess[-1] - np.interp(i[-1] / 2, i, excess)
    sheet.require(
        rise > vt / 2 and i[0] < i[-1] / 2 and i[-1] == i.max(),
        "the sweep ends before the ohmic drop shows: sweep to a higher current",
    )
    sheet.put("series_resistance", rise / (i[-1] / 2))


def exponential_law(v: Array, i: Array, vt: float, sheet: Sheet) -> tuple[float, float, float]:
    """(I_s, n, V) of the tangent I = I_s exp(V / n V_T) at the voltage V where the curve is nearest to ideal.

    Neighbouring intervals are weighted by how nearly ideal they are, so that the result moves smoothly with the data.
    """
    log_i = np.log(i) - np.log(-np.expm1(-v / vt))  # takes out the -1 of the diode law
    widths = np.diff(v)
    slopes = vt * np.diff(log_i) / widths
    # Steeper than ideal is a current that changes sign, or a curve about to fold: no part of the law.
    usable = slopes < 1.05
    usable[1:] &= usable[:-1].copy()
    sheet.require(usable.any(), "the current rises faster than any diode law")
    # The weights are no choice to repeat: they move with the mesh, and that is part of its error.
    distance = np.where(sheet.choose("tangent", usable), np.abs(slopes - 1), np.inf)
    weights = widths * np.exp((distance.min() - distance) / _IDEALITY_BAND)
    used = weights > 0
    slope, anchor, log_anchor = (
        weights[used] @ values[used] / weights.sum() for values in (slopes, midpoints(v), midpoints(log_i))
    )
    return np.exp(log_anchor - slope * anchor / vt), 1 / slope, anchor


def intercept_scale(saturation: float, exponent: float) -> float:
    """The scale of a saturation current's error. In the cold the intercept is far away, and magnifies the slope's."""
    return saturation * max(1.0, exponent / 20)
