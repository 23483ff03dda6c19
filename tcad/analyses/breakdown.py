"""One contact's reverse curve, up to a current."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np

from tcad.analyses.accuracy import comparison
from tcad.analyses.drives import contact_index, drive_kind, loads_of
from tcad.analyses.parts import part_data
from tcad.analyses.profiles import StateKeeper
from tcad.analyses.solution import Request, Solution, failure_message, terminal_data
from tcad.deck import Breakdown, Deck
from tcad.deck.checks.layout import joined_contacts
from tcad.device.doping.junctions import majority_carrier
from tcad.figures.interpolation import spread
from tcad.results.model import Array
from tcad.solver import bias, rows
from tcad.solver.failure import NotConverged
from tcad.solver.paths.storage import Record
from tcad.solver.solver import Load, Loads, Solver, with_load
from tcad.solver.tracer import Bounds, Point, Tracer

CAUSES = ("avalanche_current", "tunneling_current", "thermal_current", "neutral_share")
BEND_PER_TOLERANCE = 0.2  # a peak between two points is then missed by a few percent of the tolerance
PILOT_BEND = 0.02
ANCHORS = 24


class BreakdownAnalysis:
    family: str | None = None
    has_fixed_points = False
    front_cells = 130
    by_current = True

    def __init__(self, deck: Deck, spec: Breakdown) -> None:
        self.swept: str | None = spec.contact
        self.spec = spec
        self.drives = {name: drive_kind(spec.drive(name)) for name in deck.contacts}
        self.joined = joined_contacts(deck, spec.bias)
        self.options: dict[str, Any] = {"current": spec.current.level(deck.area), "limit": spec.limit}

    def loads(self, solver: Solver, curve: int) -> Loads:
        return loads_of(solver.device, self.spec.bias)

    def point_data(self, solver: Solver, out: Record, frequencies: Array) -> dict[str, Array]:
        return terminal_data(solver.device, out.voltages, out.currents)

    def solve(self, solver: Solver, request: Request) -> Solution:
        if request.finer:
            return self._repeat(solver, request.finer.plan)
        device, keeper, gauge = solver.device, StateKeeper(solver, request), _Gauge(solver)
        plan, readings, failures = [], [], []
        try:
            for point in self._trace(solver, request):
                plan.append(point)
                readings.append(gauge.read())
                keeper.add(solver.table[: rows.STATE_ROWS])
        except NotConverged as failure:
            failures.append(failure_message(device, f"further along the curve of {self.swept}", failure))
            readings.append(np.full(len(gauge.read()), np.nan))
        ends = np.cumsum([solver.ports, solver.ports, len(CAUSES)])
        voltages, currents, causes, generated = np.split(np.array(readings), ends, axis=1)
        data = terminal_data(device, voltages, currents) | dict(zip(CAUSES, causes.T, strict=True))
        parts = part_data(solver, voltages, currents)
        for part, own in zip(parts.values(), generated.T, strict=False):
            part["field_current"] = own
        for name in (name for name, kind in self.drives.items() if kind == "open" and name not in self.joined.values()):
            data[f"i_{name}"] = 0.0 * abs(data[f"i_{name}"])
        states, samples = keeper.finish(len(failures))
        return Solution(
            solver,
            data,
            states,
            samples,
            failures,
            (plan, len(readings)),
            [samples],
            parts=parts,
            thinned=keeper.thinned,
        )

    def differences(self, fine: Solution, coarse: Solution) -> tuple[float, float]:
        """Across the curve: where it is steep, a current's error at one voltage is a far smaller one in the voltage."""
        voltage, current = abs(fine.data[f"v_{self.swept}"]), abs(fine.data[f"i_{self.swept}"])
        with np.errstate(invalid="ignore", divide="ignore"):
            slopes = abs(np.diff(np.log(current), prepend=np.nan) / np.diff(np.log(voltage), prepend=np.nan))
            currents = abs(current - abs(coarse.data[f"i_{self.swept}"])) / current / np.fmax(slopes, 1)
            voltages = abs(voltage - abs(coarse.data[f"v_{self.swept}"])) / (voltage + comparison.JUNCTION_VOLTS)
        return max(comparison.largest(currents), comparison.largest(voltages)), 0.0

    def _trace(self, solver: Solver, request: Request) -> Iterator[Point]:
        device = solver.device
        contact = contact_index(device, self.spec.contact)
        bias.reach(solver, loads_of(device, self.spec.bias))
        yield Point(0.0, 0.0)
        bounds = Bounds(self.options["limit"], self.options["current"] / device.area)
        bend = PILOT_BEND if request.pilot else BEND_PER_TOLERANCE * request.tolerance
        direction = {"positive": 1, "negative": -1, None: self._reverse_direction(solver, contact)}[self.spec.polarity]
        for point in Tracer(solver, contact, direction, bounds, bend):
            if point.voltage * direction < 0:  # it has turned back on itself, and would end in forward conduction
                raise solver.failure()
            yield point
            if (
                bias.starved_terminal(solver, [contact], directly=True) is not None
            ):  # its junction has no other side left
                return

    def _reverse_direction(self, solver: Solver, contact: int) -> float:
        """A region is reverse-biased by drawing its majority carriers out, and a barrier by driving them away."""
        contacts = solver.device.specified.contacts
        own = contacts[contact]
        polarity = own.polarity or solver.device.specified.regions[own.region].polarity or 1
        return polarity if own.spec.type == "ohmic" else -polarity

    def _repeat(self, solver: Solver, traced: tuple[list[Point], int]) -> Solution:
        """Drives the contact as a trace on another mesh did."""
        (plan, count), device = traced, solver.device
        contact, loads = contact_index(device, self.spec.contact), loads_of(device, self.spec.bias)
        out = solver.new_record(count, spread(count, ANCHORS))
        failures, first = [], 1
        try:
            bias.reach(solver, loads)
            solver.write(out, 0)
            for by_current, run in groupby(plan[1:], lambda point: point.by_current):
                values = np.array([point.current if by_current else point.voltage for point in run])
                loads = with_load(loads, contact, Load(is_current=by_current))
                part, first = out.part(slice(first, first + len(values))), first + len(values)
                failures += [failure for _, failure in bias.sweep(solver, loads, contact, values, part, on_curve=True)]
        except NotConverged as failure:
            failures.append(failure)
        none = np.zeros(0)
        messages = [failure_message(device, "on the coarse mesh", failure) for failure in failures[:1]]
        anchors = out.states[out.slots[(out.slots >= 0) & np.isfinite(out.currents[:, 0])]]
        return Solution(solver, self.point_data(solver, out, none), none, none, messages, anchors=[anchors])


