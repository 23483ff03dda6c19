"""One curve among an analysis's points, to which more can be added."""

import numpy as np

from tcad.analyses.points import Batch, Points, Steady
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.solver import Load, Snapshot, Solver, with_load

MOST_DETOUR = 4.0  # continue from the last new point unless a stored state is this many times nearer


class Track:
    """One curve's points. A level is the swept voltage or, in an analysis `by_current`, ln of the swept current."""

    def __init__(self, analysis: Steady, solver: Solver, points: Points, curve: int) -> None:
        self.analysis, self.solver, self.points, self.curve = analysis, solver, points, curve
        first = curve * points.shape[-1]
        self._indices = first + points.data["converged"][first : first + points.shape[-1]].nonzero()[0]
        self._asked, self.added = len(self._indices), np.zeros(0)
        for batch in points.batches:
            if batch.curve == curve and batch.span.start >= points.asked and batch.values is not None:
                self._note(batch.span, np.log(abs(batch.values)) if analysis.by_current else batch.values)

    @property
    def frequencies(self) -> Array:
        return self.points.frequencies

    def levels(self) -> Array:
        """The levels of the deck's converged points, and then of the added points in the order of their addition."""
        if not self.analysis.by_current:
            return np.asarray(self.points.data[f"v_{self.analysis.swept}"][self._indices])
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(abs(self.points.data[f"i_{self.analysis.swept}"][self._indices])))

    def add(self, levels: Array) -> None:
        """Solves new points at `levels`, from the nearest known states. A point that fails is NaN."""
        if not len(levels) or not self._asked:
            return
        solver, points, by_current = self.solver, self.points, self.analysis.by_current
        contact, load = solver.network.terminals.index(self.analysis.moving), Load(is_current=by_current)
        stacks, slots, known = self._known_states(rows.CURRENT if by_current else rows.VOLTAGE, contact)
        if by_current:
            values, unit = np.copysign(np.exp(levels), known[-1]), solver.device.area
            places = np.log(abs(known) * unit + 1e-300)
        else:
            values, unit, places = levels, 1.0, known * solver.device.thermal_voltage
        distances = abs(levels[:, None] - places)
        steps = levels[1:] - levels[:-1]
        starts = [0, *(1 + ((steps < 0) | (steps > MOST_DETOUR * distances[1:].min(axis=1))).nonzero()[0]).tolist()]
        out, loads = solver.new_record(len(levels), np.arange(len(levels))), self.analysis.loads(solver, self.curve)
        for start, end in zip(starts, [*starts[1:], len(levels)], strict=True):
            nearest = distances[start].argmin()
            solver.restore(Snapshot(stacks[nearest][slots[nearest]], loads))
            solver.set_loads(with_load(loads, contact, load.at(solver.level(contact, load))))
            solver.sweep(contact, values[start:end] / unit, out.part(slice(start, end)))
        span = slice(len(points), len(points) + len(levels))
        batch = Batch(self.curve, span, "current" if by_current else "voltage", values, out.states, out.slots)
        points.append([batch], self.analysis.point_data(solver, out, points.frequencies))
        self._note(span, levels)

    def add_frequencies(self, frequencies: Array) -> None:
        """Adds frequencies to every curve of the family, since the curves share them."""
        self.points.add_frequencies(self.analysis, self.solver, frequencies)

    def order(self) -> Array:
        """The curve's points along it, as indices among all the points."""
        if not self.analysis.swept:
            return self._indices
        if self.analysis.by_current and "by_current" not in self.analysis.options:
            # A trace may fold in either quantity. Points are only added in its last stretch, where the current rises.
            levels = self.levels()[: self._asked]
            along = np.concatenate([np.minimum.accumulate(levels[::-1])[::-1], self.added])
        else:
            by = "i" if self.analysis.drives[self.analysis.swept] == "current" else "v"
            along = self.points.data[f"{by}_{self.analysis.swept}"][self._indices]
        return np.asarray(self._indices[along.argsort(kind="stable")])

    def _note(self, span: slice, levels: Array) -> None:
        self._indices = np.concatenate([self._indices, np.arange(span.start, span.stop)])
        self.added = np.concatenate([self.added, levels])

    def _known_states(self, row: int, contact: int) -> tuple[list[Array], Array, Array]:
        """For each converged state of the curve: its stack, its slot there, and the contact's entry in `row`."""
        stacks, slots, entries = [], [], []
        for batch in self.points.batches:
            if batch.curve == self.curve:
                slots.append(batch.slots[(batch.slots >= 0) & (self.points.data["converged"][batch.span] > 0)])
                entries.append(batch.states[slots[-1], row, contact])
                stacks += [batch.states] * len(slots[-1])
        return stacks, np.concatenate(slots), np.concatenate(entries)
