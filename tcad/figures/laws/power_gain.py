"""The figures of a transistor that has a base resistance."""

from __future__ import annotations

import numpy as np

from tcad.figures.curve import Curve
from tcad.figures.formatting import format_quantity
from tcad.figures.interpolation import Spline
from tcad.figures.sheet import Sheet
from tcad.results.model import Array

NAMES = ("f_max", "base_resistance")

_PEAK_STEP = 0.42  # of `unit`
_MOST_LAG = 0.3  # of the stripe's RC; its resistance falls by about the square of this over 10


def power_gain_figures(curve: Curve, bias: Array, unit: Array, sheet: Sheet) -> None:
    """Of points in rising `bias`, whose natural steps are `unit`."""
    with sheet.attempt("base_resistance"):
        _base_resistance(curve, sheet)
    with sheet.attempt("f_max"):
        known = sheet.choose("has f_max", np.isfinite(curve["f_max"]))
        sheet.require(known.any(), "the transistor has no gain in power at any bias point")
        bias, unit, log_f = bias[known], unit[known], np.log(curve["f_max"][known])
        k = sheet.choose("peak of f_max", int(np.argmax(log_f)))
        at, top = Spline(bias, log_f).peak(k)
        sheet.wants.around(at, _PEAK_STEP * unit[k], 2)
        sheet.put("f_max", np.exp(top), span=(at, at))
        if k in (0, len(bias) - 1):
            where = "there is one bias point" if len(bias) == 1 else "it is highest at an end of the sweep"
            sheet.notes["f_max"] = f"{where}: the device's own peak may be higher"


def _base_resistance(curve: Curve, sheet: Sheet) -> None:
    """Capacitance crowds a fast signal to the stripe's edge too, so the figure asks for a slow one."""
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
    sheet.notes["base_resistance"] = f"at {format_quantity(current[k], 'A', digits=2)}"