class _Gauge:
    """Reads the terminals, and what the current is made of, off the last assembly."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        device, specified = solver.device, solver.device.specified
        self.enclosed = [
            (rows.CHARGE + majority_carrier(polarity), slice(*np.searchsorted(device.x, (top, bottom))))
            for top, bottom, polarity in specified.regions
            if {top, bottom} <= {*specified.junctions}
        ]
        self.at_rest, self.areas = self._majority_charges(), device.area * solver.table[rows.AREA_SHARE]
        self.part_starts = [solver.nodes_of(solver.network.columns_of(part)[0]).start for part in solver.network.parts]

    def _majority_charges(self) -> Array:
        return np.array([self.solver.table[row, span].sum() + 1e-300 for row, span in self.enclosed])

    def read(self) -> Array:
        table = self.solver.table
        sources = np.array([table[rows.AVALANCHE], table[rows.TUNNELING], -np.minimum(table[rows.RECOMBINATION], 0)])
        of_parts = np.add.reduceat(sources * self.areas, self.part_starts, axis=1)
        share = min(self._majority_charges() / self.at_rest, default=1.0)
        ports = table[rows.VOLTAGE : rows.CURRENT + 1, : self.solver.ports]
        return np.concatenate([ports.ravel(), of_parts.sum(axis=1), [share], of_parts[0] + of_parts[1]])
