"""An automatic mesh, held fixed so that derivatives are free of re-meshing noise.

Its nodes move with the layers' edges, the junctions and the contacts, and keep their number.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tcad.deck import Deck
from tcad.deck.readers.values import write_number
from tcad.device.specified import SpecifiedDevice, specify_device
from tcad.results import Results
from tcad.results.model import MAIN_PART, Array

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


def freeze(deck: Deck, results: Results, for_figures: bool) -> FrozenMesh:
    """The finest of the meshes that a run of the deck chose."""
    if deck.mesh.nodes or not results.analyses:
        return FrozenMesh({}, {})
    finest = max(results.values(), key=lambda analysis: len(analysis.data["x"]))
    meshes = [finest.data["x"], *(finest.parts[name]["x"] for name in deck.beside)]
    parts = _parts(specify_device(deck))
    nodes = {path: (np.unique(x), _landmarks(part)) for (path, part), x in zip(parts.items(), meshes, strict=True)}
    settings = _added_points(deck, results) if for_figures else {}
    if deck.geometry:
        settings["geometry.columns"] = len(finest.parts[MAIN_PART]["position"])
    return FrozenMesh({path: each for path, each in nodes.items() if parts[path].fixed_nodes is None}, settings)


def _added_points(deck: Deck, results: Results) -> dict[str, Any]:
    """Overrides that make up for the points that figures need, which the solver adds on an automatic mesh only."""
    overrides: dict[str, Any] = {"mesh.tolerance": max(deck.mesh.tolerance / 5, 1e-8)}  # of a trace's or time's steps
    for name, analysis in results.items():
        axis = getattr(deck.analyses[name], "sweep", None)
        if axis and analysis.refined:
            voltage, current = (analysis.refined[f"{kind}_{axis.contact}"].ravel() for kind in "vi")
            if axis.kind == "voltage":
                values = voltage + axis.resistance * current if axis.resistance else voltage
            else:
                values = current / deck.area if axis.kind == "current_density" else current
            added = values[analysis.refined["added"].ravel() > 0]
            points = np.unique([*axis.values, *(float(f"{value:.8g}") for value in added[np.isfinite(added)])])
            if len(points) > len(axis.values):
                written = [write_number(value, axis.values.unit) for value in points.tolist()]
                written = written if axis.values[0] <= axis.values[-1] else written[::-1]
                sweep = {"voltage": written, "resistance": axis.resistance} if axis.resistance else written
                overrides[f"analyses.{name}.sweep"] = {axis.contact: sweep}
    return overrides


def _parts(device: SpecifiedDevice) -> dict[str, SpecifiedDevice]:
    return {"mesh": device} | {f"beside.{name}.mesh": part for name, part in device.beside.items()}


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
