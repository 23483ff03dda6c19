"""The part of a base current that recombines in the emitter junction."""

from __future__ import annotations

import numpy as np

from tcad.figures.arrays import diff, indices, midpoints
from tcad.figures.laws.exponential import LEAST_BIAS, Law
from tcad.figures.sheet import Sheet
from tcad.results.model import Array
from tcad.roots import line_fitter

_LEAST_STEPS = 8


def put_recombination(vbe: Array, ib: Array, ic: Array, vt: float, sheet: Sheet) -> None:
    """Fit I_B = I_C / BF + ISE exp(V_BE / NE V_T) to the steps between points, in which leakage cancels."""
    absent = "recombination nowhere carries half of the base current: sweep from a lower voltage"
    widths, middle, ib_steps, ic_steps = diff(vbe), midpoints(vbe), diff(ib), diff(ic)
    ratios = ib_steps / ic_steps

    def weigh_steps() -> tuple[int, Array, Array, float]:
        """The most ideal step; those below it that show recombination, with their weights; and its largest share."""
        steepness = ib_steps / (widths * abs(ib[1:] + ib[:-1])) * (2 * vt)
        exponential = steepness > 0.1  # and not the drift of a leakage
        ideal = np.where(exponential & (ic_steps > 0), ratios, np.inf)
        best = int(ideal.argmin())
        share = np.minimum(1 - ideal[best] / ratios, 1)
        used = indices((exponential & (share > 0.2) & (middle > LEAST_BIAS * vt))[:best])
        onsets = np.minimum(middle / (LEAST_BIAS * vt) - 1, 1) * np.minimum(10 * steepness - 1, 1)
        return best, used, (widths * (share - 0.2) ** 2 * onsets)[used], share[:best][exponential[:best]].max(initial=0)

    best, used, weights, most_share = sheet.choose_by("recombining", weigh_steps)
    if 0 < len(used) < _LEAST_STEPS:
        low, high = vbe[used[0]], vbe[used[-1] + 1]
        step = max((high - low) / _LEAST_STEPS, vt / 5)
        sheet.wants.at(np.arange(low, high, step).tolist(), step / 2)
    sheet.stop_if_draft()
    # With NE = 2, half the current makes a third of a step.
    sheet.require(len(used) >= 2 and most_share > 1 / 3, absent)

    v, inverse_gain, slope = middle[used], ratios[best], 0.5 / vt
    base_steps, collector_steps, half_widths = ib_steps[used] / 2, ic_steps[used] / 2, widths[used] / 2
    fit = line_fitter(v, weights)
    for _ in range(5):  # the fit improves BF, and BF the fit
        log_excess = np.log((base_steps - inverse_gain * collector_steps) / np.sinh(slope * half_widths))
        slope, intercept = fit(log_excess)
        at_best = 2 * np.sinh(slope * widths[best] / 2) * np.exp(intercept + slope * middle[best])
        inverse_gain = max(ib_steps[best] - at_best, 0) / ic_steps[best]

    def law_of(slope: float, intercept: float) -> Law:
        return Law(np.exp(intercept), 1 / (slope * vt), slope * v[-1])

    others = []
    if sheet.is_final and len(used) >= 4:
        so_far = weights.cumsum()
        lower = np.minimum(np.maximum(so_far[-1] / 2 - so_far + weights, 0), weights)
        others = [law_of(*line_fitter(v, half)(log_excess)) for half in (lower, weights - lower)]
    law = law_of(slope, intercept)
    sheet.require(
        0.2 < slope * vt < 1 and law.is_near(others, 3), "the excess base current follows no one exponential law"
    )
    law.put(sheet, ("ise", "ne"), others, (v[0], v[-1]))
