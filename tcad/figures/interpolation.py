"""Peaks, crossings and means between the points of a sweep."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from operator import lt

import numpy as np

from tcad.figures.curve import Unsupported
from tcad.results.model import Array
from tcad.roots import root_between

_DOUBLES_BACK = "the curve doubles back"
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(6)
_GAUSS_WEIGHTS /= 2
_GAUSS_SHARES = ((1 + _GAUSS_POINTS) / 2).tolist()
# From the values at those points to the coefficients of Legendre's polynomials, each scaled to a mean square of 1.
_TO_LEGENDRE = (np.polynomial.legendre.legvander(_GAUSS_POINTS, 5) * np.sqrt(2 * np.arange(6) + 1)).T * _GAUSS_WEIGHTS


class Spline:
    """A piecewise cubic that follows a smooth peak closely, on uneven steps too, but does not ring beside a knee.

    The slope at a point is that of the quartic through five points, limited to the range of the two adjacent secants.
    Each piece is built when it is first used.
    """

    def __init__(self, t: Array, y: Array) -> None:
        self.t, self.y = t.tolist(), y.tolist()
        self._pieces: dict[int, tuple[float, float, float, float]] = {}
        self._slopes: dict[int, float] = {}

    def __call__(self, t: float) -> float:
        points, t = self.t, float(t)
        if len(points) == 1:
            return float(self.y[0])
        k = bisect_left(points, t, 1, len(points) - 1) - 1
        a, b, c, d = self._pieces.get(k) or self._piece(k)
        t -= points[k]
        return a + t * (b + t * (c + t * d))

    def slope(self, t: float) -> float:
        k = bisect_left(self.t, t, 1, len(self.t) - 1) - 1
        _, b, c, d = self._pieces.get(k) or self._piece(k)
        t -= self.t[k]
        return b + t * (2 * c + 3 * d * t)

    def peak(self, near: int) -> tuple[float, float]:
        """(t, y) of the local maximum that is reached by climbing from point `near`."""
        k, y = near, self.y
        while True:
            higher = k - 1 if k > 0 and y[k - 1] > y[k] else k
            if k < len(y) - 1 and y[k + 1] > y[higher]:
                higher = k + 1
            if higher == k:
                break
            k = higher
        if k in (0, len(y) - 1):
            return self.t[k], y[k]
        piece = k if self._slope(k) > 0 else k - 1
        a, b, c, d = self._piece(piece)
        start = self.t[piece]
        s = _top_of_cubic(b, c, d, self.t[piece + 1] - start)
        return start + s, max(a + s * (b + s * (c + s * d)), y[k])

    def crossing(self, level: float, start: int, step: int) -> float | None:
        """The t at which y first falls to `level`, walking from point `start` in the direction of `step`."""
        y, level = self.y, float(level)
        for k in range(start + step, len(y) if step > 0 else -1, step):
            if y[k] <= level:
                left = min(k, k - step)
                break
        else:
            return None
        a, b, c, d = self._piece(left)
        width = self.t[left + 1] - self.t[left]
        return self.t[left] + root_between(
            lambda s: a + s * (b + s * (c + s * d)) - level, 0.0, width, falling=step > 0
        )

    def _piece(self, k: int) -> tuple[float, float, float, float]:
        """The cubic's coefficients, in the distance from point k."""
        left, right, width = self._slope(k), self._slope(k + 1), self.t[k + 1] - self.t[k]
        secant = (self.y[k + 1] - self.y[k]) / width
        square, cube = (3 * secant - 2 * left - right) / width, (left + right - 2 * secant) / width / width
        self._pieces[k] = piece = self.y[k], left, square, cube
        return piece

    def _slope(self, k: int) -> float:
        if k in self._slopes:
            return self._slopes[k]
        if 1 < k < len(self.t) - 2:  # the quartic's slope, by divided differences
            t0, t1, t2, t3, t4 = self.t[k - 2 : k + 3]
            y0, y1, y2, y3, y4 = self.y[k - 2 : k + 3]
            if not t0 < t1 < t2 < t3 < t4:
                raise Unsupported(_DOUBLES_BACK)
            far_left, left = (y1 - y0) / (t1 - t0), (y2 - y1) / (t2 - t1)
            right, far_right = (y3 - y2) / (t3 - t2), (y4 - y3) / (t4 - t3)
            bend = (right - left) / (t3 - t1)
            c0 = (bend - (left - far_left) / (t2 - t0)) / (t3 - t0)
            c1 = ((far_right - right) / (t4 - t2) - bend) / (t4 - t1)
            slope = left + (t2 - t1) * (bend + (t2 - t3) * (c0 + (t2 - t0) * (c1 - c0) / (t4 - t0)))
        else:
            slope, far_left, left, right, far_right = self._near_end(k)
        if not (left <= slope <= right or right <= slope <= left):
            slope = min(max(slope, min(left, right)), max(left, right))
        # Next to a steep fall, that fall's slope would raise a false peak on the gentle side.
        if slope < 0 and slope < (least := left - abs(left - far_left)):
            slope = min(least, 0.0)
        elif slope > 0 and slope > (most := right + abs(far_right - right)):
            slope = max(most, 0.0)
        self._slopes[k] = slope
        return slope

    def _near_end(self, k: int) -> tuple[float, ...]:
        """The slope at a point within two of an end, and the four secants around it, continued as on a parabola."""
        first = max(min(k - 2, len(self.t) - 5), 0)
        t, y, k = self.t[first : first + 5], self.y[first : first + 5], k - first
        if not all(map(lt, t, t[1:])):
            raise Unsupported(_DOUBLES_BACK)
        secants = [(y[j + 1] - y[j]) / (t[j + 1] - t[j]) for j in range(len(t) - 1)]
        if len(secants) == 1:
            return (secants[0],) * 5
        head, tail = secants[0] - secants[1], secants[-1] - secants[-2]
        secants = [secants[0] + 2 * head, secants[0] + head, *secants, secants[-1] + tail, secants[-1] + 2 * tail]
        return _polynomial_slope(t, y, k), *secants[k : k + 4]


