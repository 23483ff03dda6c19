"""The point of a curve at which profiles and budgets are shown, unless the user chooses one."""

from __future__ import annotations

import numpy as np

from tcad.figures.curve import Curve
from tcad.figures.extraction import curve_figures, kind_of
from tcad.results import AnalysisResult, DeviceSummary
from tcad.results.model import Array

_PEAK_CURRENTS = ("ic_at_ft_max", "ic_at_beta_max")


def scores_of(analysis: AnalysisResult, device: DeviceSummary, row: int) -> Array:
    """A score for each point of one curve, highest at the most informative. All are equal if none stands out."""
    converged = analysis.data["converged"]
    curve = Curve(analysis, device, analysis.data, row, np.arange(converged.shape[-1]))
    kind = kind_of(analysis, device)
    with np.errstate(all="ignore"):
        if kind in ("gummel", "cut_off"):
            return _nearness_to_peak(curve, kind)
        if kind == "diode" and len(curve) > 2:
            return _steepness(curve)
        if analysis.type == "transient" and np.ndim(analysis.data.get("hole_density", 0)) == 2:
            return _stored_charge(curve)
    return np.zeros(len(curve))


def _nearness_to_peak(curve: Curve, kind: str) -> Array:
    figures, ic = curve_figures(curve.analysis, curve.device)[curve.row], curve.current("collector")
    for name in _PEAK_CURRENTS:
        if name in figures:
            return -abs(np.log(curve.device.transistor_sign * ic / figures[name][0]))
    if kind == "cut_off":
        return np.zeros(len(curve))
    gain = ic / curve.current("base")
    return -abs(gain - figures["beta_max"][0]) if "beta_max" in figures else gain  # leakage gives the gain a pole


def _steepness(curve: Curve) -> Array:
    """The slope d ln I / dV of a forward-biased diode, which is highest where the diode is most ideal."""
    anode, cathode = curve.device.diode_terminals or ("", "")
    voltage = curve.voltage(anode, cathode)
    slope = np.gradient(np.log(curve.current(anode))) / np.gradient(voltage)
    return np.where(voltage > 4 * curve.thermal_voltage, slope, np.nan)


def _stored_charge(curve: Curve) -> Array:
    """The stored minority charge, clipped just below its peak so that a plateau's end, before turn-off, is chosen."""
    stored = np.trapezoid(np.minimum(curve["electron_density"], curve["hole_density"]), curve.data["x"])
    return np.minimum(stored, 0.999 * np.nanmax(stored))
