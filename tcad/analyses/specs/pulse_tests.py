"""The waveforms of the switching circuits. Each is followed from a sharp edge for as long as it takes."""

import math
from collections.abc import Callable

import numpy as np

from tcad.analyses.profiles import StateKeeper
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
    BASE_DRIVE,
    RECOVERY_VOLTAGE,
    Recovery,
    ReverseCurrent,
    Switching,
    diode_current,
    operating_point,
)
from tcad.specs.readings import HIGH_SHARE, LOW_SHARE
from tcad.specs.responses import ReverseTrace, Waveform, Withheld

FIRST_STRIDE = 1e-14  # s
STOPS = np.geomspace(1e-7, 1e5, 4)  # s; by the last, a device that has not switched never will
STEPS_A_CHECK, MOST_STEPS = 8, 8000
WEAK_RECOVERY = 0.8  # of i_r: a peak below this gets a note


class PulseTests:
    def __init__(self, steady: SteadyTests, request: Request) -> None:
        self.steady, self.fixture, self.solver, self.request = steady, steady.fixture, steady.solver, request
        self.samples: list[Array] = []
        self._outcomes: dict[Switching | Recovery, Waveform | Withheld] = {}

    def response(self, circuit: Switching | Recovery) -> Waveform:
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
        collector = self.fixture.behind_resistor(circuit.v_cc, (circuit.v_cc - voltages["collector"]) / circuit.i_c)
        resistance = BASE_DRIVE / circuit.i_b1

        def with_base_at(voltage: float) -> Loads:
            return self._loads(base=self.fixture.behind_resistor(voltage, resistance), collector=collector)

        driven = with_base_at(voltages["base"] + BASE_DRIVE)
        if circuit.turns_on:
            bias.reach(self.solver, with_base_at(-circuit.reverse))
            return self._follow(driven, "collector", lambda current: current.max() > HIGH_SHARE * circuit.i_c)
        self.solver.restore(Snapshot(on, driven))
        drawn = with_base_at(voltages["base"] - circuit.reverse * resistance)
        return self._follow(drawn, "collector", lambda current: current.min() < LOW_SHARE * circuit.i_c)

    def _recovery(self, circuit: Recovery) -> Waveform:
        v_r = circuit.v_r or self._usual_reverse_voltage(circuit)
        on = self.steady.find(diode_current({"i_f": circuit.i_f})).snapshot.state
        v_f = self.fixture.point(on).voltages["anode"]
        resistance = (v_r + v_f) / circuit.i_r
        forward, reverse = (
            self._loads(anode=self.fixture.behind_resistor(voltage, resistance))
            for voltage in (v_f + circuit.i_f * resistance, -v_r)
        )
        self.solver.restore(Snapshot(on, forward))
        wave = self._follow(reverse, "anode", lambda current: current.min() < -circuit.i_rr < current[-1])
        notes = []
        if v_r not in (circuit.v_r, RECOVERY_VOLTAGE):
            notes.append(f"from {format_quantity(v_r, 'V', digits=2)}, half the breakdown voltage")
        if (peak := -wave.current.min()) < WEAK_RECOVERY * circuit.i_r:
            notes.append(
                f"the diode's own resistance holds the reverse current to {format_quantity(peak, 'A', digits=2)}"
            )
        return wave._replace(note="; ".join(notes) or None)

    def _usual_reverse_voltage(self, circuit: Recovery) -> float:
        trace = self.steady.response(ReverseCurrent("cathode", circuit.i_rr, limit=2 * RECOVERY_VOLTAGE))
        assert isinstance(trace, ReverseTrace)
        return min(trace.voltage / 2, RECOVERY_VOLTAGE) if trace.broken_down else RECOVERY_VOLTAGE

    def _loads(self, **by_pin: Load) -> Loads:
        loads = {self.fixture.terminals[pin]: load for pin, load in by_pin.items()}
        return tuple(loads.get(terminal, Load()) for terminal in range(self.solver.terminals))

    def _follow(self, loads: Loads, pin: str, has_switched: Callable[[Array], bool]) -> Waveform:
        """From the present steady state, with the sources stepped to `loads`."""
        solver, keeper = self.solver, StateKeeper(self.solver, self.request)
        terminal, unit = self.fixture.terminals[pin], self.fixture.sign * self.fixture.device.area
        stepper = Stepper(solver, step_error_for(self.request), math.inf, keeper.wanted, STEPS_A_CHECK)
        time, first = stepper.start()
        current = unit * first.currents[:, terminal]
        solver.set_loads(loads)
        waves = Waves(*np.zeros((len(Waves._fields), solver.terminals)))
        waves.level[:], stepper.clock.progress[STRIDE] = solver.table[rows.TARGET, : solver.terminals], FIRST_STRIDE
        for times, out in stepper.advance(waves, 0.0, STOPS):
            time, current = np.append(time, times), np.append(current, unit * out.currents[:, terminal])
            for state in out.states:
                keeper.add(state)
            if has_switched(current):
                break
            if len(time) > MOST_STEPS:
                raise Unsolved(f"the device has not switched after {MOST_STEPS:,} time steps: it may oscillate")
        self.samples.append(keeper.finish(0)[1])
        return Waveform(time, current)
