"""One contact's reverse curve, up to a current."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from operator import itemgetter
from typing import Any

import numpy as np

from tcad.analyses.accuracy import comparison
from tcad.analyses.drives import contact_index, drive_kind
from tcad.analyses.keeping import StateKeeper
from tcad.analyses.parts import part_data
from tcad.analyses.points import MOST_STATE_BYTES, Batch, Data, Points, Steady
from tcad.analyses.recorder import TraceRecorder
from tcad.analyses.sidewall import sidewall_voltage
from tcad.analyses.solution import Request, Solution, coarse_twin, described, temperature_data, terminal_data
from tcad.deck import Breakdown, Deck
from tcad.deck.checks.layout import joined_contacts
from tcad.results.model import Array
from tcad.solver import bias, rows
from tcad.solver.failure import NotConverged
from tcad.solver.neighbour import TableMap
from tcad.solver.paths.storage import Record
from tcad.solver.solver import Solver
from tcad.solver.tracer import Bounds, Point, Tracer

BEND_PER_TOLERANCE = 0.2  # a peak between two points is then missed by a few percent of the tolerance
PILOT_BEND = 0.02
MOST_KEPT_STATES = 400
MOST_JUMPS = 4
STEEP = 3.0  # d ln I / d ln V


class BreakdownAnalysis(Steady):
    cell_scale, front_cells = 1.25, 130
    by_current = True

    def __init__(self, deck: Deck, spec: Breakdown) -> None:
        super().__init__([dict(spec.bias)])
        self.swept = spec.contact
        self.spec, self.moving = spec, spec.contact
        self.drives = {name: drive_kind(spec.drive(name)) for name in deck.contacts}
        self.joined = joined_contacts(deck, spec.bias)
        self.options: dict[str, Any] = {"current": spec.current.level(deck.area), "limit": spec.limit}
        self.wants_sidewall = deck.is_transistor and self.drives["collector"] == "open"

    def point_data(self, solver: Solver, out: Record, frequencies: Array, near: Data | None = None) -> Data:
        return terminal_data(solver.device, out.voltages, out.currents) | temperature_data(solver, out.rises)

    def restate_sources(self, data: dict[str, Array]) -> None:
        for name, kind in self.drives.items():
            if kind == "open" and name not in self.joined.values():
                data[f"i_{name}"][data["converged"] > 0] = 0.0

    def solve(self, solver: Solver, request: Request) -> Solution:
        if request.finer:
            return coarse_twin(self, solver, request.finer)
        device, keeper, recorder = solver.device, StateKeeper(solver, request), TraceRecorder(solver)
        room = min(MOST_STATE_BYTES // solver.equilibrium.state.nbytes, MOST_KEPT_STATES) if request.keeps_points else 0
        kept = np.empty((max(room, 1), *solver.equilibrium.state.shape))
        traced, failures = list[Point](), []
        try:
            for point in self._trace(solver, request):
                kept[min(len(traced), len(kept) - 1)] = solver.table[: rows.STATE_ROWS]
                traced.append(point)
                recorder.read()
                keeper.add(solver.table[: rows.STATE_ROWS])
        except NotConverged as failure:
            failures.append(described(device, f"further along the curve of {self.swept}", failure))
            recorder.skip()
        (voltages, currents), (causes, field_currents) = recorder.terminals(), recorder.causes()
        data = terminal_data(device, voltages, currents) | temperature_data(solver, np.array(recorder.rises)) | causes
        self.restate_sources(data)
        parts = part_data(solver, voltages, currents)
        for part, own in zip(parts.values(), field_currents, strict=False):
            part["field_current"] = own
        if self.wants_sidewall and not (request.pilot or failures):
            self.wants_sidewall, floor = False, abs(data["v_emitter"][-1] - data["v_base"][-1])
            if at_side := sidewall_voltage(device.specified, self.options["current"], floor):
                self.options["sidewall_voltage"] = at_side
        states, samples = keeper.finish(len(failures))
        batches = _batches(traced, kept, device.area)
        points = Points(TableMap.of(solver), (len(voltages),), data, np.zeros(0), batches, self.options["current"])
        return Solution(solver, data, states, samples, failures, points=points, parts=parts, profiles=keeper.profiles)

    def differences(self, fine: Solution, coarse: Solution) -> tuple[float, float]:
        """The difference measured across the curve: in the current where it is flat, in the voltage where steep."""
        voltage, current = abs(fine.data[f"v_{self.swept}"]), abs(fine.data[f"i_{self.swept}"])
        with np.errstate(invalid="ignore", divide="ignore"):
            slopes = abs(np.diff(np.log(current), prepend=np.nan) / np.diff(np.log(voltage), prepend=np.nan))
            currents = abs(current - abs(coarse.data[f"i_{self.swept}"])) / current / np.fmax(slopes, 1)
            voltages = abs(voltage - abs(coarse.data[f"v_{self.swept}"])) / (voltage + comparison.JUNCTION_VOLTS)
        return max(comparison.largest(currents), comparison.largest(voltages)), 0.0

    def _trace(self, solver: Solver, request: Request) -> Iterator[Point]:
        device = solver.device
        contact = contact_index(device, self.spec.contact)
        bias.reach(solver, self.loads(solver, 0))
        yield Point(0.0, 0.0)

        def has_no_return() -> bool:  # the other side of the contact's junction is wholly depleted
            return bias.depleted_terminal(solver, [contact], directly=True) is not None

        bounds = Bounds(self.options["limit"], self.options["current"] / device.area, has_no_return)
        bend = PILOT_BEND if request.pilot else BEND_PER_TOLERANCE * request.tolerance
        direction = {"positive": 1, "negative": -1, None: self._reverse_direction(solver, contact)}[self.spec.polarity]
        for point in Tracer(solver, contact, direction, bounds, bend, MOST_JUMPS):
            if point.voltage * direction < 0:  # it has turned back on itself, and would end in forward conduction
                raise solver.failure()
            yield point

    def _reverse_direction(self, solver: Solver, contact: int) -> float:
        """The sign of reverse bias: it draws majority carriers out of a region, or drives them from a barrier."""
        contacts = solver.device.specified.contacts
        own = contacts[contact]
        polarity = own.polarity or solver.device.specified.regions[own.region].polarity or 1
        return polarity if own.spec.type == "ohmic" else -polarity


def _batches(traced: list[Point], kept: Array, area: float) -> list[Batch]:
    """A batch for each stretch that is best driven by voltage, or by current. `kept` has the first and last states."""
    slots, batches, first = np.arange(len(traced)), [], 0
    slots[len(kept) - 1 :] = -1
    slots[-1:] = min(len(traced), len(kept)) - 1
    drives = [point.by_current or _is_steep(before, point) for before, point in pairwise([*traced[:1], *traced])]
    for by_current, stretch in groupby(zip(traced, drives, strict=True), itemgetter(1)):
        values = np.array([point.current * area if by_current else point.voltage for point, _ in stretch])
        span, first = slice(first, first + len(values)), first + len(values)
        batches.append(Batch(0, span, "current" if by_current else "voltage", values, kept, slots[span]))
    return batches


def _is_steep(before: Point, point: Point) -> bool:
    """Whether to repeat a point by its current, since a neighbouring device may break down below its voltage."""
    rises = before.voltage * before.current > 0 and point.voltage / before.voltage > 1
    return rises and point.current / before.current > (point.voltage / before.voltage) ** STEEP
