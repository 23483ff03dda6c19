"""Roots, minima, lines and integrals in one variable. Importing SciPy's would double a run's start-up."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_TRIALS = np.linspace(0, 1, 81)


def root_between(function: Callable[[float], float], low: float, high: float, falling: bool) -> float:
    """The zero of a function that is monotonic between the bounds; the nearer bound if it has none."""
    sign = 1.0 if falling else -1.0
    above, below = sign * function(low), sign * function(high)
    if not above > 0 > below:
        return high if above > 0 else low
    place, least, kept = low, 1e-13 * abs(high - low), 0
    for _ in range(60):  # by false position; Illinois's rule halves the value at an end that stays twice
        before, place = place, low + (high - low) / (1 - below / above)
        value = sign * function(place)
        if value > 0:
            low, above, below, kept = place, value, below / 2 if kept > 0 else below, 1
        else:
            high, below, above, kept = place, value, above / 2 if kept < 0 else above, -1
        if not (abs(place - before) > least and above > 0 > below):
            break
    return place


def rising_crossings(t: NDArray[Any], y: NDArray[Any], start: float, end: float) -> list[float]:
    """The times between `start` and `end` at which y rises through zero."""
    times = []
    for k in ((y[:-1] <= 0) & (y[1:] > 0)).nonzero()[0].tolist():
        (left, right), (below, above) = t[k : k + 2].tolist(), y[k : k + 2].tolist()
        if right > start and (time := left + (right - left) * below / (below - above)) <= end:
            times.append(time)
    return times


def least_between(misfits: Callable[[NDArray[Any]], NDArray[Any]], low: float, high: float) -> float:
    """Where a function of many trials at once is least: on two grids, and then by a parabola through the best three."""
    for _ in range(2):
        trials = low + (high - low) * _TRIALS
        values = np.fmin(misfits(trials), np.inf)  # treat NaN as the worst value
        best = int(values.argmin())
        low, high = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
    if 0 < best < len(trials) - 1:
        shift, _ = parabola_maximum((-1, 0, 1), (-values[best - 1 : best + 2]).tolist())
        if not math.isnan(shift):
            return float(trials[best] + shift * (high - low) / 2)
    return float(trials[best])


def parabola_maximum(x: Sequence[float], y: Sequence[float]) -> tuple[float, float]:
    """The place and the value of the maximum of the parabola through three points. Both are NaN if it has none."""
    before, after = (y[1] - y[0]) / (x[1] - x[0]), (y[2] - y[1]) / (x[2] - x[1])
    bend = (after - before) / (x[2] - x[0])
    if not -math.inf < bend < 0:
        return math.nan, math.nan
    place = (x[0] + x[1]) / 2 - before / (2 * bend)
    return place, y[1] + (place - x[1]) * (before + bend * (place - x[0]))


def running_integral(x: NDArray[Any], y: NDArray[Any]) -> NDArray[Any]:
    """The integral of y from the first x to each, by trapezoids."""
    integral = np.zeros(len(x))
    np.add.accumulate((x[1:] - x[:-1]) * (y[1:] + y[:-1]), out=integral[1:])
    return integral / 2


def line_fitter(x: NDArray[Any], weights: NDArray[Any] | None = None) -> Callable[[NDArray[Any]], tuple[float, float]]:
    """A function that gives (slope, intercept) by least squares, for any y at these x."""
    share = np.full(len(x), 1 / len(x)) if weights is None else weights / weights.sum()
    x_mean = share.dot(x)
    across = x - x_mean
    moment = share * across
    variance = moment.dot(across)

    def fit(y: NDArray[Any]) -> tuple[float, float]:
        y_mean = share.dot(y)
        slope = moment.dot(y - y_mean) / variance
        return slope, y_mean - slope * x_mean

    return fit
