"""Every steady state of one analysis on one mesh, from which points are added and neighbouring problems solved."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from tcad.analyses.drives import loads_of
from tcad.deck import Drive
from tcad.kernels.lanes import WIDTH
from tcad.results.model import Array
from tcad.solver import bias, rows
from tcad.solver.failure import NotConverged
from tcad.solver.neighbour import Neighbour, TableMap
from tcad.solver.paths.storage import Record
from tcad.solver.solver import Load, Loads, Snapshot, Solver, with_load

MOST_STATE_BYTES = 2**27  # of one analysis on one mesh; beyond this only some points keep their states
Data = dict[str, Array]


class Steady(ABC):
    """An analysis of steady states. The defaults suit one curve, without frequencies, that finds its own points."""

    moving: str  # the contact whose drive differs from point to point
    swept: str | None
    family: str | None = None
    drives: dict[str, str]
    options: dict[str, Any]
    frequencies: Array = np.zeros(0)
    by_current = False  # whether points are added at currents of the swept contact, and not at its voltages

    def __init__(self, curves: list[dict[str, Drive]]) -> None:
        """`curves` has the contacts' drives for each curve."""
        self.curves, self._loads = curves, dict[int, Loads]()

    def loads(self, solver: Solver, curve: int) -> Loads:
        if curve not in self._loads:  # they are the same on every mesh
            self._loads[curve] = loads_of(solver.device, self.curves[curve])
        return self._loads[curve]

    def levels(self, solver: Solver, curve: int) -> Array:
        """The values that the deck gives the moving contact's load."""
        return np.zeros(0)

    @abstractmethod
    def point_data(self, solver: Solver, out: Record, frequencies: Array, near: Data | None = None) -> Data:
        """The datasets of the solutions in `out`. A search, as for f_max, starts from a neighbour's datasets `near`."""

    def at_frequencies(self, solver: Solver, out: Record, frequencies: Array, known: Data) -> Data:
        """Like `point_data`, where `known` has the datasets of the first of these frequencies, or of more."""
        return self.point_data(solver, out, frequencies, known)

    def curve_data(self, solver: Solver, data: Data) -> Data:
        """With self-heating, the datasets that describe a whole curve. `data` has the datasets of the deck's points."""
        return {}

    @abstractmethod
    def restate_sources(self, data: Data) -> None:
        """Writes each source's exact value into the datasets of the deck's points, without the solver's rounding."""


class Batch(NamedTuple):
    """Points of one curve that were solved one after the other, under one kind of drive."""

    curve: int
    span: slice  # among all the points
    drive: Literal["deck", "voltage", "current"]  # of the moving contact: as the deck has it, or at its terminal
    values: Array | None  # in V or A, unless they are the deck's
    states: Array
    slots: Array  # each point's place in `states`, or -1

    def loads_and_values(self, analysis: Steady, solver: Solver, current_factor: float) -> tuple[Loads, Array]:
        loads = analysis.loads(solver, self.curve)
        if self.values is None:
            return loads, analysis.levels(solver, self.curve)
        by_current, terminal = self.drive == "current", solver.network.terminals.index(analysis.moving)
        factor = current_factor / solver.network.area if by_current else 1.0
        return with_load(loads, terminal, Load(is_current=by_current)), self.values * factor


