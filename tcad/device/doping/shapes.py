"""Doping profiles as functions of depth (um to cm^-3).

Each is called with depths and with `below`, true where the limit from the deeper side of a jump is wanted.
`at` is the same for one depth, at a small part of NumPy's cost.
`jumps` are the depths where it is discontinuous, and `samples()` are depths that resolve it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_TAIL = np.linspace(0, 8, 161)  # in lengths: exp(-64) is below any doping
_NOTHING_LEFT = 10  # lengths, where erfc is 2e-45
_BELL = np.concatenate([-_TAIL[:0:-1], _TAIL])


def erfc(u: Array) -> Array:
    """The C library's erfc, accurate far into the tail, without the half second that importing SciPy takes."""
    values, near = np.zeros(u.shape), u < _NOTHING_LEFT
    values[near] = np.fromiter(map(math.erfc, u[near].tolist()), float)
    return values


def between(x: Array, below: Array, top: float, bottom: float) -> Array:
    return np.where(below, (x >= top) & (x < bottom), (x > top) & (x <= bottom))


def is_between(x: float, below: bool, top: float, bottom: float) -> bool:
    return top <= x < bottom if below else top < x <= bottom


def evenly(first: float, last: float, count: int) -> Array:
    """As `np.linspace`, which takes several times as long for a short array."""
    x = np.arange(count) * ((last - first) / (count - 1)) + first
    x[-1] = last
    return x


def _erfc_at(u: float) -> float:
    return math.erfc(u) if u < _NOTHING_LEFT else 0.0


_DECAYS_AT: dict[str, Callable[[float], float]] = {
    "erfc": _erfc_at,
    "gaussian": lambda u: math.exp(-u * u),
    "exponential": lambda u: math.exp(-u),
}
_DECAYS: dict[str, Callable[[Array], Array]] = {
    "erfc": erfc,
    "gaussian": lambda u: np.exp(-u * u),
    "exponential": lambda u: np.exp(-u),
}


@dataclass(frozen=True)
class Peak:
    """A profile that falls away on both sides of `centre`, after holding its peak for the distance `plateau`."""

    form: str  # erfc, gaussian or exponential
    peak: float
    centre: float
    length: float
    plateau: float = 0.0
    jumps: tuple[float, ...] = ()

    def __call__(self, x: Array, below: Array) -> Array:
        distance = abs(x - self.centre)
        if self.plateau:
            distance = np.maximum(distance - self.plateau, 0)
        return self.peak * _DECAYS[self.form](distance / self.length)

    def at(self, x: float, below: bool) -> float:
        return self.peak * _DECAYS_AT[self.form](max(abs(x - self.centre) - self.plateau, 0) / self.length)

    def samples(self) -> Array:
        reach = _BELL * (1 + abs(_BELL) * 0.75) if self.form == "exponential" else _BELL
        if not self.plateau:
            return self.centre + self.length * reach
        flat = evenly(-self.plateau, self.plateau, 17)
        return self.centre + np.sort(np.concatenate([flat, self.length * reach + np.sign(reach) * self.plateau]))


@dataclass(frozen=True)
class Ramp:
    """A straight line from `start` at `top` to `end` at `bottom`, and zero outside."""

    top: float
    bottom: float
    start: float
    end: float

    @property
    def jumps(self) -> tuple[float, ...]:
        return tuple(depth for depth, value in ((self.top, self.start), (self.bottom, self.end)) if value)

    def __call__(self, x: Array, below: Array) -> Array:
        level = self.start if self.start == self.end else np.interp(x, (self.top, self.bottom), (self.start, self.end))
        return between(x, below, self.top, self.bottom) * level

    def at(self, x: float, below: bool) -> float:
        if not is_between(x, below, self.top, self.bottom):
            return 0.0
        if x == self.bottom:
            return self.end
        return self.start + (self.end - self.start) / (self.bottom - self.top) * (x - self.top)

    def samples(self) -> Array:
        return evenly(self.top, self.bottom, 9 if self.start == self.end else 101)


