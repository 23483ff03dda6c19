"""A grid that follows a device as it changes, so that the difference between two devices is free of meshing noise.

Its nodes move with the layers' edges, the junctions and the contacts, and keep their number.
"""

from typing import NamedTuple

import numpy as np

from tcad.device.layout.network import Grid, specified_parts
from tcad.device.specified import SpecifiedDevice
from tcad.results.model import Array

MOST_STRETCH = 10.0


class Landmarks(NamedTuple):
    edges: list[float]  # the ends, and the jumps in material or doping
    junctions: list[float]
    contacts: list[float]  # in the order of their names

    @classmethod
    def of(cls, part: SpecifiedDevice) -> "Landmarks":
        contacts = sorted(part.contacts, key=lambda contact: contact.name)
        edges = [0.0, *part.discontinuities.tolist(), part.length]
        return cls(edges, part.junctions.tolist(), [each.depth for each in contacts])


class MovingGrid(NamedTuple):
    grid: Grid
    landmarks: dict[str | None, Landmarks]  # of the device that it was made for

    @classmethod
    def of(cls, device: SpecifiedDevice, grid: Grid) -> "MovingGrid":
        return cls(grid, {name: Landmarks.of(part) for name, part in specified_parts(device).items()})

    def on(self, device: SpecifiedDevice) -> Grid | None:
        """The grid moved onto `device`, or None if that differs too much. A deck's own mesh stays where it is."""
        nodes = {}
        for name, part in specified_parts(device).items():
            own = part.fixed_nodes
            if own is None and (own := _moved(self.grid.nodes[name], self.landmarks[name], Landmarks.of(part))) is None:
                return None
            nodes[name] = own
        return self.grid._replace(nodes=nodes)


def _moved(nodes: Array, old: Landmarks, new: Landmarks) -> Array | None:
    """The nodes, stretched evenly between landmarks; None if those have changed in number or in order."""
    if any(len(before) != len(after) for before, after in zip(old, new, strict=True)):
        return None
    pairs = {pair for depths in zip(old, new, strict=True) for pair in zip(*depths, strict=True)}
    before, after = np.array(sorted(pairs)).T
    stretch = np.diff(after) / np.maximum(np.diff(before), 1e-300)
    if not 1 / MOST_STRETCH < stretch.min() <= stretch.max() < MOST_STRETCH:
        return None
    return np.asarray(np.interp(nodes, before, after))
