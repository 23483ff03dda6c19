"""A sweep of V_BE: the current gain's peak and roll-off, and Gummel and Poon's forward parameters."""

from __future__ import annotations

import math

import numpy as np

from tcad.figures.curve import Curve, Sheet, Unsupported
from tcad.figures.diode import exponential_law, intercept_scale
from tcad.figures.interpolation import Spline, fit_line, midpoints, peak_looseness
from tcad.results.model import Array

NAMES = ("beta_max", "ic_at_beta_max", "ic_rolloff", "ic_rolloff_low", "is", "nf", "ise", "ne")

# The largest |d ln(beta) / d ln(I_C)| that counts as a plateau, inside the sweep and at its end.
_FLAT_INSIDE, _FLAT_AT_END = 0.03, 0.003


def gummel_figures(curve: Curve, sheet: Sheet) -> None:
    sign, vt = curve.device.transistor_sign, curve.thermal_voltage
    vbe, ib, ic = (sign * x for x in (curve.voltage("base", "emitter"), *map(curve.current, ("base", "collector"))))
    order = curve.rising(vbe, ib if curve.analysis.swept == "base" else -sign * curve.current("emitter"))
    order = sheet.choose("forward", order[vbe[order] > 2 * vt])
    sheet.require(len(order) >= 2, "the sweep has fewer than two points with the emitter junction in forward bias")
    vbe, ib, ic = vbe[order], ib[order], ic[order]
    with sheet.attempt(*NAMES[:4]):
        _gain(vbe, ib, ic, sheet)
    with sheet.attempt("is", "nf"):
        _transport(vbe, ic, vt, sheet)
    with sheet.attempt("ise", "ne"):
        _recombination(vbe, ib, ic, vt, sheet)


def _gain(vbe: Array, ib: Array, ic: Array, sheet: Sheet) -> None:
    # Where leakage or avalanche reverses I_B the gain has a pole, so only one unbroken stretch can be used.
    positive = np.flatnonzero((ib > 0) & (ic > 0))
    stretch = sheet.choose("gain", max(np.split(positive, np.flatnonzero(np.diff(positive) > 1) + 1), key=len))
    sheet.require(len(stretch) >= 3, "fewer than three points have forward base and collector currents")
    log_ic = np.log(ic[stretch])
    log_beta = log_ic - np.log(ib[stretch])
    gain, current = Spline(vbe[stretch], log_beta), Spline(vbe[stretch], log_ic)

    inner = log_beta[1:-1]
    peaks = 1 + np.flatnonzero((inner > log_beta[:-2]) & (inner >= log_beta[2:]))
    k = sheet.choose("peak", int(peaks[np.argmax(log_beta[peaks])]) if len(peaks) else None)
    if k is None:
        k, top = _plateau(log_ic, log_beta, sheet)
        sheet.put("beta_max", np.exp(top))
        sheet.notes["beta_max"] = sheet.notes["ic_at_beta_max"] = "beta has a plateau and no peak"
    else:
        at, top = gain.peak(k)
        sheet.put("beta_max", np.exp(top))
        at_peak = np.exp(current(at))
        sheet.put("ic_at_beta_max", at_peak, at_peak * peak_looseness(log_ic, log_beta, k))

    for name, step, side in (("ic_rolloff", 1, "higher"), ("ic_rolloff_low", -1, "lower")):
        with sheet.attempt(name):
            half = gain.crossing(top - math.log(2), k, step)
            if half is None:
                raise Unsupported(f"beta does not fall to half its peak at the sweep's {side} currents")
            sheet.put(name, np.exp(current(half)))


def _plateau(log_ic: Array, log_beta: Array, sheet: Sheet) -> tuple[int, float]:
    """The flattest interval of a gain that has no peak: an ideal transistor's, or one whose leakage hides the peak."""
    slopes = np.diff(log_beta) / np.abs(np.diff(log_ic))
    k = sheet.choose("plateau", int(np.argmin(np.nan_to_num(np.abs(slopes), nan=np.inf))))
    trend = "is still rising at the sweep's end" if slopes[-1] > 0 else "falls all along the sweep"
    flat = _FLAT_INSIDE if 0 < k < len(slopes) - 1 and slopes[-1] < 0 else _FLAT_AT_END
    sheet.require(sheet.choose("flat", abs(slopes[k]) < flat), sheet.choose("trend", f"beta {trend}: it has no peak"))
    return k, (log_beta[k] + log_beta[k + 1]) / 2


def _transport(vbe: Array, ic: Array, vt: float, sheet: Sheet) -> None:
    forward = sheet.choose("collecting", ic > 0)
    sheet.require(forward.sum() >= 2, "fewer than two points have a forward collector current")
    saturation, ideality, anchor = exponential_law(vbe[forward], ic[forward], vt, sheet)
    sheet.require(0 < ideality < 1.2, "the collector current has no ideal region, between leakage and high injection")
    sheet.put("is", saturation, intercept_scale(saturation, anchor / (ideality * vt)))
    sheet.put("nf", ideality)


def _recombination(vbe: Array, ib: Array, ic: Array, vt: float, sheet: Sheet) -> None:
    """Fit I_B = I_C / BF + ISE exp(V_BE / NE V_T) to the steps between points, in which leakage cancels."""
    absent = "recombination nowhere carries half of the base current: sweep from a lower voltage"
    widths, middle, ib_steps, ic_steps = np.diff(vbe), midpoints(vbe), np.diff(ib), np.diff(ic)
    exponential = ib_steps > 0.1 * np.minimum(widths / vt, 1) * np.abs(ib[1:])  # and not the drift of a leakage
    ratios = np.where(exponential & (ic_steps > 0), ib_steps / ic_steps, np.inf)
    best = sheet.choose("most ideal", int(np.argmin(ratios)))
    share = np.where(exponential, np.minimum(1 - ratios[best] * ic_steps / ib_steps, 1), 0)[:best]
    weights = widths[:best] * np.maximum(share - 0.2, 0) ** 2 * np.minimum(middle[:best] / (2 * vt) - 1, 1)
    used = sheet.choose("recombining", np.flatnonzero(weights > 0))
    # With NE = 2, half the current makes a third of a step.
    sheet.require(len(used) >= 2 and share.max() > 1 / 3, absent)
    weights = sheet.choose("recombination weights", weights[used])

    inverse_gain, slope, intercept = ratios[best], 0.5 / vt, 0.0
    for _ in range(5):  # the fit improves BF, and BF the fit
        excess = ib_steps[used] - inverse_gain * ic_steps[used]
        slope, intercept = fit_line(middle[used], np.log(excess / (2 * np.sinh(slope * widths[used] / 2))), weights)
        at_best = 2 * np.sinh(slope * widths[best] / 2) * np.exp(intercept + slope * middle[best])
        inverse_gain = max(ib_steps[best] - at_best, 0) / ic_steps[best]
    sheet.require(0.2 < slope * vt < 1, "the excess base current does not follow an exponential law")
    ise = np.exp(intercept)
    sheet.put("ise", ise, intercept_scale(ise, slope * middle[used[-1]]))
    sheet.put("ne", 1 / (slope * vt))
