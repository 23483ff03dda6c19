"""Small signals on top of stored steady states."""

import numpy as np

from tcad.kernels.entries import packed
from tcad.kernels.jit import ComplexStack, Stack, Vector
from tcad.solver.building import workspace_arrays
from tcad.solver.paths.small_signal import ComplexWorkspace, Probe, admittances
from tcad.solver.solver import Load, Solver


class Signals:
    """Each terminal is driven in turn, with the others held. The solver is left at equilibrium."""

    def __init__(self, solver: Solver) -> None:
        self.solver, self.work = solver, packed(ComplexWorkspace(*workspace_arrays(solver.system, np.complex128)))
        self.no_probe = packed(Probe(np.zeros(0, np.int64), 0, 0, np.zeros((0, 0, 0), complex)))

    def admittances(self, states: Stack, frequencies: Vector, probe: Probe | None = None) -> ComplexStack:
        """In S, as (state, frequency, row, column)."""
        network = self.solver.network
        return self._solve(states, frequencies, self.solver.terminals, probe) * (network.area / network.thermal_voltage)

    def at_ports(self, states: Stack, frequency: float) -> tuple[ComplexStack, ComplexStack]:
        """Each port's current in A/cm^2 and each terminal's voltage in V, for 1 V, as (state, port, driven)."""
        ports = self.solver.ports
        both = self._solve(states, np.array([frequency]), 2 * ports, None)[:, 0]
        return both[:, :ports] / self.solver.network.thermal_voltage, both[:, ports:]

    def _solve(self, states: Stack, frequencies: Vector, rows: int, probe: Probe | None) -> ComplexStack:
        solver, count = self.solver, len(frequencies)
        solver.set_loads((Load(),) * solver.terminals)
        out = np.zeros((len(states) * count, rows, solver.terminals), complex)
        batch = max(solver.points_a_call // count, 1)
        for first in range(0, len(states), batch):
            solver.iterations_left()
            rest = probe._replace(signals=probe.signals[first * len(probe.driven) :]) if probe else self.no_probe
            some = states[first : first + batch]
            admittances(solver.system, self.work, some, 2 * np.pi * frequencies, out[first * count :], rest)
            solver.signal_solves += len(some) * count
        solver.restore(solver.equilibrium)
        return out.reshape(len(states), count, rows, solver.terminals)
