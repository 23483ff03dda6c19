"""The delay 1 / (2 pi f_T), by region (van den Biesen 1986)."""

from __future__ import annotations

import numpy as np

from tcad.figures.budgets.anatomy import Anatomy
from tcad.results.model import AnalysisResult, Array

PREFIX = "delay_"  # of the parts' datasets
PARTS = {
    "emitter": "minority carriers stored in the emitter",
    "emitter_junction": "charging the emitter junction",
    "base": "crossing the base, as far as it is pushed out",
    "collector_junction": "crossing and charging the collector junction",
    "collector": "minority carriers stored in the collector",
    "resistances": "charging the collector junction through the contacts' resistances",
}


def outer_delays(x: Array, charging: Array, storing: Array, anatomy: Anatomy) -> dict[str, Array]:
    """The parts on either side of one column's base, at each point.

    Both arrays are over (point, edge), downward, for a signal in the collector current of 1: `charging` is the
    displacement, and `storing` is the current of the base's majority carriers, over j omega. The displacement peaks
    where the electrons' and the holes' signals are equal, which is where the base ends. That peak is the junction's
    charge, and the carriers that pass it are stored beyond. Taking their current, and not their charge, leaves out
    what recombines before it can be drawn back, as f_T does.
    """
    feed, real = _feed(x, storing, anatomy)[:, None], np.diff(x) > 0  # an interface's two nodes have no edge between
    middles, charging, stored = ((x[1:] + x[:-1]) / 2)[real], charging[:, real], storing.real[:, real]
    parts = {}
    for side in anatomy.sides:
        if side.outlet:
            reach = (side.direction * (middles - feed) > 0) & (side.direction * (side.far - middles) > 0)
            peak, beyond = _at_peak(middles, side.direction * charging, side.direction * stored, reach)
            parts[f"{side.name}_junction"], parts[side.name] = peak, beyond
    return parts


def _at_peak(x: Array, heights: Array, values: Array, reach: Array) -> tuple[Array, Array]:
    """Each row's greatest height within reach, and its value there, which changes much from one edge to the next."""
    points, top = np.arange(len(heights)), np.where(reach, heights, -np.inf).argmax(axis=1)
    before, after = np.maximum(top - 1, 0), np.minimum(top + 1, len(x) - 1)
    rise, fall = ((heights[points, top] - heights[points, k]) / abs(x[top] - x[k]) for k in (before, after))
    # The slope passes through zero between the middles of the two steps.
    shift = (x[before] - x[top] + (x[after] - x[before]) * rise / (rise + fall)) / 2
    shift = np.where(reach[points, before] & reach[points, after] & np.isfinite(shift), shift, 0.0)
    toward = np.where(shift > 0, after, before)
    share = np.nan_to_num(shift / (x[toward] - x[top]))
    value = values[points, top] + share * (values[points, toward] - values[points, top])
    return np.where(reach.any(axis=1), heights[points, top], 0.0), np.where(reach.any(axis=1), value, 0.0)


def _feed(x: Array, storing: Array, anatomy: Anatomy) -> Array:
    """The depth at which the base is fed, which may move with the bias: that of the largest step in its current."""
    for side in anatomy.sides:
        if side.outlet is None:
            return np.full(len(storing), side.far)
    nodes = 1 + np.flatnonzero((x[1:-1] >= anatomy.base[0]) & (x[1:-1] <= anatomy.base[1]))
    return np.asarray(x[nodes[abs(storing[:, nodes] - storing[:, nodes - 1]).argmax(axis=1)]])


def stored_delay_parts(analysis: AnalysisResult) -> dict[str, Array]:
    """The parts of the delay at each point, in s. Empty if the analysis has none."""
    return {name: analysis.data[PREFIX + name] for name in PARTS if PREFIX + name in analysis.data}
