"""Steady states: a point, a sweep, or a family of sweeps."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from tcad.analyses.accuracy import comparison
from tcad.analyses.base_transport import transport_data
from tcad.analyses.drives import contact_index, drive_kind, drive_text, per_source_unit
from tcad.analyses.injection import injection_data
from tcad.analyses.keeping import ProfileCollector
from tcad.analyses.parts import part_data
from tcad.analyses.points import MOST_STATE_BYTES, Batch, Data, Points, Steady
from tcad.analyses.runaway import runaway_point, starting_point
from tcad.analyses.solution import Failure, Request, Solution, coarse_twin, described, temperature_data, terminal_data
from tcad.deck import Ac, Dc, Deck, Drive
from tcad.deck.checks.layout import joined_contacts
from tcad.device.capacity import room_for
from tcad.figures.interpolation import spread
from tcad.results.model import Array, Parts
from tcad.solver import bias
from tcad.solver.neighbour import TableMap
from tcad.solver.paths.storage import Record
from tcad.solver.solver import Solver, with_load

SAMPLED_CURVES, LEAST_SAMPLES_A_CURVE = 4, 6


class DcAnalysis(Steady):
    cell_scale, front_cells = 1.0, 800

    def __init__(self, deck: Deck, spec: Dc | Ac) -> None:
        sweep, family = spec.sweep, spec.family
        self.swept = sweep.contact if sweep else None
        self.family = family.contact if family else None
        self.area = deck.area
        self.options: dict[str, Any] = spec.extract.written()
        held = {name: spec.drive(name) for name in deck.contacts}
        if sweep:
            held[sweep.contact] = sweep.drive(sweep.values[0])
        curves = [held | {family.contact: family.drive(value)} for value in family.values] if family else [held]
        super().__init__(curves)
        self.drives = {name: drive_kind(drive) for name, drive in self.curves[0].items()}
        self.joined = joined_contacts(deck, spec.bias)
        # A single point is a sweep of one value.
        sources = [name for name in held if name not in self.joined]
        self.moving = self.swept or next(name for name in sources if name != self.family or len(sources) == 1)
        self.values = np.array(sweep.values) if sweep else None
        self.shape = len(self.curves), len(sweep.values) if sweep else 1
        self.is_transistor = deck.is_transistor
        if deck.thermal and sweep and self.drives[sweep.contact] == "current" and not self.joined:
            # Heat may fold such a curve's voltage back, so points are added by their current.
            self.by_current = min(sweep.values) > 0 or max(sweep.values) < 0
            self.options |= {"by_current": True} if self.by_current else {}
        self.follows_emitter_current = self.is_transistor and spec.type == "dc" and self.swept in ("base", "emitter")

    def levels(self, solver: Solver, curve: int) -> Array:
        moving = self.curves[curve][self.moving]
        return (np.array([moving.value]) if self.values is None else self.values) * per_source_unit(
            solver.device, moving
        )

    def point_data(self, solver: Solver, out: Record, frequencies: Array, near: Data | None = None) -> Data:
        data = terminal_data(solver.device, out.voltages, out.currents)
        return data | temperature_data(solver, out.rises) | self._transport_data(solver, out)

    def curve_data(self, solver: Solver, data: Data) -> Data:
        """Each curve's runaway point, repeated at all its points. Only for a heated junction swept in voltage."""
        names, swept = solver.network.terminals, self.swept
        junction_swept = swept in ("base", "emitter") if self.is_transistor else len(names) == 2
        if not (solver.heats and swept and junction_swept and self.drives[swept] != "current"):
            return {}
        terminal = names.index(swept)
        sensed = "collector" if self.is_transistor and "collector" not in self.joined else swept
        folds = np.full((2, *self.shape), np.nan)
        for curve, temperatures in enumerate(data["temperature"].reshape(self.shape)):
            if (point := starting_point(temperatures, solver.device.temperature)) is not None:
                loads, level = self.loads(solver, curve), float(self.levels(solver, curve)[point])
                loads = with_load(loads, terminal, loads[terminal].at(level))
                if self.is_transistor:
                    direction = -solver.device.specified.contacts[terminal].polarity
                else:
                    direction = np.sign(data[f"i_{swept}"].reshape(self.shape)[curve, point])
                voltage, current = runaway_point(solver, loads, terminal, names.index(sensed), direction)
                folds[0, curve], folds[1, curve] = voltage, current * self.area
        return {"runaway_voltage": folds[0].ravel(), "runaway_current": folds[1].ravel()}

    def solve(self, solver: Solver, request: Request) -> Solution:
        if request.finer:
            return coarse_twin(self, solver, request.finer)
        return self._pilot(solver, request) if request.pilot else self.solve_curves(solver, request, self.point_data)

    def solve_curves(
        self,
        solver: Solver,
        request: Request,
        point_data: Callable[[Solver, Record, Array], dict[str, Array]],
        every_state: bool = False,
    ) -> Solution:
        shape = self.shape
        sampled, shown = np.zeros((2, *shape), bool)
        if request.samples:
            some_curves, some_points = self._sampled(request)
            sampled[some_curves[:, None], some_points] = True
        shown[:, 0 if request.profiles == "all" else -1 :] = request.profiles != "none"
        profiles = None
        if np.count_nonzero(shown) > room_for(solver.system.nodes) and not every_state:
            shown[:], profiles = False, cache(partial(self._collect_profiles, solver, request.profiles))
        kept = sampled | shown | every_state
        if request.keeps_points or self.follows_emitter_current:
            kept[:, spread(shape[1], max(MOST_STATE_BYTES // (solver.equilibrium.state.nbytes * shape[0]), 2))] = True
        out, failures, batches = solver.new_record(kept.size, kept.ravel().nonzero()[0]), [], []
        for curve in range(shape[0]):
            span = slice(curve * shape[1], (curve + 1) * shape[1])
            failures += self._solve_curve(solver, curve, slice(None), out.part(span))
            batches.append(Batch(curve, span, "deck", None, out.states, out.slots[span]))

        flat = point_data(solver, out, self.frequencies)
        flat |= self.curve_data(solver, flat)
        points = Points(TableMap.of(solver), shape if self.family else shape[1:], flat, self.frequencies, batches)
        data = points.deck_data()
        self.restate_sources(data)
        samples = out.states[out.slots[sampled.ravel() & self._usable(flat, solver)] if request.samples else slice(0)]
        states = out.states if np.count_nonzero(shown) == shown.size else out.states[out.slots[shown.ravel()]]
        parts = part_data(solver, out.voltages.reshape(*points.shape, -1), out.currents.reshape(*points.shape, -1))
        return Solution(solver, data, states, samples, failures, points=points, parts=parts, profiles=profiles)

    def _sampled(self, request: Request) -> tuple[Array, Array]:
        """The curves, and the points along each, whose states the mesh adapts to."""
        curves = spread(len(self.curves), SAMPLED_CURVES)
        return curves, spread(self.shape[1], max(request.samples // len(curves), LEAST_SAMPLES_A_CURVE))

    def _pilot(self, solver: Solver, request: Request) -> Solution:
        curves, points = self._sampled(request)
        out = solver.new_record(len(curves) * len(points), np.arange(len(curves) * len(points)))
        for place, curve in enumerate(curves):
            self._solve_curve(solver, curve, points, out.part(slice(place * len(points), (place + 1) * len(points))))
        data = terminal_data(solver.device, out.voltages, out.currents)
        return Solution(solver, data, out.states[:0], out.states[self._usable(data, solver)])

    def _usable(self, data: dict[str, Array], solver: Solver) -> Array:
        return np.asarray((data["converged"] > 0) & self._refined_for(data, solver))

    def differences(self, fine: Solution, coarse: Solution) -> tuple[float, float]:
        fed = self.swept if self.swept and self.drives[self.swept] == "current" else None
        shares = comparison.point_differences(fine.data, coarse.data, fine.solver, fed)
        return comparison.largest(shares[self._refined_for(fine.data, fine.solver)]), 0.0

    def _refined_for(self, data: dict[str, Array], solver: Solver) -> Array:
        """The points that the mesh is refined for."""
        overdriven = comparison.overdriven_points(data, solver)
        return overdriven if np.count_nonzero(overdriven) == overdriven.size else ~overdriven

    def _transport_data(self, solver: Solver, out: Record) -> dict[str, Array]:
        if not self.follows_emitter_current:
            return {}
        known = (out.slots >= 0) & np.isfinite(out.currents[:, 0])
        shares = transport_data(solver, out.states) | injection_data(solver, out.states)
        return {name: np.where(known, values[out.slots], np.nan) for name, values in shares.items()}

    def _solve_curve(self, solver: Solver, curve: int, points: Array | slice, out: Record) -> list[Failure]:
        device, drives = solver.device, self.curves[curve]
        levels = self.levels(solver, curve)[points]
        failed = bias.sweep(solver, self.loads(solver, curve), contact_index(device, self.moving), levels, out)
        moving, failures = drives[self.moving], []
        for overheated in sorted({failure.overheated for _, failure in failed}):
            alike = [(point, failure) for point, failure in failed if failure.overheated == overheated]
            first = drives | {self.moving: Drive(moving.kind, levels[alike[0][0]] / per_source_unit(device, moving))}
            goal = "at " + ", ".join(drive_text(name, drive) for name, drive in first.items() if drive != Drive())
            if len(alike) > 1:
                goal += f", {'and' if overheated else 'or'} at {len(alike) - 1} more points"
            failures.append(described(device, goal, alike[0][1]))
        return failures

    def _collect_profiles(self, solver: Solver, profiles: str) -> Parts:
        """Solves the curves once more, a few points at a time."""
        device, collector = solver.device, ProfileCollector(solver)
        contact = contact_index(device, self.moving)
        for curve in range(len(self.curves)):
            values = self.levels(solver, curve)
            for first in range(0, len(values), solver.points_a_call):
                some = values[first : first + solver.points_a_call]
                out = solver.new_record(len(some), range(len(some)))
                bias.sweep(solver, self.loads(solver, curve), contact, some, out, on_curve=first > 0)
                out.states[np.isnan(out.currents[:, 0])] = np.nan
                if profiles == "all":
                    collector.add(out.states)
            if profiles == "last":
                collector.add(out.states[-1:])
        return collector.datasets()

    def restate_sources(self, data: dict[str, Array]) -> None:
        solved = data["converged"] > 0
        for name, kind in self.drives.items():
            if kind == "voltage" or (kind in ("current", "open") and name not in self.joined.values()):
                drive = self.curves[0][name]
                asked: Any = self.values if name == self.swept else drive.value
                if name == self.family:
                    asked = np.array([[each[name].value] for each in self.curves])
                stored = data[f"{'v' if kind == 'voltage' else 'i'}_{name}"]
                np.copyto(stored, asked * self.area if drive.kind == "current_density" else asked, where=solved)
