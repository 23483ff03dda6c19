"""The part of a base current that recombines in the emitter junction."""

from __future__ import annotations

import numpy as np

from tcad.figures.interpolation import fit_line, midpoints
from tcad.figures.laws.exponential import LEAST_BIAS, Law
from tcad.figures.sheet import Sheet
from tcad.results.model import Array

_LEAST_STEPS = 8


def put_recombination(vbe: Array, ib: Array, ic: Array, vt: float, sheet: Sheet) -> None:
    """Fit I_B = I_C / BF + ISE exp(V_BE / NE V_T) to the steps between points, in which leakage cancels."""
    absent = "recombination nowhere carries half of the base current: sweep from a lower voltage"
    widths, middle, ib_steps, ic_steps = np.diff(vbe), midpoints(vbe), np.diff(ib), np.diff(ic)
    steepness = ib_steps / (widths / vt * np.abs(midpoints(ib)))
    exponential = steepness > 0.1  # and not the drift of a leakage
    ratios = np.where(exponential & (ic_steps > 0), ib_steps / ic_steps, np.inf)
    best = sheet.choose("most ideal", int(np.argmin(ratios)))
    share = np.where(exponential, np.minimum(1 - ratios[best] * ic_steps / ib_steps, 1), 0)[:best]
    weights = widths[:best] * np.maximum(share - 0.2, 0) ** 2 * np.minimum(middle[:best] / (LEAST_BIAS * vt) - 1, 1)
    weights *= np.clip(10 * steepness[:best] - 1, 0, 1)
    used = sheet.choose("recombining", np.flatnonzero(weights > 0))
    if 0 < len(used) < _LEAST_STEPS:
        low, high = vbe[used[0]], vbe[used[-1] + 1]
        step = max((high - low) / _LEAST_STEPS, vt / 5)
        sheet.wants.at(np.arange(low, high, step), step / 2)
    # With NE = 2, half the current makes a third of a step.
    sheet.require(len(used) >= 2 and share.max() > 1 / 3, absent)
    weights, v = sheet.choose("recombination weights", weights[used]), middle[used]

    inverse_gain, slope = ratios[best], 0.5 / vt
    base_steps, collector_steps, half_widths = ib_steps[used], ic_steps[used], widths[used] / 2
    for _ in range(5):  # the fit improves BF, and BF the fit
        log_excess = np.log((base_steps - inverse_gain * collector_steps) / (2 * np.sinh(slope * half_widths)))
        slope, intercept = fit_line(v, log_excess, weights)
        at_best = 2 * np.sinh(slope * widths[best] / 2) * np.exp(intercept + slope * middle[best])
        inverse_gain = max(ib_steps[best] - at_best, 0) / ic_steps[best]

    def law_of(slope: float, intercept: float) -> Law:
        return Law(np.exp(intercept), 1 / (slope * vt), slope * v[-1])

    lower = np.clip((weights.sum() / 2 - np.cumsum(weights)) / weights + 1, 0, 1)
    halves = [] if sheet.is_check or len(used) < 4 else [lower, 1 - lower]
    others = [law_of(*fit_line(v, log_excess, weights * half)) for half in halves]
    law = law_of(slope, intercept)
    sheet.require(
        0.2 < slope * vt < 1 and law.is_near(others, 3), "the excess base current follows no one exponential law"
    )
    law.put(sheet, ("ise", "ne"), others, (v[0], v[-1]))
