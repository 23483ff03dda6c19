"""Some lines of a data sheet as one analysis, so that they share a mesh and its error control."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tcad.analyses.accuracy import comparison
from tcad.analyses.solution import Failure, Request, Solution
from tcad.analyses.specs.fixture import Fixture
from tcad.analyses.specs.pulse_tests import PulseTests
from tcad.analyses.specs.steady_tests import Found, KnownStates, SteadyTests, Unsolved
from tcad.deck import Spec
from tcad.figures.interpolation import spread
from tcad.results.model import Array, DeviceSummary
from tcad.solver.solver import Solver
from tcad.specs.circuits import Circuit, DiodeRecovery, SteadyBias, Switching
from tcad.specs.definitions import DEFINITIONS
from tcad.specs.responses import Setting, Value, Withheld

MOST_SAMPLES = 48


class Measured(NamedTuple):
    """The `plan` of a bench's solution."""

    outcomes: list[Value | Withheld]  # of each line
    states: KnownStates
    settings: dict[Circuit, Setting]


def circuit_of(spec: Spec) -> Circuit:
    return DEFINITIONS[spec.measure].circuit(spec.at)


def is_pulsed(spec: Spec) -> bool:
    return isinstance(circuit_of(spec), Switching | DiodeRecovery)


class Bench:
    """An analysis of lines that are all pulsed or all steady. Its dataset `value` is NaN for a withheld line."""

    cell_scale = 1.0
    swept: str | None = None
    family: str | None = None

    def __init__(self, device: DeviceSummary, specs: Sequence[Spec], known: KnownStates | None = None) -> None:
        """`known` are the states of a slightly different device."""
        self.known = known
        self.device, self.specs, self.pulsed = device, specs, is_pulsed(specs[0])
        self.circuits = [circuit_of(spec) for spec in specs]
        self.front_cells = 40 if self.pulsed else 130
        self.drives: dict[str, str] = {}
        self.options: dict[str, Any] = {}

    def solve(self, solver: Solver, request: Request) -> Solution:
        finer: Measured | None = request.finer.plan if request.finer else None
        steady = SteadyTests(Fixture(solver, self.device), finer.states if finer else self.known)
        pulses = PulseTests(steady, request)
        outcomes: dict[int, Value | Withheld] = {}
        settings: dict[Circuit, Setting] = {}
        for line in sorted(range(len(self.specs)), key=lambda line: _level(self.circuits[line])):
            if finer and isinstance(finer.outcomes[line], Withheld):
                outcomes[line] = finer.outcomes[line]
            else:
                outcomes[line] = self._measure(line, steady, pulses, request, settings)
        ordered = [outcomes[line] for line in range(len(self.specs))]
        values = np.array([each.number if isinstance(each, Value) else np.nan for each in ordered])
        if request.finer:  # without a value on both meshes there is no error
            lost = np.flatnonzero(np.isnan(values) & np.isfinite(request.finer.data["value"]))
            failures = [str(ordered[line]) for line in lost]
        else:
            failures = [str(each) for each in ordered if isinstance(each, Unsolved)]
        data = {"value": values, "converged": np.ones(len(values), np.int8)}
        return Solution(
            solver,
            data,
            np.zeros(0),
            self._samples(steady, pulses),
            [Failure(text) for text in failures],
            Measured(ordered, steady.states(), settings),
        )

    def differences(self, fine: Solution, coarse: Solution) -> tuple[float, float]:
        """The largest difference of any line. Pulsed lines, which are times and charges, get a figure's tolerance."""
        largest = comparison.largest(self.shares(fine, coarse))
        return (0.0, largest) if self.pulsed else (largest, 0.0)

    def shares(self, fine: Solution, coarse: Solution) -> Array:
        """Each line's relative difference."""
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.asarray(abs(coarse.data["value"] / fine.data["value"] - 1))

    def _measure(
        self, line: int, steady: SteadyTests, pulses: PulseTests, request: Request, settings: dict[Circuit, Setting]
    ) -> Value | Withheld:
        spec, circuit = self.specs[line], self.circuits[line]
        try:
            response = (
                pulses.response(circuit) if isinstance(circuit, Switching | DiodeRecovery) else steady.response(circuit)
            )
            settings[circuit] = Setting.of(response)
            if request.pilot:  # only its states are wanted
                return Value(0.0)
            with np.errstate(all="ignore"):
                value = DEFINITIONS[spec.measure].read(response, spec.at)
        except Withheld as reason:
            return reason
        return value if np.isfinite(value.number) else Withheld("the device gives no finite value here")

    def _samples(self, steady: SteadyTests, pulses: PulseTests) -> Array:
        found = (steady.outcomes.get(circuit) for circuit in dict.fromkeys(self.circuits))  # type: ignore[arg-type]
        states = [each.snapshot.state for each in found if isinstance(each, Found)]
        states += [state for samples in pulses.samples for state in samples]
        blank = np.zeros((0, *steady.solver.equilibrium.state.shape))
        return np.array([states[k] for k in spread(len(states), MOST_SAMPLES)]) if states else blank


def _level(circuit: Circuit) -> float:
    """The key that sorts the lines so that each steady state can start from the one before it."""
    return abs(circuit.sources[-1].value) if isinstance(circuit, SteadyBias) else 0.0
