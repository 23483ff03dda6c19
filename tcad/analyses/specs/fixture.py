"""A solver's terminals under the names and the signs that the test circuits use."""

from functools import cache, cached_property, partial

import numpy as np

from tcad.analyses.power_gain import has_base_resistance
from tcad.results.model import Array, DeviceSummary
from tcad.solver import rows
from tcad.solver.noise import NoiseSolver
from tcad.solver.signals import Signals
from tcad.solver.solver import Load, Solver
from tcad.specs.circuits import SteadySource
from tcad.specs.responses import Admittances, SteadyState


class Fixture:
    def __init__(self, solver: Solver, device: DeviceSummary) -> None:
        self.solver, self.device = solver, device
        self.contacts, self.sign = _pins(device)
        self.terminals = {pin: solver.network.terminals.index(name) for pin, name in self.contacts.items()}

    def load(self, source: SteadySource) -> Load:
        if source.sensed is None:
            return Load(self.sign * source.value)
        sensed = None if source.sensed == source.contact else self.terminals[source.sensed]
        return Load(self.sign * source.value / self.device.area, is_current=True, sensed=sensed)

    def behind_resistor(self, voltage: float, resistance: float) -> Load:
        return Load(self.sign * voltage, resistance * self.device.area)

    def voltage(self, pin: str) -> float:
        """A pin's voltage in the solver's present solution."""
        return self.sign * float(self.solver.voltages()[self.terminals[pin]])

    def current(self, pin: str) -> float:
        return self.sign * self.device.area * float(self.solver.currents()[self.terminals[pin]])

    def point(self, state: Array) -> SteadyState:
        voltages = self.sign * self.device.thermal_voltage * state[rows.VOLTAGE]
        currents = self.sign * self.device.area * state[rows.CURRENT]
        return SteadyState(
            {pin: float(voltages[terminal]) for pin, terminal in self.terminals.items()},
            {pin: float(currents[terminal]) for pin, terminal in self.terminals.items()},
            cache(partial(self._admittances, state)),
            has_base_resistance(self.solver.device.specified.deck),
            partial(self._noise, state),
        )

    @cached_property
    def _signals(self) -> Signals:
        return Signals(self.solver)

    def _admittances(self, state: Array, frequency: float) -> Admittances:
        return self._by_pins(self._signals.admittances(state[None], np.array([frequency]))[0, 0])

    def _noise(self, state: Array, frequency: float) -> Admittances:
        return self._by_pins(NoiseSolver(self.solver).solve(state[None], np.array([frequency])).spectra[0, 0])

    def _by_pins(self, matrix: Array) -> Admittances:
        pins = self.terminals.items()
        return {(row, column): matrix[i, j] for row, i in pins for column, j in pins}


def _pins(device: DeviceSummary) -> tuple[dict[str, str], int]:
    """The contact on each pin, and the sign that makes the device an NPN, or its gate positive toward inversion."""
    if device.is_transistor:
        return {name: name for name in ("emitter", "base", "collector")}, device.transistor_sign
    if device.diode_terminals:
        return dict(zip(("anode", "cathode"), device.diode_terminals, strict=True)), 1
    assert device.gate is not None
    return {"gate": device.gate}, -device.contact_polarity[device.gate] or 1
