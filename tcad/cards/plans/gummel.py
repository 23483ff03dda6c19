"""A rough Gummel plot, from which the ranges of a transistor's analyses are read."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from tcad.results.model import Array


class Gummel(NamedTuple):
    v: Array
    ib: Array
    ic: Array

    @staticmethod
    def up_to_roll_off(v: Array, ib: Array, ic: Array, usable: Array, share: float, most: float) -> Gummel:
        """The `usable` points, ending just where the gain is this share of its peak, or before `ib` passes `most`."""
        gains = ic[usable] / ib[usable]
        last = usable[gains >= share * gains.max()][-1]
        logs = np.array([v, np.log(ib.clip(1e-300)), np.log(ic.clip(1e-300))])
        points, ends = logs[:, usable[0] : last + 1], logs[:, last : last + 2]
        if last < len(v) - 1 and ib[last + 1] <= most and ic[last + 1] < share * gains.max() * ib[last + 1]:
            end = [np.interp(-np.log(share * gains.max()), ends[1] - ends[2], row) for row in ends]
            points = np.column_stack([points, end]) if end[2] > points[2, -1] else points
        return Gummel(points[0], *np.exp(points[1:]))

    def voltages(self, lowest: float, count: int) -> Array:
        """From the collector current `lowest`, in about equal ratios of the current."""
        return self.at(np.geomspace(max(lowest, self.ic[0]), self.ic[-1], count), self.v)

    def at(self, ic: Any, values: Array) -> Any:
        return np.interp(np.log(ic), np.log(self.ic), values)

    def base_current(self, ic: Any) -> Any:
        return np.exp(self.at(ic, np.log(self.ib)))
