"""The exponential law of a forward-biased junction."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from tcad.figures.arrays import count, diff, indices, midpoints
from tcad.figures.curve import Unsupported
from tcad.figures.record import two_point_sensitivity
from tcad.figures.sheet import Sheet
from tcad.results.model import Array
from tcad.roots import least_between

LEAST_BIAS = 2.0  # kT/q: the law is looked for above this

_IDEALITY_BAND = 0.003  # intervals this close in ideality to the best one share the fit
_WIDEST_STEP = 1.25  # kT/q
_END_STEPS = (0.01, 0.03, 0.08, 0.2, 0.5)  # kT/q from an end of the curve, if the tangent lies there
_EXPONENTIAL_STRETCH = 20.0  # in ln I, of a junction at room temperature: the mesh's error changes over this
_MOST_MISS = 0.002  # in ln I_s
_MOST_MISFIT = 0.03  # kT/q, of the law with a resistance in series


class Law(NamedTuple):
    """I = saturation exp(V / ideality V_T), found at V = `exponent` ideality V_T."""

    saturation: float
    ideality: float
    exponent: float

    def put(self, sheet: Sheet, names: tuple[str, str], others: list[Law], span: tuple[float, float]) -> None:
        """Record the law. `others` are the same law, fitted to other ranges.

        At a low temperature the intercept lies far from the data, which magnifies any error in the slope.
        """
        lever = max(1.0, self.exponent / _EXPONENTIAL_STRETCH)
        saturations = [law.saturation for law in others]
        sheet.put(
            names[0],
            self.saturation,
            self.saturation * min(lever, 1.5),
            saturations,
            span,
            two_point_sensitivity(lever),
        )
        sheet.put(names[1], self.ideality, others=[law.ideality for law in others])

    def is_near(self, others: list[Law], factor: float, sheet: Sheet) -> bool:
        """Whether `others` agree within `factor`, less a margin so that a more accurate run would agree too."""
        factor /= 1 + 2 * sheet.tolerance
        return all(self.saturation / factor < law.saturation < self.saturation * factor for law in others)


def resolve_forward_bias(v: Array, currents: list[Array], vt: float, sheet: Sheet) -> None:
    """Ask for a point about every kT/q, and for fewer where resistance holds the currents back."""
    if sheet.wants.listening:
        forward = np.maximum(v, LEAST_BIAS * vt)
        steps = diff(forward) / (vt * _WIDEST_STEP)
        if count(steps > 1):
            growth = abs(diff(np.log(np.abs(currents)))).max(axis=0)
            sheet.wants.split(forward, np.fmin(steps, growth * (3 / _WIDEST_STEP)))
            sheet.stop_if_draft()


def put_tangent(v: Array, i: Array, vt: float, sheet: Sheet, names: tuple[str, str], most_ideality: float) -> Law:
    """Record the tangent where the curve is nearest to ideal. If resistance bends all of it, fit the two together."""
    log_i = np.log(i / -np.expm1(v / -vt))  # takes out the -1 of the diode law
    widths = diff(v)
    slopes = vt * diff(log_i) / widths
    # A slope steeper than ideal comes from a current that changes sign or a curve about to fold, and is left out.
    usable = slopes < 1.05
    usable[1:] &= slopes[:-1] < 1.05
    sheet.require(count(usable), "the current rises faster than any diode law")
    used = indices(sheet.choose("tangent", usable) & np.isfinite(slopes))
    if not len(used):
        raise Unsupported("the current rises faster than any diode law")
    intervals = np.array([slopes, v[:-1], v[1:], log_i[:-1], log_i[1:]]).take(used, axis=1)
    distance = abs(intervals[0] - 1) / _IDEALITY_BAND
    nearest = distance.argmin()

    def tangent(weights: Array) -> Law:
        """A weighted mean of the intervals' tangents, which moves smoothly with the data."""
        means = intervals.dot(weights) / weights.sum()
        exponent = means[0] * (means[1] + means[2]) / (2 * vt)
        return Law(np.exp((means[3] + means[4]) / 2 - exponent), 1 / means[0], exponent)

    closeness = np.exp(distance[nearest] - distance)
    law, best = tangent(widths[used] * closeness), int(used[nearest])
    if sheet.choose("bent", best == 0 and 1.02 < law.ideality < 1 / slopes[-1] / 1.2):
        behind = _behind_resistance(v, i, vt, sheet, names, most_ideality)
        if behind is not None:
            return behind
    if sheet.wants.listening:
        _resolve_tangent(v, slopes, best, law.exponent, vt, sheet)
    sheet.require(
        0 < law.ideality < most_ideality,
        "the current has no exponential stretch, between leakage below and resistance or high injection above",
    )
    if not sheet.is_final:
        others = []
    elif best == 0 and sheet.wants.start <= LEAST_BIAS * vt:  # a narrow gap: the ideal law lies lower still
        others = [Law(np.exp(log_i[0] - v[0] / vt), 1.0, 0.0)]
    else:  # a tangent at an end of the sweep moves with that end
        inner = diff(np.minimum(np.maximum(v, v[0] + vt), v[-1] - vt))[used]
        distance = np.where(inner > 0, distance, np.inf)
        trimmed = tangent(inner * np.exp(distance[distance.argmin()] - distance))
        others = [trimmed] if math.isfinite(trimmed.saturation) else []
        side = "higher" if best > len(slopes) / 2 else "lower"
        sheet.require(
            law.is_near(others, 2, sheet), f"the ideality still changes where the sweep ends: sweep to a {side} voltage"
        )
    main = used[closeness > 0.05]
    law.put(sheet, names, others, (v[main[0]], v[main[-1] + 1]))
    return law


