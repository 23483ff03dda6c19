"""Solving a problem from the solutions of its neighbour: the same device on another mesh, or a slightly changed one.

One Newton step from such a solution gives the difference between the two problems, to within about its own square. No
continuation is needed, so any points can be solved, in any order.
"""

import numpy as np

from tcad.device.meshed import MeshedDevice
from tcad.kernels.jit import Indices, Stack, Vector
from tcad.solver.paths import steady
from tcad.solver.paths.storage import Guesses, Record
from tcad.solver.solver import Loads, Snapshot, Solver

TRUSTED_STEP = 0.05  # kT, as the currents feel it; after a larger step Newton's method goes on


class Neighbour:
    """Lets `solver` start from the states of `source`. The two have the same parts and contacts."""

    def __init__(self, solver: Solver, source: Solver) -> None:
        self.solver, here, there = solver, solver.network, source.network
        self.scale = there.thermal_voltage / here.thermal_voltage
        self.nodes = np.full(solver.table.shape[1], source.table.shape[1] - 1)  # padding stands for padding
        self.ports = np.arange(solver.ports)
        for part, device in here.parts.items():
            nodes, others = _matching_nodes(device, there.parts[part]), there.columns_of(part)
            for column, position in zip(here.columns_of(part), here.positions, strict=False):
                other = others[int(abs(there.positions[: len(others)] - position).argmin())]
                self.nodes[solver.nodes_of(column)] = source.nodes_of(other).start + nodes
                self.ports[solver.ports_of(column)] += source.ports_of(other).start - solver.ports_of(column).start

    def sweep(self, states: Stack, slots: Indices, loads: Loads, terminal: int, values: Vector, out: Record) -> None:
        """Gives one terminal's load each of `values`, from the state in its slot. A point that fails stays NaN."""
        solver, present = self.solver, self.solver.snapshot()
        targets = np.tile([load.value * solver.per_unit(load) for load in loads], (len(values), 1))
        targets[:, terminal] = values * solver.per_unit(loads[terminal])
        guesses = Guesses(states, self.nodes, self.ports, self.scale)
        solver.set_loads(loads)
        for first in range(0, len(values), solver.points_a_call):
            some = slice(first, first + solver.points_a_call)
            steady.correct(
                solver.system, solver.work, guesses, slots[some], targets[some], TRUSTED_STEP, out.part(some)
            )
        solver.restore(present)

    def point(self, state: Stack, loads: Loads) -> Snapshot | None:
        """The solution for `loads`, or None if it is too far from `state`."""
        out = self.solver.new_record(1, [0])
        self.sweep(state[None], out.slots, loads, 0, np.array([loads[0].value]), out)
        return Snapshot(out.states[0], loads) if np.isfinite(out.currents[0, 0]) else None


def _matching_nodes(here: MeshedDevice, there: MeshedDevice) -> Indices:
    """By number if the nodes have only moved, and otherwise by depth, keeping to each side of an interface."""
    if np.array_equal(here.visible, there.visible) and len(here.x) == len(there.x):
        return np.arange(len(here.x))
    depths = there.x[there.visible]
    nearest = np.searchsorted((depths[1:] + depths[:-1]) / 2, here.x)
    first = there.visible[nearest]
    last = np.append(there.visible[1:], len(there.x))[nearest] - 1
    is_below = (here.x > depths[nearest]) | np.append(False, here.x[1:] == here.x[:-1])
    return np.where(is_below, last, first)
