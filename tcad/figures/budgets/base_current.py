"""The base current, by where its carriers end: each recombines somewhere, or leaves by another contact."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
from tcad.figures.budgets.anatomy import Anatomy, main_anatomy
from tcad.figures.budgets.depletion import Profiles, depletion_edges
from tcad.results.model import AnalysisResult, Array, DeviceSummary

PREFIX = "base_current_"  # of the parts' datasets
PARTS = {
    "emitter_contact": "crosses the emitter, and recombines at its contact",
    "emitter": "recombines in the neutral emitter",
    "emitter_junction": "recombines in the emitter's depletion layer",
    "base": "recombines in the neutral base",
    "collector_junction": "recombines, or is generated, in the collector's depletion layer",
    "collector": "recombines in the neutral collector",
    "collector_contact": "crosses the collector, and recombines at its contact",
    "avalanche": "is supplied by avalanche and tunnelling",
}
FURTHER_PARTS = {  # only some devices have these
    "substrate": "is collected by the region beyond",
    "light": "is supplied by light",
    "base_contact": "is minority carriers that reach the base's metal, or passes a Schottky clamp",
}
_MOST_MISSED = 0.005


class Balance(NamedTuple):
    """The continuity of the base's majority carriers in one column, as currents over (point, node or edge)."""

    x: Array  # of the nodes, in um
    lost: Array  # at each node: recombination, less generation by light
    generated: Array  # on each edge
    flow: Array  # on each edge, as a conventional current downward
    absorbed: Array | None = None  # generation by light, at each node


def current_parts(balance: Balance, profiles: Profiles, anatomy: Anatomy, thermal_voltage: float) -> dict[str, Array]:
    """Each part at each point, in the unit of the balance and with the sign of the base current."""
    x, lost, generated, flow, absorbed = balance
    recombined = lost if absorbed is None else lost + absorbed
    borders = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])  # of the nodes' boxes
    edges = depletion_edges(profiles, anatomy.base, thermal_voltage)
    parts, within, neutral = {}, [], []
    for number, side in enumerate(anatomy.sides):
        outer, inner = edges[:, number, :: -side.direction].T
        if side.far == side.junction:
            outer = inner = np.full(len(flow), side.junction)
        # The region is taken to end on the border of a box, where the flow is known.
        last = min(int(np.searchsorted(borders, side.far)), len(x))
        if side.direction < 0 and borders[last] > side.far:
            last -= 1
        within.append(last)
        outer = np.minimum(outer, borders[last]) if side.direction > 0 else np.maximum(outer, borders[last])
        parts[side.name] = _between(recombined, borders, np.full(len(flow), borders[last]), outer)
        parts[f"{side.name}_junction"] = _between(recombined, borders, outer, inner)
        neutral.append(inner)
        if side.outlet:
            leaving = anatomy.sign * side.direction * flow[:, min(max(last - 1, 0), len(x) - 2)]
            if last in (0, len(x)):  # the contact's own box comes after the last edge
                end = 0 if last == 0 else -1
                leaving = leaving - lost[:, end] + generated[:, end] / 2
            parts[side.outlet] = parts.get(side.outlet, 0) + leaving
    parts["base"] = _between(recombined, borders, *neutral)
    ends = [np.full(len(flow), borders[last]) for last in within]
    parts["avalanche"] = -_between(generated, x, *ends)
    if absorbed is not None:
        parts["light"] = -_between(absorbed, borders, *ends)
    return {name: anatomy.sign * values + 0.0 for name, values in parts.items()}


def _between(amounts: Array, borders: Array, one: Array, other: Array) -> Array:
    """Each point's sum between two depths, with a box's amount spread evenly over it.

    A running sum would be shorter, but would lose a small part behind a large one.
    """
    places = [np.interp(np.nan_to_num(depth), borders, np.arange(len(borders))) for depth in (one, other)]
    top, bottom = np.minimum(*places)[:, None], np.maximum(*places)[:, None]
    always = slice(int(np.ceil(top.max())), max(int(np.ceil(top.max())), int(bottom.min())))  # inside at every point
    boxes = np.r_[int(top.min()) : always.start, always.stop : int(np.ceil(bottom.max()))]
    shares = np.maximum(np.minimum(boxes + 1, bottom) - np.maximum(boxes, top), 0)
    return np.asarray(amounts[:, always].sum(axis=1) + (amounts[:, boxes] * shares).sum(axis=1))


def stored_current_parts(analysis: AnalysisResult, device: DeviceSummary) -> dict[str, Array]:
    """The parts of the base current at each point, in A. If they are not stored, they come from the profiles."""
    data = analysis.data
    if PREFIX + "base" in data:
        return {name: data[PREFIX + name] for name in PARTS | FURTHER_PARTS if PREFIX + name in data}
    shape = data["converged"].shape
    if np.ndim(data.get("recombination", 0)) <= len(shape):
        return {}
    x, anatomy = data["x"], main_anatomy(device)
    profiles = {name: values.reshape(-1, len(x)) for name, values in data.items() if values.shape == (*shape, len(x))}
    profiles |= {name: data[name] for name in ("x", "donors", "acceptors")}
    cells = np.diff(x) * CM_PER_UM * CHARGE
    generation, flow = profiles["generation"], profiles["hole_current" if anatomy.sign > 0 else "electron_current"]
    flow = np.concatenate([flow[:, :1], (flow[:, 1:-2] + flow[:, 2:-1]) / 2, flow[:, -1:]], axis=1)
    boxes = (np.append(cells, 0) + np.append(0, cells)) / 2
    balance = Balance(x, profiles["recombination"] * boxes, (generation[:, 1:] + generation[:, :-1]) * cells / 2, flow)
    parts = current_parts(balance, profiles, anatomy, device.thermal_voltage)
    names = [*PARTS, *(name for name in FURTHER_PARTS if name in parts)]
    parts = {name: device.area * parts.get(name, np.zeros(len(flow))).reshape(shape) for name in names}
    # Profiles that were thinned, or that show one side of a coarse mesh's interface, miss some recombination.
    missed = abs(sum(parts.values()) - data["i_base"]) > _MOST_MISSED * sum(map(abs, parts.values()))
    return {name: np.where(missed, np.nan, part) for name, part in parts.items()}