def _resolve_tangent(v: Array, slopes: Array, best: int, exponent: float, vt: float, sheet: Sheet) -> None:
    """Ask for points around the most ideal interval, and at an end of the curve if that may be more ideal still."""

    def resolve_end(end: float, inward: float, change: float) -> None:
        if abs(change) > _IDEALITY_BAND / 3:
            sheet.wants.at([end], 0.005 * vt)
            for step in _END_STEPS:
                sheet.wants.at([end + inward * step], 0.4 * step * vt)

    last, start = len(slopes) - 1, max(sheet.wants.start, 1.001 * LEAST_BIAS * vt)
    change = slopes[0] - slopes[min(1, last)]
    # The slope at the start is extrapolated generously, since it changes faster there.
    if best == 0 or slopes[best] < min(slopes[0] + 2 * change * (v[1] - start) / (v[2] - v[1]), 0.99):
        resolve_end(start, vt, change)
    if 0 < best == last and slopes[-1] < 0.99:
        resolve_end(v[-1], -vt, slopes[-1] - slopes[-2])
    if 0 < best < last:  # a secant misses the slope by a 24th of the secants' second difference
        miss, width = abs(slopes[best - 1] - 2 * slopes[best] + slopes[best + 1]) / 24 * exponent, v[best + 1] - v[best]
        if miss > _MOST_MISS and width > vt / 4:
            sheet.wants.around(v[best], width / 2, 4)


def _behind_resistance(
    v: Array, i: Array, vt: float, sheet: Sheet, names: tuple[str, str], most_ideality: float
) -> Law | None:
    """Fit V = n V_T ln(1 + I / I_s) + R I. None if the curve is not of that shape."""
    if len(v) < 5:
        return None
    sheet.wants.at([1.001 * LEAST_BIAS * vt], 0.01 * vt)

    def fit(weights: Array) -> tuple[Law, float]:
        def without_ohmic_part(y: Array) -> Array:
            return y - (y @ (weights * i) / (weights @ i**2))[..., None] * i

        rest = without_ohmic_part(v / vt)

        def ideality_and_misfit(log_saturation: Array) -> tuple[Array, Array]:
            junction = without_ohmic_part(np.log1p(i / np.exp(log_saturation)[:, None]))
            ideality = junction @ (weights * rest) / (junction**2 @ weights)
            return ideality, (rest - ideality[:, None] * junction) ** 2 @ weights / weights.sum()

        first = math.log(i[0]) - v[0] / vt  # resistance can only lower the current
        best = least_between(lambda trials: ideality_and_misfit(trials)[1], first - 3, math.log(i[0]) + 3)
        (ideality,), (misfit,) = ideality_and_misfit(np.array([best]))
        return Law(np.exp(best), ideality, np.log1p(i[0] / np.exp(best))), np.sqrt(misfit)

    progress = np.log(i)
    weights = abs(diff(np.concatenate([progress[:1], midpoints(progress), progress[-1:]])))
    law, misfit = fit(weights)
    others = [] if sheet.is_check else [fit(weights * half)[0] for half in _tapers(progress)]
    fits = misfit < _MOST_MISFIT and 0.95 < law.ideality < most_ideality and law.is_near(others, 2, sheet)
    if not sheet.choose("fits behind a resistance", fits):
        return None
    law.put(sheet, names, others, (v[0], v[-1]))
    sheet.note("fitted together with a resistance, which bends the whole sweep", *names)
    return law


def _tapers(x: Array) -> tuple[Array, Array]:
    """Weights that favour one end of a range or the other."""
    share = (x - x[0]) / (x[-1] - x[0])
    return (1 - share) ** 2, share**2
