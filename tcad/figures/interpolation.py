"""Peaks, crossings and straight lines between the points of a sweep."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from operator import lt

import numpy as np

from tcad.figures.curve import Unsupported
from tcad.results.model import Array

_TRIALS = np.linspace(0, 1, 81)
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(6)
_GAUSS_WEIGHTS /= 2


class Spline:
    """A piecewise cubic that follows a smooth peak closely, on uneven steps too, but does not ring beside a knee.

    A point's slope is that of the quartic through five, held between the secants on its two sides. Only the pieces
    that are asked for are built.
    """

    def __init__(self, t: Array, y: Array) -> None:
        self.t, self.y = t.tolist(), y.tolist()
        self._pieces: dict[int, tuple[float, float, float, float]] = {}
        self._slopes: dict[int, float] = {}
        secants = ((y[1:] - y[:-1]) / (t[1:] - t[:-1])).tolist() or [0.0]
        if len(secants) == 1:
            self._secants = secants * 5
        else:  # two more at each end, as if the curve went on as a parabola
            head, tail = secants[0] - secants[1], secants[-1] - secants[-2]
            first, last = secants[0], secants[-1]
            self._secants = [first + 2 * head, first + head, *secants, last + tail, last + 2 * tail]

    def __call__(self, t: float) -> float:
        if len(self.t) == 1:
            return float(self.y[0])
        k = min(max(bisect_left(self.t, t) - 1, 0), len(self.t) - 2)
        return self._piece(k)(t)

    def peak(self, near: int) -> tuple[float, float]:
        """(t, y) of the local maximum that is reached by climbing from point `near`."""
        k, y = near, self.y
        while (higher := max(range(max(k - 1, 0), min(k + 2, len(y))), key=y.__getitem__)) != k and y[higher] > y[k]:
            k = higher
        if k in (0, len(y) - 1):
            return self.t[k], y[k]
        piece = k if self._slope(k) > 0 else k - 1
        _, b, c, d = self._coefficients(piece)
        start = self.t[piece]
        offset = bisect(lambda s: b + s * (2 * c + 3 * d * s), 0.0, self.t[piece + 1] - start, falling=True)
        return start + offset, max(self._piece(piece)(start + offset), y[k])

    def crossing(self, level: float, start: int, step: int) -> float | None:
        """The t at which y first falls to `level`, walking from point `start` in the direction of `step`."""
        for k in range(start + step, len(self.y) if step > 0 else -1, step):
            if self.y[k] <= level:
                left = min(k, k - step)
                piece = self._piece(left)
                break
        else:
            return None
        return bisect(lambda t: piece(t) - level, self.t[left], self.t[left + 1], falling=step > 0)

    def _slope(self, k: int) -> float:
        if k not in self._slopes:
            self._slopes[k] = self._held_slope(k)
        return self._slopes[k]

    def _held_slope(self, k: int) -> float:
        far_left, left, right, far_right = self._secants[k : k + 4]
        for_left, for_right = abs(far_right - right), abs(left - far_left)
        slope = min(max(self._polynomial_slope(k), min(left, right)), max(left, right))
        # At the brink of a cliff, the cliff's slope would raise a false peak on the gentle side.
        return max(slope, min(left - for_right, 0.0)) if slope < 0 else min(slope, max(right + for_left, 0.0))

    def _polynomial_slope(self, k: int) -> float:
        """Of the polynomial through the points around k, at k: the secants from k, extrapolated to no width."""
        t, y = self.t, self.y
        first = max(min(k - 2, len(t) - 5), 0)
        around = t[first : first + 5]
        if not all(map(lt, around, around[1:])):
            raise Unsupported("the curve doubles back")
        widths: list[float] = []
        slopes: list[float] = []
        for j in range(first, first + len(around)):
            if j != k:
                width = t[j] - t[k]
                slope = (y[j] - y[k]) / width
                for earlier, its_slope in zip(widths, slopes, strict=True):  # Aitken's scheme
                    slope = (width * its_slope - earlier * slope) / (width - earlier)
                widths.append(width)
                slopes.append(slope)
        return slopes[-1] if slopes else 0.0

    def _coefficients(self, k: int) -> tuple[float, float, float, float]:
        if k not in self._pieces:
            width, secant = self.t[k + 1] - self.t[k], self._secants[k + 2]
            left, right = self._slope(k), self._slope(k + 1)
            square, cube = (3 * secant - 2 * left - right) / width, (left + right - 2 * secant) / width / width
            self._pieces[k] = self.y[k], left, square, cube
        return self._pieces[k]

    def _piece(self, k: int) -> Callable[[float], float]:
        a, b, c, d = self._coefficients(k)
        start = self.t[k]
        return lambda t: a + (t - start) * (b + (t - start) * (c + (t - start) * d))


def bisect(function: Callable[[float], float], low: float, high: float, falling: bool) -> float:
    """The zero of a function that is monotonic between the bounds; the nearer bound if it has none."""
    sign = 1.0 if falling else -1.0
    above, below = sign * function(low), sign * function(high)
    if not above > 0 > below:
        return high if above > 0 else low
    place, least, kept = low, 1e-11 * abs(high - low), 0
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


def rising_crossings(t: Array, y: Array, start: float, end: float) -> Array:
    """The times between `start` and `end` at which y rises through zero."""
    k = np.flatnonzero((y[:-1] <= 0) & (y[1:] > 0) & (t[1:] > start))
    times = t[k] + (t[k + 1] - t[k]) * y[k] / (y[k] - y[k + 1])
    return times[times <= end]


def zoom(misfits: Callable[[Array], Array], low: float, high: float) -> float:
    """Where a function of many trials at once is least."""
    for _ in range(4):
        trials = low + (high - low) * _TRIALS
        best = int(np.argmin(np.nan_to_num(misfits(trials), nan=np.inf)))
        low, high = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
    return float(trials[best])


def quadrature(low: float, high: float) -> tuple[Array, Array]:
    """Gauss's points in a range, and weights that add up to 1. A fit on them does not hang on a sweep's points."""
    return (low + high) / 2 + (high - low) / 2 * _GAUSS_POINTS, _GAUSS_WEIGHTS


def fit_line(x: Array, y: Array, weights: Array | None = None) -> tuple[float, float]:
    """(slope, intercept) by least squares."""
    share = np.full(len(x), 1 / len(x)) if weights is None else weights / weights.sum()
    x_mean, y_mean = share @ x, share @ y
    moment = share * (x - x_mean)
    slope = moment @ (y - y_mean) / (moment @ (x - x_mean))
    return slope, y_mean - slope * x_mean


def midpoints(values: Array) -> Array:
    return (values[:-1] + values[1:]) / 2


def spread(count: int, most: int) -> Array:
    """At most so many of the indices below `count`, evenly spread, with both ends."""
    if most >= count:
        return np.arange(count)
    return np.linspace(0, count - 1, most).round().astype(int)


def peak_looseness(log_x: Array, log_y: Array, k: int) -> float:
    """How many times less sharply than usual a flat peak fixes its own position; at least 1."""
    if not 0 < k < len(log_x) - 1:
        return 1.0
    left, right = np.diff(log_y[k - 1 : k + 2]) / np.diff(log_x[k - 1 : k + 2])
    curvature = abs(2 * (left - right) / (log_x[k + 1] - log_x[k - 1]))
    return max(1.0, 0.02 / curvature) if curvature > 0 else math.inf


def peak_blur(t: Array, y: Array, k: int) -> float:
    """How far along t the peak at point k may be misplaced, if the curve turns a corner there."""
    if not 1 < k < len(t) - 2:
        return 0.0
    t, y = t[k - 2 : k + 3], y[k - 2 : k + 3]
    curvatures, places = np.diff(np.diff(y) / np.diff(t)) / (t[2:] - t[:-2]), t[:-2] + t[1:-1] + t[2:]
    expected = np.interp(places[1], places[::2], curvatures[::2])
    unevenness = max(2 * abs(expected / curvatures[1] - 1), np.ptp(curvatures) / abs(curvatures[1]) / 3)
    return float(0.15 * abs(t[3] - t[1]) * np.fmin(unevenness, 1) ** 2)
