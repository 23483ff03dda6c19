"""The fewest sweeps that pass through a set of bias points."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from tcad.deck import Ac, Axis, Dc, Deck, Drive
from tcad.deck.readers.drives import Kind
from tcad.deck.readers.values import Values
from tcad.errors import Invalid
from tcad.limits import MAX_ENTRIES
from tcad.results import Results
from tcad.results.model import Array

_KINDS: dict[str, Kind] = {"v": "voltage", "i": "current"}
# The noise in the recorded value of a constant source: relative, and absolute in V.
_NOISE = {"v": (1e-4, 5e-5), "i": (1e-3, 0.0)}


@dataclass(frozen=True)
class SweepPlan:
    analyses: dict[str, Dc | Ac]
    order: Array  # each measured point's index among the points of all the analyses
    ground: Array  # V, at each point: the reference of the analyses' voltages
    swept: str  # the drive to show the points against
    curve: Array  # for each point, the index of its sweep
    frequency: float | None

    def on(self, deck: Deck) -> Deck:
        return deck.with_analyses(self.analyses)

    def read(self, results: Results, dataset: str) -> Array:
        if len(results) < len(self.analyses):
            return np.full(len(self.order), np.nan)
        kind, contact = dataset[0], dataset[2:]
        if kind == "c" and self.frequency:
            parts = [each.admittance(contact, contact).imag / (2 * np.pi * self.frequency) for each in results.values()]
        else:
            parts = [each.data[dataset] for each in results.values()]
        values = np.concatenate([part.ravel() for part in parts])[self.order]
        return np.asarray(values + self.ground if kind == "v" else values)


def plan_points(drives: Mapping[str, Array], contacts: tuple[str, ...], frequency: float | None = None) -> SweepPlan:
    """Group the points into the fewest sweeps.

    Two sources that move together, as in a Gummel plot at V_CB = 0, make one sweep if one of them is the reference.
    """
    count = len(next(iter(drives.values())))
    grounded = {f"v_{name}": np.zeros(count) for name in contacts if f"i_{name}" not in drives}
    sources = grounded | dict(drives)
    moving = [name for name, values in drives.items() if np.ptp(values)]
    options = []
    for reference in (None, *(name for name in moving if name[0] == "v")):
        ground = sources[reference] if reference else np.zeros(count)
        levels = {name: np.round(values - ground, 12) if name[0] == "v" else values for name, values in sources.items()}
        steady = {name: _without_noise(values, *_NOISE[name[0]]) for name, values in levels.items()}
        for swept in [name for name in levels if np.ptp(levels[name])] or [next(iter(drives))]:
            held = {name: values for name, values in steady.items() if name != swept}
            _, curve = np.unique(np.transpose([np.zeros(count), *held.values()]), axis=0, return_inverse=True)
            shown = swept if swept in moving or not reference else reference
            options.append((curve.ravel(), swept, levels[swept], held, ground, shown))
    curve, swept, values, held, ground, shown = min(options, key=lambda option: option[0].max())
    if curve.max() >= MAX_ENTRIES:
        raise Invalid(f"the points lie on {curve.max() + 1:,} different sweeps, above the limit of {MAX_ENTRIES:,}")
    sweeps, order = _sweeps(curve, swept, values, held)
    analysis: Any = partial(Ac.of, frequency=Values([frequency])) if frequency else Dc.of
    analyses = {f"sweep {number}": analysis(profiles="none", **keys) for number, keys in enumerate(sweeps, 1)}
    return SweepPlan(analyses, order, ground, shown, curve, frequency)


def _without_noise(values: Array, share: float, least: float) -> Array:
    """Each group of nearly equal values replaced by its median."""
    order = np.argsort(values)
    ordered, result, start = values[order], np.empty(len(values)), 0
    while start < len(values):
        end = np.searchsorted(ordered, ordered[start] + 2 * (least + share * abs(ordered[start])), "right")
        result[order[start:end]] = ordered[(start + end) // 2]
        start = int(end)
    return result


def _sweeps(curve: Array, swept: str, values: Array, held: dict[str, Array]) -> tuple[list[dict[str, Any]], Array]:
    """One family if a single source is stepped, and otherwise an analysis for each sweep."""
    sign = -1 if values.max() < -values.min() else 1  # each sweep starts at its end nearer to zero
    members = [np.flatnonzero(curve == index) for index in range(curve.max() + 1)]
    stepped = [name for name, levels in held.items() if np.ptp(levels)]
    is_family = len(stepped) == 1 and len(np.unique(values)) * len(members) <= 1.3 * len(values)
    analyses = []
    order, done = np.zeros(len(values), int), 0
    for group in [members] if is_family else [[points] for points in members]:
        axis = np.unique(sign * values[np.concatenate(group)])
        for points in group:
            order[points] = done + np.searchsorted(axis, sign * values[points])
            done += len(axis)
        first = [points[0] for points in group]
        family = _axis(stepped[0], held[stepped[0]][first]) if is_family else None
        bias = {
            name[2:]: Drive(_KINDS[name[0]], float(levels[first[0]]))
            for name, levels in held.items()
            if not (is_family and name == stepped[0])
        }
        analyses.append({"sweep": _axis(swept, sign * axis), "family": family, "bias": bias})
    return analyses, order


def _axis(source: str, levels: Array) -> Axis:
    return Axis.of(source[2:], _KINDS[source[0]], levels)