@dataclass(frozen=True)
class Step:
    """From `above` to `beneath` at `depth`, smoothed by diffusion over `length`."""

    depth: float
    above: float
    beneath: float
    length: float

    @property
    def jumps(self) -> tuple[float, ...]:
        return () if self.length or self.above == self.beneath else (self.depth,)

    def __call__(self, x: Array, below: Array) -> Array:
        if not self.length:
            return np.where(between(x, below, self.depth, np.inf), self.beneath, self.above)
        far = erfc(abs(x - self.depth) / self.length) / 2  # the share of the other side
        deep = x > self.depth
        return np.where(deep, self.above, self.beneath) * far + np.where(deep, self.beneath, self.above) * (1 - far)

    def at(self, x: float, below: bool) -> float:
        if not self.length:
            return self.beneath if is_between(x, below, self.depth, math.inf) else self.above
        far = _erfc_at(abs(x - self.depth) / self.length) / 2
        own, other = (self.beneath, self.above) if x > self.depth else (self.above, self.beneath)
        return other * far + own * (1 - far)

    def samples(self) -> Array:
        return self.depth + self.length * _BELL


@dataclass(frozen=True, eq=False)
class Tabulated:
    """Interpolated in the logarithm (linearly next to a zero), and zero outside the table."""

    depths: Array
    values: Array

    @property
    def jumps(self) -> tuple[float, ...]:
        ends = [self.depths[end] for end in (0, -1) if self.values[end]]
        return tuple(map(float, (*ends, *self.depths[1:][np.diff(self.depths) == 0])))

    def __call__(self, x: Array, below: Array) -> Array:
        after = np.where(below, np.searchsorted(self.depths, x, "right"), np.searchsorted(self.depths, x, "left"))
        inside = (after > 0) & (after < len(self.depths))
        after = np.clip(after, 1, len(self.depths) - 1)
        top, first, second = self.depths[after - 1], self.values[after - 1], self.values[after]
        share = np.divide(x - top, self.depths[after] - top, out=np.zeros(x.shape), where=inside)
        geometric = first ** (1 - share) * second**share
        return inside * np.where(
            (first > 0) & (second > 0) & (first != second), geometric, first + share * (second - first)
        )

    def at(self, x: float, below: bool) -> float:
        after = int(self.depths.searchsorted(x, "right" if below else "left"))
        if not 0 < after < len(self.depths):
            return 0.0
        top, bottom = self.depths[after - 1 : after + 1].tolist()
        first, second = self.values[after - 1 : after + 1].tolist()
        share = (x - top) / (bottom - top)
        if first > 0 and second > 0 and first != second:
            return first ** (1 - share) * second**share
        return first + share * (second - first)

    def integral(self, top: float, bottom: float) -> float:
        """The integral between two depths, in cm^-3 um."""
        x = np.unique(np.clip([top, bottom, *self.depths], top, bottom))
        first, second = self(x[:-1], np.array(True)), self(x[1:], np.array(False))
        row = np.clip(np.searchsorted(self.depths, x[:-1], "right"), 1, len(self.depths) - 1)
        geometric = (self.values[row - 1] > 0) & (self.values[row] > 0) & (abs(first - second) > 1e-9 * first)
        mean = (first + second) / 2
        mean[geometric] = (first - second)[geometric] / np.log(first[geometric] / second[geometric])
        return float(mean @ np.diff(x))

    def samples(self) -> Array:
        # Take enough samples between two rows that the value changes by about 20% from one to the next.
        change = abs(np.diff(np.log(np.maximum(self.values, 1e8))))
        marks = np.concatenate([[0], np.cumsum(np.clip(np.ceil(change / 0.2), 1, max(1, 100_000 // len(change))))])
        return np.interp(np.arange(marks[-1] + 1), marks, self.depths)


@dataclass(frozen=True)
class Moved:
    """Another shape, against the distance from its depth `origin`: downward if `direction` is 1, or upward if -1."""

    shape: Shape
    origin: float
    direction: int

    @property
    def jumps(self) -> tuple[float, ...]:
        return tuple(self.direction * (depth - self.origin) for depth in self.shape.jumps)

    def __call__(self, x: Array, below: Array) -> Array:
        return self.shape(self.origin + self.direction * x, below == (self.direction > 0))

    def at(self, x: float, below: bool) -> float:
        return self.shape.at(self.origin + self.direction * x, below == (self.direction > 0))

    def samples(self) -> Array:
        return np.sort(self.direction * (self.shape.samples() - self.origin))


Shape = Peak | Ramp | Step | Tabulated | Moved
