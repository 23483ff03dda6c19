"""A sweep of V_CE: the Early voltage, and the knee of saturation."""

from __future__ import annotations

import math

import numpy as np

from tcad.figures.curve import Curve, Sheet, Unsupported
from tcad.figures.interpolation import bisect, fit_line
from tcad.results.model import Array

NAMES = ("early_voltage", "early_window", "vce_offset", "vce_sat")

_EARLY_DRIFT = 0.04  # per volt: past the knee, this much of a rise may be base narrowing and not saturation
_WIDEST_STEP = 0.15  # V, for the knee to be resolved


def output_curve(curve: Curve) -> tuple[Array, Array, Array]:
    """V_CE, V_BE and I_C with the signs of an NPN."""
    sign = curve.device.transistor_sign
    vce, vbe = (sign * curve.voltage(contact, "emitter") for contact in ("collector", "base"))
    return vce, vbe, sign * curve.current("collector")


def output_figures(curve: Curve, sheet: Sheet) -> None:
    vce, _, ic = output_curve(curve)
    vce, vbe, ic = output_curve(curve.select(sheet.choose("order", curve.rising(vce, ic))))
    sheet.require(len(vce) >= 2, "the sweep has fewer than two collector voltages")
    vt, window = curve.thermal_voltage, curve.analysis.options.get("window")

    with sheet.attempt("vce_offset"):
        crosses = ic[0] <= 0 < ic.max()
        sheet.require(crosses, "the collector current does not pass through zero: start the sweep at 0 V")
        sheet.put("vce_offset", _voltage_at(0.0, ic, vce, vbe, vt), vt)

    if window is not None:
        with sheet.attempt("early_voltage", "early_window"):
            low, high = sorted(abs(edge) for edge in window)
            inside = sheet.choose("window", np.flatnonzero((vce > low - 1e-9) & (vce < high + 1e-9)))
            sheet.require(len(inside) >= 2, f"the window, {low:g} to {high:g} V, holds fewer than two points")
            _early(vce[inside], ic[inside], sheet)

    fixed_emitter_current = curve.analysis.drives["emitter"] in ("current", "open")
    sheet.require(not fixed_emitter_current, "the emitter's current is fixed: this is no common-emitter curve")
    active = _active_region(vce, vbe, ic, vt, sheet)
    if window is None:
        with sheet.attempt("early_voltage", "early_window"):
            _early(vce[active], ic[active], sheet)

    slope, intercept = fit_line(vce[active], ic[active])
    share = ic / (intercept + slope * vce)
    sheet.require(share[0] < 0.9, "the sweep starts above the knee of saturation: start it at 0 V")
    sheet.put("vce_sat", _voltage_at(0.9, share, vce, vbe, vt), vt)
    above = np.argmax(share > 0.9)
    if vce[above] - vce[above - 1] > max(_WIDEST_STEP, vce[above - 1] / 2):
        sheet.notes["vce_sat"] = "rough, because the sweep's step is wider than the knee"


def _active_region(vce: Array, vbe: Array, ic: Array, vt: float, sheet: Sheet) -> Array:
    """The points of the forward-active region.

    Base narrowing slows as V_CE rises, so the region ends where the slope is least: beyond, avalanche bends the curve
    up. It starts where the slope is twice that, which leaves out saturation and quasi-saturation.
    """
    slopes = np.diff(ic) / np.diff(vce)
    candidates = (vce[:-1] >= np.maximum(vbe[:-1], 8 * vt)) & (ic[:-1] > 0)
    if not candidates.any():  # a short sweep: 12 kT/q short of V_BE, the collector injects nothing that matters
        candidates = (vce[:-1] > 12 * vt) & (ic[:-1] > 0)
    missing = "the sweep does not reach the forward-active region, clear of saturation and avalanche"
    sheet.require(candidates.any(), missing)
    last = int(np.argmin(np.where(candidates, slopes, np.inf)))
    outside = np.flatnonzero(~(candidates & (slopes <= slopes[last] + abs(slopes[last])))[:last])
    active = sheet.choose("active", np.arange(outside[-1] + 1 if len(outside) else 0, last + 2))
    slope, intercept = fit_line(vce[active], ic[active])
    # A line that doubles its intercept within a few volts is a resistor's, not a current source's.
    sheet.require(intercept > abs(slope) * 3.0, f"{missing}: the current never levels off")
    return active


def _early(vce: Array, ic: Array, sheet: Sheet) -> None:
    slope, intercept = fit_line(vce, ic)
    sheet.values["early_window"] = sheet.choose("early_window", [float(vce[0]), float(vce[-1])])
    sheet.require(slope * (vce[-1] - vce[0]) > 1e-10 * abs(ic[0]), "the collector current does not rise with V_CE")
    sheet.put("early_voltage", intercept / slope, vce[-1])


def _voltage_at(level: float, current: Array, vce: Array, vbe: Array, vt: float) -> float:
    """V_CE where `current` first rises through `level`.

    The knee is a few kT/q wide, often less than one step. By Ebers and Moll exp(V_BE / V_T) and exp(V_BC / V_T) are
    both linear in the current there, so those are what is interpolated. Resistance softens the second exponential;
    a third point says by how much.
    """
    rises = np.flatnonzero((current[:-1] <= level) & (current[1:] > level))
    if not len(rises):
        raise Unsupported("the collector current does not reach this level")
    k, vbc = int(rises[0]), vbe - vce
    share = float((level - current[k]) / (current[k + 1] - current[k]))
    first = min(k, len(vce) - 3)
    rate = _rate(vbc[first : first + 3], current[first : first + 3], 1 / vt) if first >= 0 else 1 / vt
    voltage = _between(vbe[k], vbe[k + 1], share, 1 / vt) - _between(vbc[k], vbc[k + 1], share, rate)
    return min(max(voltage, vce[k]), vce[k + 1])


def _rate(vbc: Array, current: Array, ideal: float) -> float:
    """The r, up to `ideal`, for which exp(r V_BC) is linear in the current over three points."""
    (first_drop, second_drop), (first_rise, second_rise) = (-np.diff(vbc)).tolist(), np.diff(current).tolist()
    second_rise -= _EARLY_DRIFT * first_rise * second_drop
    if min(first_drop, second_drop, first_rise, second_rise) <= 0:
        return ideal

    def mismatch(rate: float) -> float:
        first, second = -math.expm1(-rate * first_drop), -math.exp(-rate * first_drop) * math.expm1(-rate * second_drop)
        return first * second_rise - second * first_rise

    return bisect(mismatch, 1e-4 * ideal, ideal, falling=False)


def _between(start: float, end: float, share: float, rate: float) -> float:
    """The voltage whose exp(rate V) lies `share` of the way from that of `start` to that of `end`."""
    return float(np.logaddexp(np.log1p(-share) + rate * start, np.log(share) + rate * end)) / rate
