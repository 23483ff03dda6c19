"""The points and frequencies that a curve's figures ask the solver to add."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable

from tcad.figures.arrays import indices
from tcad.results.model import Array

_MOST_PARTS = 64  # into which one round may cut an interval


class WantedPoints:
    """The points and frequencies that a curve still lacks. A curve that lacks none is finished.

    An extractor asks for places along its own axis, and they are converted to levels of the swept contact. A level is
    the terminal's voltage, or the logarithm of its current where the voltage may fold back.
    """

    def __init__(self, listening: bool = True) -> None:
        self.listening = listening
        self.levels: list[float] = []
        self.frequencies: list[float] = []
        self.start = math.nan  # the first place on the axis
        self._axis: list[float] = []
        self._known: list[float] = []
        self._too_coarse = False  # the points are too far apart to tell where details are needed

    def along(self, axis: Array, levels: Array) -> None:
        """Set the rising axis on which places are given, and the level at each of its points."""
        self.start = float(axis[0])
        if self.listening:
            self._axis, self._known = axis.tolist(), levels.tolist()

    def level_at(self, place: float) -> float:
        axis, known, place = self._axis, self._known, float(place)
        k = bisect_left(axis, place)
        if not 0 < k < len(axis):
            return known[-1 if k else 0]
        return known[k] + (known[k - 1] - known[k]) * (axis[k] - place) / (axis[k] - axis[k - 1])

    def split(self, places: Array, steps: Array, to_axis: Callable[[float], float] = float) -> None:
        """Cut each interval between `places` evenly, into as many parts as it is `steps` long."""
        if self.listening:
            for k in indices(steps > 1.001).tolist():
                parts = math.ceil(min(steps[k], _MOST_PARTS))
                low, high = places[k : k + 2].tolist()
                self.levels += [self.level_at(to_axis(low + (high - low) * j / parts)) for j in range(1, parts)]
                self._too_coarse = True

    def around(self, place: float, step: float, each_side: int = 1) -> None:
        """Ask for points `step` apart around a place, except where there is one within half a step."""
        if self.listening:
            place, step = float(place), float(step)
            self.at([place + k * step for k in range(-each_side, each_side + 1)], 0.51 * step)

    def at(self, places: Iterable[float], within: float) -> None:
        if not self.listening or self._too_coarse:
            return
        axis = self._axis
        for place in map(float, places):
            k = bisect_left(axis, place)
            if 0 < k < len(axis) and place - axis[k - 1] > within and axis[k] - place > within:
                self.levels.append(self.level_at(place))
                axis.insert(k, place)
                self._known.insert(k, self.levels[-1])

    def beyond(self, levels: Iterable[float]) -> None:
        """Ask for levels past the end of the curve."""
        self.levels.extend(levels)

    def frequencies_at(self, frequencies: Iterable[float]) -> None:
        self.frequencies.extend(frequencies)
