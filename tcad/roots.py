"""Roots, crossings, minima and straight lines of one variable. Importing SciPy's would double a run's start-up."""

from __future__ import annotations

import math
from collections.abc import Callable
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
        before, least, after = values[best - 1 : best + 2].tolist()
        if 0 < (curvature := before - 2 * least + after) < math.inf:
            return float(trials[best] + (high - low) / 4 * (before - after) / curvature)
    return float(trials[best])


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
