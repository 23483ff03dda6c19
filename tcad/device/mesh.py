"""Placing nodes so that cells have the sizes asked for. Depths are in um."""

from dataclasses import dataclass

import numpy as np

from tcad.results.model import Array


@dataclass(frozen=True)
class Sizing:
    """The cell size wanted at each of some depths, and linear in between."""

    x: Array
    size: Array
    landmarks: Array  # depths that must be nodes, both ends among them; each is one of `x`

    def graded(self, growth: float) -> "Sizing":
        """With no cell more than `growth` larger than its neighbour."""
        rise = growth * self.x
        downward = np.minimum.accumulate(self.size - rise) + rise
        upward = np.minimum.accumulate((self.size + rise)[::-1])[::-1] - rise
        return Sizing(self.x, np.maximum(np.minimum(downward, upward), self.size.min()), self.landmarks)

    def finest_scale(self, most_nodes: int) -> float:
        """The least `scale` for which `nodes` gives no more than this many, if the landmarks allow that at all."""
        return float(self._cells_so_far()[0][-1]) / max(most_nodes - 4 * len(self.landmarks), 1)

    def nodes(self, scale: float = 1.0) -> Array:
        """A mesh with `scale` times these sizes. Every second node of it is a mesh with the same landmarks."""
        count, spread = self._cells_so_far()
        marks = count[np.searchsorted(self.x, self.landmarks)]
        cells = 2 * np.maximum(np.rint(np.diff(marks) / (2 * scale)), 2).astype(int)
        starts = np.concatenate([[0], np.cumsum(cells)])
        wanted = np.interp(np.arange(starts[-1] + 1), starts, marks)
        interval = np.clip(np.searchsorted(count, wanted) - 1, 0, len(spread) - 1)
        share = (wanted - count[interval]) / np.diff(count)[interval]
        stretch = np.expm1(spread[interval] * share) / np.expm1(spread[interval])
        x = self.x[interval] + np.diff(self.x)[interval] * stretch
        x[starts] = self.landmarks
        return np.asarray(x)

    def _cells_so_far(self) -> tuple[Array, Array]:
        """The integral of dx / size, and the log of each interval's ratio of sizes."""
        spread = np.log(self.size[1:] / self.size[:-1])
        spread[spread == 0] = 1e-30
        cells = np.diff(self.x) / self.size[:-1] * spread / np.expm1(spread)
        return np.concatenate([[0], np.cumsum(cells)]), spread
