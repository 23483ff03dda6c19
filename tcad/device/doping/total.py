"""The sum of the doping profiles. Depths are in um, doping in cm^-3."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tcad.device.doping.profiles import Term
from tcad.device.doping.shapes import Array, between, is_between
from tcad.device.layers import LayerDepths


@dataclass(frozen=True)
class Doping:
    """Donors and acceptors; zero in insulators.

    At a jump, `side` -1 takes the limit from above (smaller x) and +1 from below. The two ends always look inward.
    """

    layers: LayerDepths
    terms: tuple[Term, ...]

    def __call__(self, x: ArrayLike, side: ArrayLike = 1) -> tuple[Array, Array]:
        x, layers = np.asarray(x, float), self.layers
        below = ((np.asarray(side) > 0) | (x <= 0)) & (x < layers.length)
        total = {1: np.zeros(x.shape), -1: np.zeros(x.shape)}
        for term in self.terms:
            total[term.polarity] += term.shape(x, below)
        if layers.semiconductors == ((0, layers.length),):
            return total[1], total[-1]
        inside = sum(between(x, below, top, bottom) for top, bottom in layers.semiconductors)
        return total[1] * inside, total[-1] * inside

    def at(self, x: float, side: int = 1) -> tuple[float, float]:
        """The donors and the acceptors at one depth."""
        below, total = (side > 0 or x <= 0) and x < self.layers.length, {1: 0.0, -1: 0.0}
        for top, bottom in self.layers.semiconductors:
            if is_between(x, below, top, bottom):
                for term in self.terms:
                    total[term.polarity] += term.shape.at(x, below)
        return total[1], total[-1]


class DopedNodes(NamedTuple):
    """The doping at the nodes. A node on a discontinuity is doubled, so that no cell straddles a jump."""

    x: Array
    visible: Array  # each depth's first node
    twins: Array  # the upper node of each pair
    donors: Array
    acceptors: Array


def doped_nodes(doping: Doping, depths: Array, discontinuities: Array) -> DopedNodes:
    x, visible, twins = doubled_nodes(depths, discontinuities)
    side = np.ones(len(x))
    side[twins] = -1
    return DopedNodes(x, visible, twins, *doping(x, side))


def redoped_nodes(doping: Doping, depths: Array, discontinuities: Array, known: DopedNodes) -> DopedNodes:
    """Like `doped_nodes`, where the doping at all but a few of the depths is `known` already."""
    x, visible, twins = doubled_nodes(depths, discontinuities)
    same = matching_nodes(known.x, x, twins)
    donors, acceptors = known.donors[same], known.acceptors[same]
    for node in (known.x[same] != x).nonzero()[0].tolist():
        donors[node], acceptors[node] = doping.at(x.item(node))
    return DopedNodes(x, visible, twins, donors, acceptors)


def matching_nodes(other: Array, x: Array, twins: Array) -> Array:
    """Where each of the nodes `x` is among the `other` nodes, if it is there."""
    same = other.searchsorted(x)
    same[twins + 1] += 1
    return np.minimum(same, len(other) - 1)


def doubled_nodes(depths: Array, discontinuities: Array) -> tuple[Array, Array, Array]:
    """The first three fields of `DopedNodes`."""
    if not len(discontinuities):
        return depths.copy(), np.arange(len(depths)), np.zeros(0, int)
    nearest = depths.searchsorted(discontinuities)
    doubled = nearest[depths[nearest] == discontinuities]
    counts = np.ones(len(depths), int)
    counts[doubled] = 2
    visible = counts.cumsum() - counts
    return depths.repeat(counts), visible, visible[doubled]
