"""The waveforms of the switching circuits. Each is followed from a sharp edge for as long as it takes."""

import math
from collections.abc import Mapping

import numpy as np

from tcad.analyses.keeping import StateKeeper
from tcad.analyses.solution import Request
from tcad.analyses.specs.steady_tests import SteadyTests, Unsolved, refusal
from tcad.analyses.transient import step_error_for
from tcad.figures.formatting import format_quantity
from tcad.results.model import Array
from tcad.solver import bias, rows
from tcad.solver.failure import NotConverged
from tcad.solver.paths.transient import STRIDE, Waves
from tcad.solver.solver import Load, Loads, Snapshot
from tcad.solver.stepper import Stepper
from tcad.specs.circuits import (
    RECOVERY_VOLTAGE,
    DiodeRecovery,
    ReverseCurrent,
    SteppedSource,
    Switching,
    diode_current,
    operating_point,
)
from tcad.specs.responses import ReverseTrace, Waveform, Withheld

FIRST_STRIDE = 1e-14  # s
STOPS = np.geomspace(1e-7, 1e5, 4)  # s; by the last, a device that has not switched never will
STEPS_A_CHECK, MOST_STEPS = 8, 8000
WEAK_RECOVERY = 0.8  # of i_r: a peak below this gets a note


class PulseTests:
    def __init__(self, steady: SteadyTests, request: Request) -> None:
        self.steady, self.fixture, self.solver, self.request = steady, steady.fixture, steady.solver, request
        self.samples: list[Array] = []
        self._outcomes: dict[Switching | DiodeRecovery, Waveform | Withheld] = {}

    def response(self, circuit: Switching | DiodeRecovery) -> Waveform:
        if circuit not in self._outcomes:
            try:
                wave = self._switching(circuit) if isinstance(circuit, Switching) else self._recovery(circuit)
                self._outcomes[circuit] = wave
            except Withheld as reason:
                self._outcomes[circuit] = reason
            except NotConverged as failure:
                self._outcomes[circuit] = refusal(self.fixture, f"after {failure.time:.6g} s", failure)
        if isinstance(outcome := self._outcomes[circuit], Withheld):
            raise outcome
        return outcome

    def _switching(self, circuit: Switching) -> Waveform:
        on = self.steady.find(operating_point({"i_c": circuit.i_c, "i_b": circuit.i_b1})).snapshot.state
        voltages = self.fixture.point(on).voltages
        if voltages["collector"] >= circuit.v_cc:
            needed = format_quantity(voltages["collector"], "V", digits=3)
            raise Withheld(f"with i_b1 the transistor needs {needed} to carry i_c, which is more than v_cc")
        sources = circuit.sources(voltages["base"], voltages["collector"])
        return self._follow(circuit, sources, "collector", None if circuit.turns_on else on)

    def _recovery(self, circuit: DiodeRecovery) -> Waveform:
        v_r = circuit.v_r or self._usual_reverse_voltage(circuit)
        on = self.steady.find(diode_current({"i_f": circuit.i_f})).snapshot.state
        wave = self._follow(circuit, circuit.sources(self.fixture.point(on).voltages["anode"], v_r), "anode", on)
        notes = []
        if v_r not in (circuit.v_r, RECOVERY_VOLTAGE):
            notes.append(f"from {format_quantity(v_r, 'V', digits=2)}, half the breakdown voltage")
        if (peak := -wave.current.min()) < WEAK_RECOVERY * circuit.i_r:
            notes.append(
                f"the diode's own resistance holds the reverse current to {format_quantity(peak, 'A', digits=2)}"
            )
        return wave._replace(note="; ".join(notes) or None)

    def _usual_reverse_voltage(self, circuit: DiodeRecovery) -> float:
        trace = self.steady.response(ReverseCurrent("cathode", circuit.i_rr, limit=2 * RECOVERY_VOLTAGE))
        assert isinstance(trace, ReverseTrace)
        return min(trace.voltage / 2, RECOVERY_VOLTAGE) if trace.broken_down else RECOVERY_VOLTAGE

    def _loads(self, sources: Mapping[str, SteppedSource], stepped: bool) -> Loads:
        loads = [Load()] * self.solver.terminals
        for pin, (before, after, resistance) in sources.items():
            loads[self.fixture.terminals[pin]] = self.fixture.behind_resistor(after if stepped else before, resistance)
        return tuple(loads)

    def _follow(
        self, circuit: Switching | DiodeRecovery, sources: Mapping[str, SteppedSource], pin: str, start: Array | None
    ) -> Waveform:
        """The waveform after the sources step. `start` is the steady state before the step, if that is known."""
        if start is None:
            bias.reach(self.solver, self._loads(sources, stepped=False))
        else:
            self.solver.restore(Snapshot(start, self._loads(sources, stepped=False)))
        solver, keeper = self.solver, StateKeeper(self.solver, self.request)
        terminal, unit = self.fixture.terminals[pin], self.fixture.sign * self.fixture.device.area
        stepper = Stepper(solver, step_error_for(self.request), math.inf, keeper.every, STEPS_A_CHECK)
        time, first = stepper.start()
        current = unit * first.currents[:, terminal]
        solver.set_loads(self._loads(sources, stepped=True))
        waves = Waves(*np.zeros((len(Waves._fields), solver.terminals)))
        waves.level[:], stepper.clock.progress[STRIDE] = solver.table[rows.TARGET, : solver.terminals], FIRST_STRIDE
        for times, out in stepper.advance(waves, 0.0, STOPS):
            time, current = np.append(time, times), np.append(current, unit * out.currents[:, terminal])
            for state in out.states:
                keeper.add(state)
            if circuit.has_switched(current):
                break
            if len(time) > MOST_STEPS:
                raise Unsolved(f"the device has not switched after {MOST_STEPS:,} time steps: it may oscillate")
        self.samples.append(keeper.finish(0)[1])
        return Waveform(time, current, sources)
