"""Small signals on top of stored steady states."""

import numpy as np

from tcad.kernels.entries import packed
from tcad.kernels.jit import ComplexStack, Stack, Vector
from tcad.solver import rows
from tcad.solver.building import workspace_arrays
from tcad.solver.paths.small_signal import ComplexWorkspace, SignalProbe, admittances, thermal_responses
from tcad.solver.solver import GROUNDED, Solver

NO_PROBE = packed(SignalProbe(np.zeros(0, np.int64), 0, 0, np.zeros((0, 0, 0), complex)))


class Signals:
    """Solves small signals, driving each terminal in turn with the others held. Leaves the solver at equilibrium."""

    def __init__(self, solver: Solver) -> None:
        self.solver, self.work = solver, packed(ComplexWorkspace(*workspace_arrays(solver.system, np.complex128)))

    def admittances(self, states: Stack, frequencies: Vector, probe: SignalProbe | None = None) -> ComplexStack:
        """The admittances in S, as (state, frequency, row, column), with the temperature held at each state's."""
        network = self.solver.network
        return self._solve(states, frequencies, self.solver.terminals, probe) * (network.area / network.thermal_voltage)

    def with_heating(self, states: Stack, frequencies: Vector, isothermal: ComplexStack) -> ComplexStack:
        """The admittances when the temperature follows the signal, from those at a held one.

        The signal heats by its power at the terminals, but for the part that is only stored.
        """
        solver, network = self.solver, self.solver.network
        thermal = solver.device.specified.thermal
        assert thermal is not None
        solver.set_loads((GROUNDED,) * solver.terminals)
        by_kelvin, omegas = np.zeros(isothermal.shape[:3], complex), 2 * np.pi * frequencies
        batch = max(solver.points_a_call // len(frequencies), 1)
        for first in range(0, len(states), batch):
            solver.iterations_left()
            thermal_responses(solver.system, self.work, states[first : first + batch], omegas, by_kelvin[first:])
        solver.restore(solver.equilibrium)
        by_kelvin *= network.area
        voltages = states[:, None, rows.VOLTAGE, : solver.terminals] * network.thermal_voltage
        currents = states[:, None, rows.CURRENT, : solver.terminals] * network.area
        impedance = sum(r / (1 + 1j * omegas[:, None] * r * c) for r, c in thermal.stages)
        power = currents + (voltages[..., None] * isothermal.real).sum(axis=2)
        loop_gain = impedance * (voltages * by_kelvin.real).sum(axis=2, keepdims=True)
        return np.asarray(isothermal + by_kelvin[..., None] * (impedance * power / (1 - loop_gain))[:, :, None])

    def at_ports(self, states: Stack, frequency: float) -> tuple[ComplexStack, ComplexStack]:
        """Each port's current in A/cm^2 and each terminal's voltage in V, for 1 V, as (state, port, driven)."""
        ports = self.solver.ports
        both = self._solve(states, np.array([frequency]), 2 * ports, None)[:, 0]
        return both[:, :ports] / self.solver.network.thermal_voltage, both[:, ports:]

    def _solve(self, states: Stack, frequencies: Vector, height: int, probe: SignalProbe | None) -> ComplexStack:
        solver, count = self.solver, len(frequencies)
        solver.set_loads((GROUNDED,) * solver.terminals)
        out = np.zeros((len(states) * count, height, solver.terminals), complex)
        batch = max(solver.points_a_call // count, 1)
        for first in range(0, len(states), batch):
            solver.iterations_left()
            rest = probe._replace(signals=probe.signals[first * len(probe.driven) :]) if probe else NO_PROBE
            some = states[first : first + batch]
            admittances(solver.system, self.work, some, 2 * np.pi * frequencies, out[first * count :], rest)
            solver.signal_solves += len(some) * count
        solver.restore(solver.equilibrium)
        return out.reshape(len(states), count, height, solver.terminals)