def _top_of_cubic(b: float, c: float, d: float, width: float) -> float:
    """Where the slope of b s + c s^2 + d s^3 falls through zero, between 0 and `width`; else the higher end."""
    if not b > 0 > b + width * (2 * c + 3 * d * width):
        return width if b > 0 else 0.0
    root = math.sqrt(max(c * c - 3 * b * d, 0.0))
    return b / (root - c) if c < 0 else (root + c) / (-3 * d)


def _polynomial_slope(t: list[float], y: list[float], k: int) -> float:
    """The slope at point k of the polynomial through all the points: the secants from k, extrapolated to no width."""
    earlier: list[tuple[float, float]] = []
    for j in range(len(t)):
        if j != k:
            width = t[j] - t[k]
            slope = (y[j] - y[k]) / width
            for its_width, its_slope in earlier:  # Aitken's scheme
                slope = (width * its_slope - its_width * slope) / (width - its_width)
            earlier.append((width, slope))
    return slope


def quadrature(low: float, high: float) -> tuple[Array, Array]:
    """Gauss's points in a range, with weights that add up to 1. A fit on them does not depend on a sweep's step."""
    return (low + high) / 2 + (high - low) / 2 * _GAUSS_POINTS, _GAUSS_WEIGHTS


def legendre_terms(function: Callable[[float], float], low: float, high: float) -> Array:
    """A function's mean over a range, and the root mean squares of its Legendre terms of degree 1 to 5."""
    low, width = float(low), float(high - low)
    return _TO_LEGENDRE.dot([function(low + width * share) for share in _GAUSS_SHARES])


def spread(count: int, most: int) -> Array:
    """At most `most` of the indices below `count`, evenly spread and with both ends."""
    if most >= count:
        return np.arange(count)
    return np.rint(np.arange(most) * ((count - 1) / max(most - 1, 1))).astype(int)


def peak_width(log_x: Array, log_y: Array, k: int) -> float:
    """A peak's width in ln x: the standard deviation of a Gaussian with the curvature at point k, or 1 at an end."""
    if not 0 < k < len(log_x) - 1:
        return 1.0
    curvature = abs(2 * _second_difference(log_x, log_y, k))
    return 1 / math.sqrt(curvature) if curvature > 0 else math.inf


def peak_offset(t: Array, y: Array, k: int) -> float:
    """How far along t the peak at point k may be misplaced, if the curve turns a corner there."""
    if not 1 < k < len(t) - 2:
        return 0.0
    before, own, after = (_second_difference(t, y, j) for j in (k - 1, k, k + 1))
    share = (t[k + 1] - t[k - 2]) / (t[k + 1] - t[k - 2] + t[k + 2] - t[k - 1])
    expected = before + (after - before) * min(max(share, 0.0), 1.0)
    unevenness = max(2 * abs(expected / own - 1), (max(before, own, after) - min(before, own, after)) / abs(own) / 3)
    return float(0.15 * abs(t[k + 1] - t[k - 1]) * (unevenness**2 if unevenness < 1 else 1.0))


def _second_difference(t: Array, y: Array, k: int) -> float:
    """Half the curvature of the parabola through point k and its neighbours."""
    before, after = t[k] - t[k - 1], t[k + 1] - t[k]
    return ((y[k + 1] - y[k]) / after - (y[k] - y[k - 1]) / before) / (before + after)
