"""A rough Gummel plot, from which the ranges of a transistor's analyses are read."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from tcad.figures.interpolation import Spline
from tcad.results.model import Array


class RoughGummel(NamedTuple):
    v: Array
    ib: Array
    ic: Array

    def up_to(self, ic: float) -> RoughGummel:
        """The plot, cut off at exactly this collector current if it gets there."""
        if ic >= self.ic[-1] or ic <= self.ic[0]:
            return self
        end, below = (self.voltage(ic), self.base_current(ic), ic), self.ic < 0.999 * ic
        return RoughGummel(*(np.append(values[below], last) for values, last in zip(self, end, strict=True)))

    def where_gain_falls_to(self, share: float) -> float:
        """The collector current at this share of the peak gain; infinite if the plot ends before."""
        steps, log_gains = np.arange(float(len(self.ic))), np.log(self.ic / self.ib)
        gain, peak = Spline(steps, log_gains), int(log_gains.argmax())
        step = gain.crossing(gain.peak(peak)[1] + np.log(share), peak, 1)
        return np.inf if step is None else float(np.exp(Spline(steps, np.log(self.ic))(step)))

    def voltages(self, lowest: float, count: int) -> Array:
        """`count` voltages from that of the collector current `lowest`, in about equal ratios of the current."""
        return self.voltage(np.geomspace(max(lowest, self.ic[0]), self.ic[-1], count))

    def voltage(self, ic: Any) -> Any:
        return np.interp(np.log(ic), np.log(self.ic), self.v)

    def base_current(self, ic: Any) -> Any:
        return np.exp(np.interp(np.log(ic), np.log(self.ic), np.log(self.ib)))
