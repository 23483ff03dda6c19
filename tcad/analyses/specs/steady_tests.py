"""The steady states of the test circuits, on one mesh. Each is solved once, and from the nearest that is known."""

from __future__ import annotations

from typing import NamedTuple

from tcad.analyses.breakdown import BreakdownAnalysis
from tcad.analyses.solution import Request, failure_message
from tcad.analyses.specs.fixture import Fixture
from tcad.analyses.specs.operating_point import OutOfReach, continue_to, turn_up
from tcad.deck import Breakdown, Drive
from tcad.figures import analysis_figures
from tcad.results.model import AnalysisResult
from tcad.solver.failure import NotConverged
from tcad.solver.neighbour import TRUSTED_STEP, Neighbour, TableMap
from tcad.solver.solver import Load, Snapshot
from tcad.specs.circuits import ReverseCurrent, SteadyBias
from tcad.specs.responses import ReverseTrace, SteadyState, Withheld


class Unsolved(Withheld):
    """The solver has failed, so nothing is known of the value."""


def refusal(fixture: Fixture, goal: str, failure: NotConverged) -> Withheld:
    """Why a line is withheld. A depleted region or a runaway voltage is the device's limit, and not `Unsolved`."""
    kind = Withheld if failure.depleted is not None or failure.runaway else Unsolved
    return kind(failure_message(fixture.solver.device, goal, failure).rstrip("."))


class Found(NamedTuple):
    snapshot: Snapshot
    shortfall: str | None = None  # as in a `ReverseTrace`
    broken_down: bool = False


class KnownStates(NamedTuple):
    """The steady states of a neighbouring problem."""

    table: TableMap
    area: float
    found: dict[SteadyBias | ReverseCurrent, Found]
    tolerance: float = TRUSTED_STEP


class SteadyTests:
    """Solves the steady test circuits. A circuit that is among the `known` ones takes only a Newton step."""

    def __init__(self, fixture: Fixture, known: KnownStates | None) -> None:
        self.fixture, self.solver, self.known = fixture, fixture.solver, known
        self.neighbour = Neighbour(self.solver, known.table, known.tolerance) if known else None
        self.outcomes: dict[SteadyBias | ReverseCurrent, Found | Withheld] = {}
        self._responses: dict[SteadyBias | ReverseCurrent, SteadyState | ReverseTrace] = {}

    def states(self) -> KnownStates:
        found = {circuit: each for circuit, each in self.outcomes.items() if isinstance(each, Found)}
        return KnownStates(TableMap.of(self.solver), self.fixture.device.area, found)

    def response(self, circuit: SteadyBias | ReverseCurrent) -> SteadyState | ReverseTrace:
        if circuit not in self._responses:
            found = self.find(circuit)
            point = self._responses[circuit] = self.fixture.point(found.snapshot.state)
            if isinstance(circuit, ReverseCurrent):
                voltage = abs(point.voltages[circuit.contact])
                self._responses[circuit] = ReverseTrace(point, voltage, found.shortfall, found.broken_down)
        return self._responses[circuit]

    def find(self, circuit: SteadyBias | ReverseCurrent) -> Found:
        """The circuit's steady state. Raises `Withheld` if there is none."""
        if circuit not in self.outcomes:
            try:
                self.outcomes[circuit] = self._corrected(circuit) or self._solved(circuit)
            except Withheld as reason:
                self.outcomes[circuit] = reason
            except NotConverged as failure:
                self.outcomes[circuit] = refusal(self.fixture, "at these conditions", failure)
        if isinstance(outcome := self.outcomes[circuit], Withheld):
            raise outcome
        return outcome

    def _corrected(self, circuit: SteadyBias | ReverseCurrent) -> Found | None:
        if self.known is None or self.neighbour is None or circuit not in self.known.found:
            return None
        found, ratio = self.known.found[circuit], self.known.area / self.fixture.device.area
        loads = tuple(each.at(each.value * ratio) if each.is_current else each for each in found.snapshot.loads)
        snapshot = self.neighbour.point(found.snapshot.state, loads)
        return found._replace(snapshot=snapshot) if snapshot else None

    def _solved(self, circuit: SteadyBias | ReverseCurrent) -> Found:
        if isinstance(circuit, ReverseCurrent):
            return self._traced(circuit)
        *held, last = circuit.sources
        lower = self._next_lower(circuit)
        if isinstance(lower, OutOfReach):
            raise lower
        if isinstance(lower, Found):
            self.solver.restore(lower.snapshot)
            if continue_to(self.fixture, last):
                return Found(self.solver.snapshot())
        self.solver.restore(self.find(SteadyBias(tuple(held))).snapshot if held else self.solver.equilibrium)
        if last.sensed and not last.value:  # an open contact, while all is still at rest
            loads = [Load()] * self.solver.terminals
            loads[self.fixture.terminals[last.contact]] = self.fixture.load(last)
            self.solver.set_loads(tuple(loads))
        else:
            turn_up(self.fixture, last)
        return Found(self.solver.snapshot())

    def _next_lower(self, circuit: SteadyBias) -> Found | Withheld | None:
        """The outcome of the same circuit with its last source turned up less far, if that is known."""
        *held, last = circuit.sources
        lower = {
            abs(own.value): outcome
            for other, outcome in self.outcomes.items()
            if isinstance(other, SteadyBias) and list(other.sources[:-1]) == held
            if (own := other.sources[-1])._replace(value=last.value) == last
            if own.value * last.value > 0 and abs(own.value) < abs(last.value)
            if last.sensed != "base" or last.contact != "collector"  # that current falls as the voltage rises
        }
        return lower[max(lower)] if lower else None

    def _traced(self, circuit: ReverseCurrent) -> Found:
        """Traces the reverse curve in long steps, since only its end counts. Its figures tell if it broke down."""
        fixture, contacts = self.fixture, self.fixture.contacts
        analysis = BreakdownAnalysis(
            self.solver.device.specified.deck,
            Breakdown.of(
                contact=contacts[circuit.contact],
                current=Drive("current", circuit.current),
                limit=circuit.limit,
                polarity="positive" if fixture.sign > 0 else "negative",
                bias={contacts[circuit.left_open]: Drive("open")} if circuit.left_open else {},
            ),
        )
        solution = analysis.solve(self.solver, Request(0.0, pilot=True, keeps_points=False))
        if solution.failures:
            raise Unsolved(solution.messages[0].rstrip("."))
        names, drives = tuple(fixture.device.contacts), analysis.drives
        curve = AnalysisResult("breakdown", names, solution.data, drives, analysis.swept, options=analysis.options)
        figures = analysis_figures(curve, fixture.device)
        shortfall = figures["notes"]["voltage_at_current"] if figures["voltage_at_current"] is None else None
        return Found(self.solver.snapshot(), shortfall, figures["breakdown_voltage"] is not None)
