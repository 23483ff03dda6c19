"""One curve on one mesh, to which points can be added."""

from typing import Protocol

import numpy as np

from tcad.analyses.solution import Solution
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.paths.storage import Record
from tcad.solver.solver import Load, Loads, Snapshot, Solver, with_load

MOST_DETOUR = 4.0  # going on from the last new point is worth this many times the way from a stored state


class Steady(Protocol):
    """An analysis of steady states."""

    swept: str | None
    family: str | None
    drives: dict[str, str]
    by_current: bool  # whether a level is the logarithm of the swept contact's current, and not its voltage

    def loads(self, solver: Solver, curve: int) -> Loads: ...

    def point_data(self, solver: Solver, out: Record, frequencies: Array) -> dict[str, Array]:
        """The datasets of solutions that all have their states in `out`."""


class Track:
    """The deck's converged points come first, and then the added ones in the order of their coming."""

    def __init__(self, analysis: Steady, solution: Solution, curve: int, chosen: Array) -> None:
        self.analysis, self.solver = analysis, solution.solver
        self.frequencies = solution.data.get("frequency", np.zeros(0))
        self.data = {
            name: (values[curve] if analysis.family else values)[chosen]
            for name, values in solution.data.items()
            if name != "frequency"
        }
        self.asked, self.added = int(chosen.sum()), np.zeros(0)
        self._states = list(solution.anchors[curve])
        self._loads = analysis.loads(self.solver, curve)
        self._contact = self.solver.network.terminals.index(analysis.swept) if analysis.swept else 0

    def levels(self) -> Array:
        if not self.analysis.by_current:
            return self.data[f"v_{self.analysis.swept}"]
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(abs(self.data[f"i_{self.analysis.swept}"])))

    def add(self, levels: Array) -> None:
        """Solves from the nearest states that are known. A point that fails is NaN."""
        solver, contact, by_current = self.solver, self._contact, self.analysis.by_current
        if not len(levels) or not self._states:
            return
        known = np.array([state[rows.CURRENT if by_current else rows.VOLTAGE, contact] for state in self._states])
        if by_current:
            values = np.copysign(np.exp(levels) / solver.device.area, known[-1])
            places = np.log(abs(known) * solver.device.area + 1e-300)
        else:
            values = levels
            places = known * solver.device.thermal_voltage
        distances = abs(levels[:, None] - places)
        steps = np.diff(levels, prepend=-np.inf)
        starts = np.flatnonzero((steps < 0) | (steps > MOST_DETOUR * distances.min(axis=1)))
        out = solver.new_record(len(levels), np.arange(len(levels)))
        for start, end in zip(starts, [*starts[1:], len(levels)], strict=True):
            solver.restore(Snapshot(self._states[distances[start].argmin()], self._loads))
            load = Load(is_current=by_current)
            solver.set_loads(with_load(self._loads, contact, load._replace(value=solver.level(contact, load))))
            solver.sweep(contact, values[start:end], out.part(slice(start, end)))
        new = self.analysis.point_data(solver, out, self.frequencies)
        self.data = {name: _joined(old, new.get(name), len(levels)) for name, old in self.data.items()}
        self.added = np.concatenate([self.added, levels])
        self._states += [state for state, solved in zip(out.states, new["converged"], strict=True) if solved]

    def add_frequencies(self, frequencies: Array) -> None:
        """Only an ac analysis has any, and it has kept the state of every point."""
        self.frequencies = frequencies
        solved, solver = self.data["converged"] > 0, self.solver
        out = solver.new_record(len(solved), np.arange(len(solved)))
        if self._states:
            out.states[solved] = self._states[: solved.sum()]
        out.voltages[solved] = out.states[solved, rows.VOLTAGE, : solver.ports]
        out.currents[solved] = out.states[solved, rows.CURRENT, : solver.ports]
        new = self.analysis.point_data(solver, out, frequencies)
        self.data |= {name: values for name, values in new.items() if name[:2] not in ("v_", "i_")}

    def order(self) -> Array:
        """Of the points along the curve."""
        if not self.analysis.swept:
            return np.arange(self.asked)
        if not self.analysis.by_current:
            by = "i" if self.analysis.drives[self.analysis.swept] == "current" else "v"
            return np.argsort(self.data[f"{by}_{self.analysis.swept}"], kind="stable")
        # A trace may fold in either quantity. Points are only added in its last stretch, where the current rises.
        levels = self.levels()[: self.asked]
        return np.argsort(np.concatenate([np.minimum.accumulate(levels[::-1])[::-1], self.added]), kind="stable")

    def datasets(self, order: Array) -> dict[str, Array]:
        data = {name: values[order] for name, values in self.data.items()}
        data["added"] = (order >= self.asked).astype(np.int8)
        return data | {"frequency": self.frequencies} if len(self.frequencies) else data


def _joined(old: Array, new: Array | None, count: int) -> Array:
    return np.concatenate([old, np.full((count, *old.shape[1:]), np.nan) if new is None else new])
