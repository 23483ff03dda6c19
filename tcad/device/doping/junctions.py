"""Where the net doping changes sign, and where it is heaviest."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from tcad.device.doping.shapes import Array, evenly
from tcad.device.doping.total import DopedNodes, Doping
from tcad.roots import parabola_maximum, root_between

_UNDOPED = 1.0  # cm^-3: the sign of two far tails' difference makes no junction
_PLATEAU = 1e-3


class Region(NamedTuple):
    """A stretch of one doping type, from a junction or a surface to the next."""

    top: float
    bottom: float
    polarity: int  # +1 n-type, -1 p-type, 0 undoped throughout


def majority_carrier(polarity: int) -> int:
    """The majority carrier's index in the solver: 0 for electrons and 1 for holes."""
    return 1 if polarity < 0 else 0


class Trace(NamedTuple):
    """The net doping from top to bottom, with both sides of each jump."""

    x: Array
    net: Array

    def within(self, top: float, bottom: float) -> Trace:
        first, last = int(self.x.searchsorted(top, "right")) - 1, int(self.x.searchsorted(bottom, "left"))
        first += self.x.item(first) < top
        last -= self.x.item(last) > bottom
        return Trace(self.x[first : last + 1], self.net[first : last + 1])


def is_doped(donors: Any, acceptors: Any) -> Any:
    """Whether the net doping is more than negligible, and more than rounding. For numbers or arrays."""
    return abs(donors - acceptors) > _UNDOPED + 1e-13 * donors


def trace_of(nodes: DopedNodes) -> Trace:
    return Trace(nodes.x, np.where(is_doped(nodes.donors, nodes.acceptors), nodes.donors - nodes.acceptors, 0.0))


def find_regions(doping: Doping, trace: Trace, top: float, bottom: float) -> list[Region]:
    """The regions of one stretch of semiconductor. An undoped layer between two types is split at its middle."""
    x, net = trace.within(top, bottom)
    (doped,) = net.nonzero()
    if not len(doped):
        return [Region(top, bottom, 0)]
    n_type = net[doped] > 0
    regions, polarity = [], 1 if n_type[0] else -1
    for change in (n_type[1:] != n_type[:-1]).nonzero()[0].tolist():
        before, after = doped.item(change), doped.item(change + 1)
        if after == before + 1 and x[after] > x[before]:
            depth = _root(doping, x.item(before), x.item(after))
        else:
            depth = (x.item(before + 1) + x.item(after - 1)) / 2
        regions.append(Region(top, depth, polarity))
        top, polarity = depth, -polarity
    return [*regions, Region(top, bottom, polarity)]


def _root(doping: Doping, top: float, bottom: float) -> float:
    """The depth of a junction, as the root of a measure of the net doping that is nearly linear in depth."""

    def balance(x: float) -> float:
        donors, acceptors = doping.at(x, -1 if x == bottom else 1)
        return (donors - acceptors) / (donors + acceptors + _UNDOPED)

    return root_between(balance, top, bottom, falling=balance(top) > 0)


def heaviest_point(doping: Doping, trace: Trace, region: Region) -> float:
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
    fine = evenly(x[peak - 1] if peak else region.top, x[peak + 1] if peak + 1 < len(x) else region.bottom, 65)
    fine = np.append(fine[1:-1], x[peak])
    donors, acceptors = doping(fine, 1)
    level = (donors - acceptors) * region.polarity
    best = int(np.argmax(level))
    if not 0 < best < len(fine) - 2:
        return float(fine[best])
    shift, _ = parabola_maximum((-1, 0, 1), level[best - 1 : best + 2].tolist())
    return float(f"{fine[best] + shift * (fine[1] - fine[0]):.7g}")
