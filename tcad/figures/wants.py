"""The points and frequencies that a curve lacks for its figures."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from tcad.results.model import Array

_MOST_PARTS = 64  # of one interval, in one round


class Wants:
    """An extractor asks along an axis of its own, and the solver is told levels of the swept contact.

    A level is the terminal's voltage, or on a breakdown trace the logarithm of its current. What the curve already has
    is never asked for, so a curve that wants nothing is finished.
    """

    def __init__(self, listening: bool = True) -> None:
        self.listening = listening
        self.levels: list[float] = []
        self.frequencies: list[float] = []
        self._axis = self._known = np.zeros(0)
        self._sketchy = False  # the curve's shape is not known yet, so that details would be asked for in vain

    def along(self, axis: Array, levels: Array) -> None:
        """`axis` rises, and has a level at each point."""
        self._axis, self._known = axis, levels

    @property
    def start(self) -> float:
        return float(self._axis[0])

    def levels_at(self, places: Iterable[float]) -> list[float]:
        return np.interp(list(places), self._axis, self._known).tolist() if len(self._axis) else []

    def split(self, places: Array, steps: Array, to_axis: Callable[[Array], Array] = np.asarray) -> None:
        """Cut each interval between `places` evenly, into as many parts as it is `steps` long."""
        if self.listening:
            for k in np.flatnonzero(steps > 1.001):
                parts = int(np.ceil(min(steps[k], _MOST_PARTS)))
                self.levels += self.levels_at(to_axis(np.linspace(places[k], places[k + 1], parts + 1)[1:-1]))
                self._sketchy = True

    def around(self, place: float, step: float, each_side: int = 1) -> None:
        """Points `step` apart, unless there is one within half a step."""
        self.at([place + k * step for k in range(-each_side, each_side + 1)], 0.51 * step)

    def at(self, places: Iterable[float], within: float) -> None:
        if not self.listening or self._sketchy:
            return
        for place in places:
            k = int(self._axis.searchsorted(place))
            if 0 < k < len(self._axis) and min(place - self._axis[k - 1], self._axis[k] - place) > within:
                self.levels += self.levels_at([place])
                self.along(np.insert(self._axis, k, place), np.insert(self._known, k, self.levels[-1]))

    def beyond(self, levels: Iterable[float]) -> None:
        """Past the end of the curve."""
        self.levels.extend(levels)

    def frequencies_at(self, frequencies: Iterable[float]) -> None:
        self.frequencies.extend(frequencies)
