"""The part of a base current that recombines in the emitter junction."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from tcad.figures.arrays import diff, indices, midpoints
from tcad.figures.laws.exponential import LEAST_BIAS, Law
from tcad.figures.sheet import Sheet
from tcad.results.model import Array
from tcad.roots import line_fitter

_LEAST_STEPS = 8
_LEAST_SHARE = 0.2  # of a step in I_B: a step with less recombination is left out of the fit
_LEAST_STEEPNESS = 0.1  # d ln I_B / d(V_BE / V_T): a flatter current is leakage
_MOST_FACTOR = 3.0  # by which a half of the range may change ISE
_ROUNDS = 5


class _Steps(NamedTuple):
    """The steps between a curve's points that the fit uses."""

    recombining: Array  # their indices
    weights: Array
    largest_share: float  # that recombination has in any step of I_B
    ideal: dict[int, float]  # the weights that interpolate between steps, to where dI_B / dI_C is least


def put_recombination(vbe: Array, ib: Array, ic: Array, vt: float, sheet: Sheet) -> None:
    """Fit I_B = I_C / BF + ISE exp(V_BE / NE V_T) to the steps between points, in which leakage cancels."""
    used, weights, largest_share, ideal = sheet.choose_by("recombining", lambda: _choose_steps(vbe, ib, ic, vt))
    if 0 < len(used) < _LEAST_STEPS:
        low, high = vbe[used[0]], vbe[used[-1] + 1]
        step = max((high - low) / _LEAST_STEPS, vt / 5)
        sheet.wants.at(np.arange(low, high, step).tolist(), step / 2)
    sheet.stop_if_draft()
    sheet.require(
        len(used) >= 2 and largest_share > 1 / 3,  # with NE = 2, half the current makes a third of a step
        "recombination nowhere carries half of the base current: sweep from a lower voltage",
    )

    # A step of exp(slope V) is 2 sinh(slope width / 2) times its value in the middle.
    middle, half_widths, ib_steps, ic_steps = midpoints(vbe), diff(vbe) / 2, diff(ib) / 2, diff(ic) / 2
    near = np.array(list(ideal))
    to_ratio, near_middle, near_halves = list(ideal.values()) / ic_steps[near], middle[near], half_widths[near]
    inverse_gain = least_ratio = to_ratio.dot(ib_steps[near])
    v, half_widths, ib_steps, ic_steps = middle[used], half_widths[used], ib_steps[used], ic_steps[used]
    fit, slope = line_fitter(v, weights), 0.5 / vt
    for _ in range(_ROUNDS):  # the fit improves BF, and BF the fit
        log_excess = np.log((ib_steps - inverse_gain * ic_steps) / np.sinh(slope * half_widths))
        slope, intercept = fit(log_excess)
        recombining = np.sinh(slope * near_halves) * np.exp(intercept + slope * near_middle)
        inverse_gain = max(least_ratio - to_ratio.dot(recombining), 0.0)

    def law_of(slope: float, intercept: float) -> Law:
        return Law(np.exp(intercept), 1 / (slope * vt), slope * v[-1])

    others = []
    if sheet.is_final and len(used) >= 4:
        so_far = weights.cumsum()
        lower = np.minimum(np.maximum(so_far[-1] / 2 - so_far + weights, 0), weights)
        others = [law_of(*line_fitter(v, half)(log_excess)) for half in (lower, weights - lower)]
    law = law_of(slope, intercept)
    sheet.require(
        0.2 < slope * vt < 1 and law.is_near(others, _MOST_FACTOR, sheet),
        "the excess base current follows no one exponential law",
    )
    law.put(sheet, ("ise", "ne"), others, (v[0], near_middle[-1]))


def _choose_steps(vbe: Array, ib: Array, ic: Array, vt: float) -> _Steps:
    """The weights fall smoothly to zero at each limit, so that the fit does not jump when a point is added."""
    widths, middle, ib_steps, ic_steps = diff(vbe), midpoints(vbe), diff(ib), diff(ic)
    steepness = ib_steps / (widths * abs(ib[1:] + ib[:-1])) * (2 * vt)
    exponential, ratios = steepness > _LEAST_STEEPNESS, ib_steps / ic_steps
    candidates = np.where(exponential & (ic_steps > 0), ratios, np.inf)
    best = int(candidates.argmin())
    ideal = _weights_at_minimum(middle.tolist(), candidates.tolist(), best, float(vbe[-1]))
    share = np.minimum(1 - sum(weight * candidates[k] for k, weight in ideal.items()) / ratios, 1)
    used = indices((exponential & (share > _LEAST_SHARE) & (middle > LEAST_BIAS * vt))[:best])
    onsets = np.minimum(middle / (LEAST_BIAS * vt) - 1, 1) * np.minimum(steepness / _LEAST_STEEPNESS - 1, 1)
    weights = (widths * (share - _LEAST_SHARE) ** 2 * onsets)[used]
    return _Steps(used, weights, share[:best][exponential[:best]].max(initial=0), ideal)


def _weights_at_minimum(x: list[float], y: list[float], best: int, end: float) -> dict[int, float]:
    """Lagrange's weights of three points around the least, at the minimum of their parabola or else at `end`."""
    first = min(best - 1, len(x) - 3)
    if first < 0 or not math.isfinite(sum(y[first : first + 3])):
        return {best: 1.0}
    (x0, x1, x2), (y0, y1, y2) = x[first : first + 3], y[first : first + 3]
    before, after = (y1 - y0) / (x1 - x0), (y2 - y1) / (x2 - x1)
    at = min((x0 + x1 + (x2 - x0) * before / (before - after)) / 2, end) if after > before else end
    return {
        first: (at - x1) * (at - x2) / ((x0 - x1) * (x0 - x2)),
        first + 1: (at - x0) * (at - x2) / ((x1 - x0) * (x1 - x2)),
        first + 2: (at - x0) * (at - x1) / ((x2 - x0) * (x2 - x1)),
    }
