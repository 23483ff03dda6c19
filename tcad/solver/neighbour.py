"""Solving a problem from the solutions of its neighbour: the same device on another mesh, or a slightly changed one.

One Newton step from such a solution gives the difference between the two problems, to within about its own square. No
continuation is needed, so any points can be solved. Along a curve, `paths/correction.py` shortens the step.
"""

from typing import NamedTuple

import numpy as np

from tcad.device.doping.total import matching_nodes
from tcad.kernels.entries import packed
from tcad.kernels.jit import Indices, Matrix, Stack, Vector
from tcad.solver.paths import steady
from tcad.solver.paths.storage import Guesses, Record
from tcad.solver.solver import Loads, Snapshot, Solver

TRUSTED_STEP = 0.3  # kT, weighted by the effect on the currents; after a larger step Newton's method goes on


class PartMap(NamedTuple):
    x: Vector  # the depth of each node; an interface has two
    first_nodes: list[int]  # of each of the part's columns, in the table
    first_ports: list[int]


class TableMap(NamedTuple):
    """The layout of a solver's table, with which its states can be read without the solver."""

    parts: dict[str | None, PartMap]
    positions: Vector  # of the columns across a stripe
    thermal_voltage: float
    width: int

    @classmethod
    def of(cls, solver: Solver) -> "TableMap":
        network, columns = solver.network, solver.system.columns
        parts = {name: PartMap(device.x, [], []) for name, device in network.parts.items()}
        for column, node, port in zip(network.columns, columns.first_node, columns.first_port, strict=False):
            parts[column.part].first_nodes.append(int(node))
            parts[column.part].first_ports.append(int(port))
        return cls(parts, network.positions, network.thermal_voltage, solver.table.shape[1])


class Neighbour:
    """Lets `solver` start from the states of another, whose device has the same parts and contacts."""

    def __init__(self, solver: Solver, source: TableMap, tolerance: float = TRUSTED_STEP) -> None:
        self.solver, self.map, self.tolerance = solver, TableMap.of(solver), tolerance
        self.scale = source.thermal_voltage / self.map.thermal_voltage
        self.nodes = np.full(self.map.width, source.width - 1)  # padding stands for padding
        self.ports = np.arange(solver.ports)
        for name, here in self.map.parts.items():
            there = source.parts[name]
            nodes, contacts = _source_nodes(here.x, there.x), len(solver.network.parts[name].terminals)
            for node, port, position in zip(here.first_nodes, here.first_ports, self.map.positions, strict=False):
                column = int(abs(source.positions - position).argmin()) if len(there.first_nodes) > 1 else 0
                self.nodes[node : node + len(nodes)] = there.first_nodes[column] + nodes
                self.ports[port : port + contacts] += there.first_ports[column] - port

    def sweep(self, states: Stack, slots: Indices, loads: Loads, terminal: int, values: Vector, out: Record) -> int:
        """Gives one terminal's load each of `values`, from the state in its slot. Returns how many were solved.

        It stops at a point that fails or has no state, and the solver's own state is then of no use.
        """
        solver, targets = self.solver, np.empty((len(values), len(loads)))
        targets[:] = [load.value * solver.per_unit(load) for load in loads]
        targets[:, terminal] = values * solver.per_unit(loads[terminal])
        guesses, done = packed(Guesses(states, self.nodes, self.ports, self.scale)), 0
        positions = np.log(abs(values) + 1e-300) if loads[terminal].is_current else np.array(values, float)
        solver.set_loads(loads)
        while done < len(values):
            some = slice(done, min(done + solver.points_a_call, len(values)))
            solver.iterations_left()
            points = slots[some], targets[some], positions[some]
            done += steady.correct(solver.system, solver.work, guesses, *points, self.tolerance, out.part(some))
            if done < some.stop:
                break
        return done

    def point(self, state: Matrix, loads: Loads) -> Snapshot | None:
        """The solution for `loads`, or None if it is too far from `state`."""
        out = self.solver.new_record(1, [0])
        solved = self.sweep(state[None], out.slots, loads, 0, np.array([loads[0].value]), out)
        return Snapshot(out.states[0], loads) if solved else None


def _source_nodes(here: Vector, there: Vector) -> Indices:
    """Each node's counterpart: by index if the nodes have only moved, else by depth on its side of an interface."""
    if len(here) == len(there):
        return np.arange(len(here))
    return matching_nodes(there, here, twins=np.flatnonzero(here[1:] == here[:-1]))
