"""Where the net doping changes sign, and where it is heaviest."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tcad.device.doping.shapes import Array

DopingAt = Callable[[Array, Any], tuple[Array, Array]]

_UNDOPED = 1.0  # cm^-3: the sign of two far tails' difference makes no junction
_PLATEAU = 1e-3


class Region(NamedTuple):
    """A stretch of one doping type, from a junction or a surface to the next."""

    top: float
    bottom: float
    polarity: int  # +1 n-type, -1 p-type, 0 undoped throughout


def majority_carrier(polarity: int) -> int:
    """As the solver numbers them: 0 for electrons and 1 for holes."""
    return 1 if polarity < 0 else 0


class Trace(NamedTuple):
    """The net doping from top to bottom, with both sides of each jump."""

    x: Array
    net: Array

    def within(self, top: float, bottom: float) -> Trace:
        first, last = np.searchsorted(self.x, top, "right") - 1, np.searchsorted(self.x, bottom, "left")
        first += self.x[first] < top
        last -= self.x[last] > bottom
        return Trace(self.x[first : last + 1], self.net[first : last + 1])


def net_doping(donors: Array, acceptors: Array) -> Array:
    """Donors less acceptors; zero where that is negligible or only rounding."""
    net = donors - acceptors
    return np.where(abs(net) > _UNDOPED + 1e-13 * donors, net, 0.0)


def trace_doping(doping: DopingAt, samples: Array, discontinuities: Array) -> tuple[Trace, float]:
    """The trace, and the most dopants of both types at any depth."""
    x = np.concatenate([discontinuities, samples])
    order = np.argsort(x, kind="stable")
    side = np.where(order < len(discontinuities), -1, 1)
    donors, acceptors = doping(x[order], side)
    return Trace(x[order], net_doping(donors, acceptors)), float((donors + acceptors).max())


def find_regions(doping: DopingAt, trace: Trace, top: float, bottom: float) -> list[Region]:
    """The regions of one stretch of semiconductor. An undoped layer between two types is split at its middle."""
    x, net = trace.within(top, bottom)
    doped = np.flatnonzero(net)
    if not len(doped):
        return [Region(top, bottom, 0)]
    signs = np.sign(net[doped]).astype(int)
    changes = np.flatnonzero(signs[1:] != signs[:-1])
    before, after = doped[changes], doped[changes + 1]
    depths = (x[before + 1] + x[after - 1]) / 2
    smooth = (after == before + 1) & (x[after] > x[before])
    if smooth.any():
        depths[smooth] = _roots(doping, x[before[smooth]], x[after[smooth]])
    edges = [top, *depths.tolist(), bottom]
    return [Region(*region) for region in zip(edges, edges[1:], signs[[0, *changes + 1]].tolist(), strict=False)]


def _roots(doping: DopingAt, top: Array, bottom: Array) -> Array:
    """The Illinois method on all brackets at once, on a measure of the net doping that is nearly linear in depth."""

    def balance(x: Array, side: int) -> Array:
        donors, acceptors = doping(x, side)
        return (donors - acceptors) / (donors + acceptors + _UNDOPED)

    old, new, at_old, at_new = top, bottom, balance(top, 1), balance(bottom, -1)
    for _ in range(60):
        step = np.divide(at_new * (old - new), at_new - at_old, out=np.zeros(len(new)), where=at_new != at_old)
        if np.all(abs(step) <= 1e-13 * bottom):
            break
        at_next = balance(new + step, 1)
        crossed = at_next * at_new < 0
        old, at_old = np.where(crossed, new, old), np.where(crossed, at_new, at_old / 2)
        new, at_new = new + step, at_next
    return new


def heaviest_point(doping: DopingAt, trace: Trace, region: Region) -> float:
    """The depth of a region's largest net doping; the middle of a plateau."""
    x, net = trace.within(region.top, region.bottom)
    level, width = net * region.polarity, region.bottom - region.top
    peak = int(np.argmax(level))
    lower = np.flatnonzero(level < (1 - _PLATEAU) * level[peak])
    first, last = lower[lower < peak].max(initial=-1) + 1, lower[lower > peak].min(initial=len(x)) - 1
    if x[last] - x[first] > width / 4 or np.count_nonzero(level[first : last + 1] > (1 - 1e-9) * level[peak]) > 2:
        return float(x[first] + x[last]) / 2
    if x[peak] in (region.top, region.bottom):
        # The peak of a graded base may be an abrupt junction itself, where no contact can sit.
        return float(x[peak] + (width if x[peak] == region.top else -width) / 4)
    fine = np.linspace(x[peak - 1] if peak else region.top, x[peak + 1] if peak + 1 < len(x) else region.bottom, 65)
    fine = np.append(fine[1:-1], x[peak])
    donors, acceptors = doping(fine, 1)
    level = (donors - acceptors) * region.polarity
    best = int(np.argmax(level))
    if not 0 < best < len(fine) - 2:
        return float(fine[best])
    above, at, below = level[best - 1 : best + 2]
    shift = (above - below) / (2 * (above - 2 * at + below))  # the top of the parabola through the three
    return float(f"{fine[best] + shift * (fine[1] - fine[0]):.7g}")