@dataclass
class Points:
    """Solved points, without their solver. The deck's come first, curve after curve, and then the added ones."""

    table: TableMap
    shape: tuple[int, ...]  # of the deck's points
    data: Data  # each has the points as its first axis
    frequencies: Array
    batches: list[Batch]
    end_current: float = 1.0  # of a trace: the currents of its points are in proportion to this

    def __post_init__(self) -> None:
        self.asked = math.prod(self.shape)  # how many are the deck's

    def __len__(self) -> int:
        return len(self.data["converged"])

    def deck_data(self) -> Data:
        """The datasets of the deck's points, as views."""
        data = {name: values[: self.asked] for name, values in self.data.items()}
        if len(self.shape) > 1:
            data = {name: values.reshape(*self.shape, *values.shape[1:]) for name, values in data.items()}
        return data | {"frequency": self.frequencies} if len(self.frequencies) else data

    def as_asked(self, analysis: Steady, solver: Solver) -> Data:
        """Like `deck_data`, but at the deck's own frequencies if more have been added."""
        if len(self.frequencies) == len(analysis.frequencies):
            return self.deck_data()
        data = self.at_frequencies(analysis, solver, analysis.frequencies)
        return replace(self, data=data, frequencies=analysis.frequencies).deck_data()

    def datasets(self, indices: Array) -> Data:
        """The datasets of the points at `indices`, with the dataset `added`."""
        data = {name: values.take(indices, 0) for name, values in self.data.items()}
        data["added"] = (indices >= self.asked).view(np.int8)
        return data | {"frequency": self.frequencies} if len(self.frequencies) else data

    def append(self, batches: list[Batch], data: Data) -> None:
        """Adds points. A dataset that the new points lack is NaN there."""
        count = len(data["converged"])
        self.data = {
            name: np.concatenate([old, data[name] if name in data else np.full((count, *old.shape[1:]), np.nan)])
            for name, old in self.data.items()
        }
        self.batches += batches

    def record(self, solver: Solver) -> Record:
        """A `Record` with a copy of every point, for an analysis that keeps every state."""
        out = solver.new_record(len(self), np.arange(len(self)))
        for batch in self.batches:
            out.states[batch.span] = batch.states[batch.slots]
        solved = self.data["converged"] > 0
        out.voltages[solved] = out.states[solved, rows.VOLTAGE, : solver.ports]
        out.currents[solved] = out.states[solved, rows.CURRENT, : solver.ports]
        out.rises[solved] = out.states[solved, rows.RISE, :WIDTH].sum(axis=1)
        return out

    def at_frequencies(self, analysis: Steady, solver: Solver, frequencies: Array) -> Data:
        """The datasets of the same points at other frequencies."""
        new = analysis.at_frequencies(solver, self.record(solver), frequencies, self.data)
        return self.data | {name: values for name, values in new.items() if name[:2] not in ("v_", "i_")}

    def add_frequencies(self, analysis: Steady, solver: Solver, frequencies: Array) -> None:
        """Solves the points at more frequencies. `frequencies` has the present ones first, and then the new."""
        self.data, self.frequencies = self.at_frequencies(analysis, solver, frequencies), frequencies

    def repeated(self, analysis: Steady, neighbour: Neighbour, failures: list[NotConverged] | None) -> Points | None:
        """The same points of a neighbouring problem, each by a Newton step from its state here.

        Where that fails the curve is continued as in any sweep, and what fails even so is added to `failures`. Without
        such a list, the answer is None.
        """
        frequencies = np.concatenate([analysis.frequencies, self.frequencies[len(analysis.frequencies) :]])
        if (found := self._repeat_batches(0, analysis, neighbour, frequencies, failures)) is None:
            return None
        solver, (batches, data) = neighbour.solver, found
        if solver.heats:
            of_curves = analysis.curve_data(solver, {name: values[: self.asked] for name, values in data.items()})
            for name, values in of_curves.items():
                data[name] = np.append(values, np.full(len(self) - self.asked, np.nan))
        points = Points(neighbour.map, self.shape, data, frequencies, batches, self.end_current)
        analysis.restate_sources(points.deck_data())
        return points

    def repeat_added(self, twin: Points, analysis: Steady, neighbour: Neighbour, failures: list[NotConverged]) -> None:
        """Gives `twin`, which `repeated` made, the frequencies and the points that have been added here since."""
        if len(twin.frequencies) < len(self.frequencies):
            twin.add_frequencies(analysis, neighbour.solver, self.frequencies)
        if len(twin) < len(self):
            found = self._repeat_batches(len(twin.batches), analysis, neighbour, self.frequencies, failures)
            assert found is not None
            twin.append(*found)

    def _repeat_batches(
        self,
        skipped: int,
        analysis: Steady,
        neighbour: Neighbour,
        frequencies: Array,
        failures: list[NotConverged] | None,
    ) -> tuple[list[Batch], Data] | None:
        """The neighbour's batches after the first `skipped`, and their datasets."""
        solver, own, batches = neighbour.solver, self.batches[skipped:], []
        first = own[0].span.start if skipped else 0
        data = {name: values[first:] for name, values in self.data.items()} if first else self.data
        kept, solved = np.concatenate([batch.slots for batch in own]) >= 0, data["converged"] > 0
        out, factor = solver.new_record(len(solved), kept.nonzero()[0]), analysis.options.get("current", 1.0)
        terminal = solver.network.terminals.index(analysis.moving)
        for batch in own:
            loads, values = batch.loads_and_values(analysis, solver, factor / self.end_current)
            span = slice(batch.span.start - first, batch.span.stop - first)
            part, wanted = out.part(span), solved[span]
            if len(values) != len(wanted):
                return None
            if not _repeat(neighbour, batch, loads, terminal, values, wanted, part, failures):
                return None
            batches.append(batch._replace(states=out.states, slots=part.slots))
        return batches, analysis.point_data(solver, out, frequencies, data)


def _repeat(
    neighbour: Neighbour,
    batch: Batch,
    loads: Loads,
    terminal: int,
    values: Array,
    wanted: Array,
    out: Record,
    failures: list[NotConverged] | None,
) -> bool:
    """Solves the `wanted` points of one batch. False if one needs continuing, and there is no list of `failures`."""
    solver, point = neighbour.solver, 0
    slots = batch.slots if np.count_nonzero(wanted) == len(wanted) else np.where(wanted, batch.slots, -1)
    while point < len(values):
        rest = slice(point, None)
        point += neighbour.sweep(batch.states, slots[rest], loads, terminal, values[rest], out.part(rest))
        if point == len(values) or not wanted[point]:
            point += 1
            continue
        if failures is None and slots[point] >= 0:
            return False
        end = point + 1
        while end < len(values) and wanted[end] and slots[end] < 0:
            end += 1
        on_curve = point > 0 and out.slots[point - 1] >= 0 and bool(np.isfinite(out.currents[point - 1, 0]))
        if on_curve:
            before = with_load(loads, terminal, loads[terminal].at(values[point - 1]))
            solver.restore(Snapshot(out.states[out.slots[point - 1]], before))
        failed = bias.sweep(solver, loads, terminal, values[point:end], out.part(slice(point, end)), on_curve)
        if failed and on_curve:  # a fold may lie between here and the point before, and not on the way from rest
            failed = bias.sweep(solver, loads, terminal, values[point:end], out.part(slice(point, end)))
        if failures is None and failed:
            return False
        if failures is not None:
            failures += [failure for _, failure in failed]
        point = end
    return True
