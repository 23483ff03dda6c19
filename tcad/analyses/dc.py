"""Steady states: a point, a sweep, or a family of sweeps."""

from functools import cache, partial
from typing import Any

import numpy as np

from tcad.analyses.accuracy import comparison
from tcad.analyses.base_transport import transport_data
from tcad.analyses.drives import contact_index, drive_kind, drive_text, loads_of, per_source_unit
from tcad.analyses.injection import injection_data
from tcad.analyses.parts import part_data
from tcad.analyses.profiles import ThinProfiles
from tcad.analyses.solution import Request, Solution, failure_message, terminal_data
from tcad.deck import Ac, Dc, Deck, Drive
from tcad.deck.checks.layout import joined_contacts
from tcad.device.capacity import room_for
from tcad.figures.interpolation import spread
from tcad.results.model import Array, Parts
from tcad.solver import bias
from tcad.solver.paths.storage import Record
from tcad.solver.solver import Loads, Solver

SAMPLED_CURVES, LEAST_SAMPLES_A_CURVE = 4, 6
ANCHORS_A_CURVE, MOST_ANCHOR_BYTES = 16, 2**27


class DcAnalysis:
    has_fixed_points = True
    front_cells = 800
    by_current = False

    def __init__(self, deck: Deck, spec: Dc | Ac) -> None:
        sweep, family = spec.sweep, spec.family
        self.swept = sweep.contact if sweep else None
        self.family = family.contact if family else None
        self.options: dict[str, Any] = spec.extract.written()
        held = {name: spec.drive(name) for name in deck.contacts}
        if sweep:
            held[sweep.contact] = sweep.drive(sweep.values[0])
        self.curves = [held | {family.contact: family.drive(value)} for value in family.values] if family else [held]
        self.drives = {name: drive_kind(drive) for name, drive in self.curves[0].items()}
        self.joined = joined_contacts(deck, spec.bias)
        # A single point is a sweep of one value.
        sources = [name for name in held if name not in self.joined]
        self.moving = self.swept or next(name for name in sources if name != self.family or len(sources) == 1)
        self.values = np.array(sweep.values) if sweep else None
        self.follows_emitter_current = deck.is_transistor and spec.type == "dc" and self.swept in ("base", "emitter")

    def loads(self, solver: Solver, curve: int) -> Loads:
        return loads_of(solver.device, self.curves[curve])

    def point_data(self, solver: Solver, out: Record, frequencies: Array) -> dict[str, Array]:
        data = terminal_data(solver.device, out.voltages, out.currents)
        return data | self._transport_data(solver, out)

    def solve(self, solver: Solver, request: Request) -> Solution:
        return self.solve_keeping(solver, request, every_state=False)[0]

    def solve_keeping(self, solver: Solver, request: Request, every_state: bool) -> tuple[Solution, Record]:
        curves = self.curves
        points = np.arange(1 if self.values is None else len(self.values))
        sampled, shown = np.zeros((2, len(curves), len(points)), bool)
        if request.samples:
            some_curves = spread(len(curves), SAMPLED_CURVES)
            some_points = spread(len(points), max(request.samples // len(some_curves), LEAST_SAMPLES_A_CURVE))
            sampled[np.ix_(some_curves, some_points)] = True
            if request.pilot:
                curves, points = [curves[index] for index in some_curves], some_points
                sampled, shown = np.ones((len(curves), len(points)), bool), shown[: len(curves), : len(points)]
        shown[:, 0 if request.profiles == "all" else -1 :] = request.profiles != "none"
        thinned = None
        if shown.sum() > room_for(solver.system.nodes) and not every_state:
            shown[:], thinned = False, cache(partial(self._thin_profiles, solver, request.profiles))
        kept = sampled | shown | every_state
        room = max(MOST_ANCHOR_BYTES // (solver.equilibrium.state.nbytes * len(curves)), 2)
        kept[:, spread(len(points), room if self.follows_emitter_current else min(room, ANCHORS_A_CURVE))] = True

        out = solver.new_record(shown.size, np.flatnonzero(kept))
        failures = []
        for index, drives in enumerate(curves):
            span = slice(index * len(points), (index + 1) * len(points))
            failures += self._solve_curve(solver, drives, points, out.part(span))
        shape = shown.shape if self.family else shown.shape[1:]
        ports = out.voltages.reshape(*shape, -1), out.currents.reshape(*shape, -1)
        data = terminal_data(solver.device, *ports)
        if not request.pilot:
            self._restate_sources(data, solver.device.area)
            data |= {name: values.reshape(shape) for name, values in self._transport_data(solver, out).items()}
        sound = (data["converged"] > 0) & self._judged(data, solver)
        samples = out.states[out.slots[sampled.ravel() & sound.ravel()]]
        states = out.states if shown.all() else out.states[out.slots[shown.ravel()]]
        anchors = np.split(out.states, np.cumsum(kept.sum(axis=1))[:-1])
        for curve, solved in enumerate(np.atleast_2d(data["converged"]) > 0):
            if not solved.all():
                anchors[curve] = anchors[curve][solved[kept[curve]]]
        parts = part_data(solver, *ports)
        return Solution(solver, data, states, samples, failures, anchors=anchors, parts=parts, thinned=thinned), out

    def differences(self, fine: Solution, coarse: Solution) -> tuple[float, float]:
        fed = self.swept if self.swept and self.drives[self.swept] == "current" else None
        shares = comparison.point_differences(fine.data, coarse.data, fine.solver, fed)
        return comparison.largest(shares[self._judged(fine.data, fine.solver)]), 0.0

    def _judged(self, data: dict[str, Array], solver: Solver) -> Array:
        """The points that the mesh is refined for."""
        overdriven = comparison.overdriven_points(data, solver)
        return overdriven if overdriven.all() else ~overdriven

    def _transport_data(self, solver: Solver, out: Record) -> dict[str, Array]:
        if not self.follows_emitter_current:
            return {}
        known = (out.slots >= 0) & np.isfinite(out.currents[:, 0])
        shares = transport_data(solver, out.states) | injection_data(solver, out.states)
        return {name: np.where(known, values[out.slots], np.nan) for name, values in shares.items()}

    def _solve_curve(self, solver: Solver, drives: dict[str, Drive], points: Array, out: Record) -> list[str]:
        device, moving = solver.device, drives[self.moving]
        values = np.array([moving.value]) if self.values is None else self.values[points]
        contact, loads = contact_index(device, self.moving), loads_of(device, drives)
        failed = bias.sweep(solver, loads, contact, values * per_source_unit(device, moving), out)
        if not failed:
            return []
        first = drives | {self.moving: Drive(moving.kind, values[failed[0][0]])}
        goal = "at " + ", ".join(drive_text(name, drive) for name, drive in first.items() if drive != Drive())
        if len(failed) > 1:
            goal += f", or at {len(failed) - 1} more points"
        return [failure_message(device, goal, failed[0][1])]

    def _thin_profiles(self, solver: Solver, profiles: str) -> Parts:
        """Solves the curves once more, a few points at a time."""
        device, thin = solver.device, ThinProfiles(solver)
        contact = contact_index(device, self.moving)
        for drives in self.curves:
            values = np.array([drives[self.moving].value]) if self.values is None else self.values
            values = values * per_source_unit(device, drives[self.moving])
            for first in range(0, len(values), solver.points_a_call):
                some = values[first : first + solver.points_a_call]
                out = solver.new_record(len(some), range(len(some)))
                bias.sweep(solver, loads_of(device, drives), contact, some, out, on_curve=first > 0)
                out.states[np.isnan(out.currents[:, 0])] = np.nan
                if profiles == "all":
                    thin.add(out.states)
            if profiles == "last":
                thin.add(out.states[-1:])
        return thin.datasets()

    def _restate_sources(self, data: dict[str, Array], area: float) -> None:
        """What a source imposes is stored as it was asked for, free of the rounding of the solver's units."""
        for name, kind in self.drives.items():
            if kind == "voltage" or (kind in ("current", "open") and name not in self.joined.values()):
                stored, drive = data[f"{'v' if kind == 'voltage' else 'i'}_{name}"], self.curves[0][name]
                held = [[each[name].value] for each in self.curves]
                asked = np.array(self.values if name == self.swept else held)
                asked = np.broadcast_to(asked, np.atleast_2d(stored).shape).reshape(stored.shape)
                np.copyto(stored, asked * (area if drive.kind == "current_density" else 1), where=data["converged"] > 0)
