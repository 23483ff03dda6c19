"""An automatic mesh, held fixed so that derivatives are free of re-meshing noise.

Its nodes move with the layers' edges, the junctions and the contacts, and keep their number.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tcad.deck import Deck
from tcad.device.specified import SpecifiedDevice, specify_device
from tcad.results import Results
from tcad.results.model import Array

Landmarks = tuple[Array, Array, Array]  # edges and jumps; junctions; contacts


@dataclass(frozen=True)
class FrozenMesh:
    nodes: dict[str, tuple[Array, Landmarks]]  # by the path of the part's `mesh`
    settings: dict[str, Any]  # other overrides that keep the discretisation as it was

    def halved(self) -> FrozenMesh:
        """Every second node, which is a mesh with the same landmarks."""
        return replace(
            self, nodes={path: (x[::2] if len(x) % 2 else x, marks) for path, (x, marks) in self.nodes.items()}
        )

    def overrides(self, device: SpecifiedDevice) -> dict[str, Any] | None:
        """What gives this mesh to a device like the one that it was made for; None if the two differ too much."""
        parts, overrides = _parts(device), dict(self.settings)
        for path, (nodes, landmarks) in self.nodes.items():
            if (moved := _moved(nodes, landmarks, _landmarks(parts[path]))) is None:
                return None
            overrides[f"{path}.nodes"] = moved.tolist()
        return overrides


def freeze(deck: Deck, results: Results) -> FrozenMesh:
    """The finest of the meshes that a run of the deck chose."""
    if deck.mesh.nodes or not results.analyses:
        return FrozenMesh({}, {})
    finest = max(results.values(), key=lambda analysis: len(analysis.data["x"]))
    return FrozenMesh({"mesh": (np.unique(finest.data["x"]), _landmarks(specify_device(deck)))}, {})


def _parts(device: SpecifiedDevice) -> dict[str, SpecifiedDevice]:
    return {"mesh": device}


def _landmarks(part: SpecifiedDevice) -> Landmarks:
    contacts = sorted(part.contacts, key=lambda contact: contact.name)
    return (
        np.array([0, *part.discontinuities, part.length]),
        part.junctions,
        np.array([each.depth for each in contacts]),
    )


def _moved(nodes: Array, old: Landmarks, new: Landmarks) -> Array | None:
    """The nodes, stretched evenly between landmarks; None if those have changed in number or in order."""
    if any(len(before) != len(after) for before, after in zip(old, new, strict=True)):
        return None
    before, after = np.unique(np.transpose([np.concatenate(old), np.concatenate(new)]), axis=0).T
    stretch = np.diff(after) / np.maximum(np.diff(before), 1e-300)
    if stretch.min() < 0.1 or stretch.max() > 10:
        return None
    return np.asarray(np.interp(nodes, before, after))
