"""Placing nodes so that cells have the sizes asked for. Depths are in um."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from tcad.results.model import Array


@dataclass(frozen=True)
class Sizing:
    """The cell size wanted at each of some depths, and linear in between."""

    x: Array
    size: Array
    landmarks: Array  # depths that must be nodes, both ends among them; each is one of `x`

    def graded(self, growth: float) -> "Sizing":
        """This sizing, limited so that no cell is more than `growth` larger than its neighbour."""
        rise = growth * self.x
        downward = np.minimum.accumulate(self.size - rise) + rise
        upward = np.minimum.accumulate((self.size + rise)[::-1])[::-1] - rise
        return Sizing(self.x, np.maximum(np.minimum(downward, upward), self.size.min()), self.landmarks)

    def finest_scale(self, most_nodes: int) -> float:
        """The least `scale` for which `nodes` gives no more than this many, if the landmarks allow that at all."""
        return float(self._cells_so_far[0][-1]) / max(most_nodes - 4 * len(self.landmarks), 1)

    def nodes(self, scale: float = 1.0) -> Array:
        """A mesh with `scale` times these sizes. Every second node of it is a mesh with the same landmarks."""
        count, spread, growth = self._cells_so_far
        marks = count[self.x.searchsorted(self.landmarks)].tolist()
        cells = (2 * max(round((end - start) / (2 * scale)), 2) for start, end in pairwise(marks))
        starts = [0, *accumulate(cells)]
        wanted = np.interp(np.arange(starts[-1] + 1.0), starts, marks)
        interval = count[1:-1].searchsorted(wanted)
        before, top = count[interval], self.x[interval]
        share = (wanted - before) / (count[1:][interval] - before)
        x = top + (self.x[1:][interval] - top) * (np.expm1(spread[interval] * share) / growth[interval])
        x[starts] = self.landmarks
        return x

    @cached_property
    def _cells_so_far(self) -> tuple[Array, Array, Array]:
        """The integral of dx / size; and the log of each interval's ratio of sizes, and that ratio less 1."""
        spread = np.log(self.size[1:] / self.size[:-1])
        spread[spread == 0] = 1e-30
        growth, count = np.expm1(spread), np.zeros(len(self.x))
        count[1:] = ((self.x[1:] - self.x[:-1]) / self.size[:-1] * spread / growth).cumsum()
        return count, spread, growth
