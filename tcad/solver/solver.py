"""A network's present steady state, and the straight paths from it to others."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tcad.constants import BOLTZMANN
from tcad.device.layout.network import Network
from tcad.device.meshed import Terminal
from tcad.kernels.entries import packed
from tcad.kernels.jit import Matrix, Stack, Vector
from tcad.kernels.lanes import WIDTH
from tcad.solver import rows
from tcad.solver.building import Materials, build_system, filled, materials_of, workspace_arrays
from tcad.solver.equations.contacts import depletion_at
from tcad.solver.failure import CANCELLED, Cancelled, NotConverged, OutOfWork
from tcad.solver.paths import steady
from tcad.solver.paths.storage import Record
from tcad.solver.system import ITERATIONS, KNOWN_POINTS, WORST_NODE, WORST_UNKNOWN, Workspace
from tcad.solver.temperature_fit import with_heat

FIRST_STRIDE, LEAST_STRIDE = 3.0, 0.02  # in kT, or in the logarithm of a current
ITERATIONS_PER_STOP = 5000
ITERATIONS_A_SIGNAL = 2  # the cost of a small signal at one state and frequency, in Newton iterations
NODE_POINTS_A_CALL = 200_000  # compiled code cannot be interrupted, so this keeps Ctrl-C prompt
AT_LIMIT = 0.99  # of the highest rise in temperature that is allowed
EQUATIONS = ("Poisson's equation", "the electron continuity equation", "the hole continuity equation")


class Load(NamedTuple):
    """What drives a terminal: V + resistance J = value in volts, or J = value in A/cm^2 if `is_current`.

    J is that of all the terminals that are joined to this one, too.
    """

    value: float = 0.0
    resistance: float = 0.0  # ohm cm^2
    is_current: bool = False
    joined_to: int | None = None  # the terminal whose load drives this one as well
    sensed: int | None = None  # the terminal whose current J is, if not this one

    def at(self, value: float) -> "Load":
        """The same kind of load with another value."""
        return Load(float(value), *self[1:])


Loads = tuple[Load, ...]
GROUNDED, OPEN = Load(), Load(is_current=True)


class Snapshot(NamedTuple):
    state: Matrix
    loads: Loads


def with_load(loads: Loads, terminal: int, load: Load) -> Loads:
    return (*loads[:terminal], load, *loads[terminal + 1 :])


class Solver:
    """Solves a network's steady states. It starts at equilibrium, and between calls holds a solution for `loads`."""

    def __init__(self, network: Network, finer: "Solver | None" = None) -> None:
        """`finer` saves work if `network` was made from that solver's. It changes no result."""
        self.network, self.device = network, network.main  # whose first column starts the table
        self.materials: Materials = materials_of(network, finer.materials if finer else None)
        system, thermal = build_system(network, self.materials), network.main.specified.thermal
        self.system, self.heats = packed(with_heat(system, network, thermal) if thermal else system), bool(thermal)
        self.work = packed(Workspace(*workspace_arrays(self.system, np.float64)))
        self.table, self.most_iterations = self.system.table, math.inf
        self.signal_solves, self.points_a_call = 0, max(NODE_POINTS_A_CALL // system.nodes, 1)
        self.terminals, self.ports = len(network.terminals), len(self.system.contact_nodes)
        self._per_volt = 1 / self.device.thermal_voltage
        self.set_loads((GROUNDED,) * self.terminals)
        if not steady.equilibrate(self.system, self.work):
            raise NotConverged(self.voltages(), self.currents(), EQUATIONS[0], math.nan)
        self.equilibrium = self.snapshot()

    @cached_property
    def _path(self) -> steady.Path:
        return packed(steady.Path(*map(np.zeros, (self.terminals, self.terminals, self.terminals, 1, 1))))

    @cached_property
    def _scratch(self) -> Record:
        return packed(self.new_record(1))

    @property
    def iterations(self) -> int:
        return int(self.system.counters.item(ITERATIONS))

    @property
    def effort(self) -> int:
        """All the work so far, in Newton iterations."""
        return self.iterations + ITERATIONS_A_SIGNAL * self.signal_solves

    @property
    def steady_light(self) -> float:
        """The flux of photons that every steady state is in, except `equilibrium`."""
        light = self.device.specified.light
        return light.steady_flux if light else 0.0

    def iterations_left(self) -> float:
        """The iterations left, or `OutOfWork` if there are none. Call it before each long call of compiled code."""
        if (cancelled := CANCELLED.get()) and cancelled.is_set():
            raise Cancelled
        if (left := self.most_iterations - self.effort) < 0:
            raise OutOfWork
        return left

    def nodes_of(self, column: int) -> slice:
        return slice(self.system.columns.first_node[column], self.system.columns.end_node[column])

    def ports_of(self, column: int) -> slice:
        return slice(*self.system.columns.first_port[column : column + 2])

    def integral(self, *summed_rows: int) -> float:
        """The sum of these assembled rows over all the columns, per unit of the deck's area."""
        return float(sum(self.table[row] @ self.table[rows.AREA_SHARE] for row in summed_rows))

    def depletion(self, terminal: int, facing: int | None = None) -> float:
        """In kT, how depleted the region is at the terminal's best contact. It is 0 with a contact on a surface.

        With `facing`, only the columns count in which that other terminal has a contact.
        """
        loads, nodes, least = self.loads, self.system.contact_nodes, math.inf
        if loads[terminal].joined_to is not None:
            return 0.0
        for port, column, own, contact in self._feeding_contacts:
            if terminal not in (own, loads[own].joined_to):
                continue
            if facing is not None and (column, self.network.terminals[facing]) not in self.network.contacts:
                continue
            if contact.potential is not None:
                return 0.0
            least = min(least, depletion_at(self.table, port, contact.held_carrier, nodes[port]))
        return least

    @cached_property
    def _feeding_contacts(self) -> list[tuple[int, int, int, Terminal]]:
        """Each contact's port, column and terminal, and the contact itself. A stripe's base is fed at its edge."""
        network = self.network
        found = ((index, each) for index, column in enumerate(network.columns) for each in column.device.terminals)
        return [
            (port, column, network.terminals.index(contact.name), contact)
            for port, (column, contact) in enumerate(found, self.terminals)
            if not (contact.name == "base" and column in network.columns_of(None)[1:])
        ]

    def voltages(self) -> Vector:
        return self.table[rows.VOLTAGE, : self.terminals] * self.device.thermal_voltage

    def currents(self) -> Vector:
        return self.table[rows.CURRENT, : self.terminals].copy()

    @property
    def rise(self) -> float:
        """The device's temperature above the ambient, in K."""
        return float(self.table[rows.RISE, :WIDTH].sum()) if self.heats else 0.0

    @property
    def is_overheated(self) -> bool:
        """Whether the device is so near its highest temperature that this explains a failed step."""
        return self.heats and self.rise > AT_LIMIT * self.system.heat.most_rise

    def thermal_voltages(self, states: Stack) -> Matrix | float:
        """The unit of the nodes' potentials in V: a column with that of each state, or one for them all."""
        if not self.heats:
            return self.device.thermal_voltage
        return np.asarray(self.device.thermal_voltage + BOLTZMANN * states[:, rows.RISE, :WIDTH].sum(1, keepdims=True))

    def constants(self, states: Stack, wanted: Sequence[int]) -> Stack:
        """Like `observe`, for fixed rows. Unless they change with the temperature, one state stands for all."""
        return self.observe(states, wanted) if self.heats else self.table[list(wanted), None, : self.system.nodes]

    def level(self, terminal: int, load: Load) -> float:
        """The `value` that a load of this kind has in the present solution."""
        sensed, entry = terminal if load.sensed is None else load.sensed, self.table.item
        current: float = entry(rows.CURRENT, sensed)
        for other, held in enumerate(self.loads):
            if held.joined_to == sensed:
                current += entry(rows.CURRENT, other)
        if load.is_current:
            return current
        return float(entry(rows.VOLTAGE, terminal) * self.device.thermal_voltage + load.resistance * current)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.table[: rows.STATE_ROWS].copy(), self.loads)

    def restore(self, snapshot: Snapshot) -> None:
        self.table[: rows.STATE_ROWS] = snapshot.state
        self.set_loads(snapshot.loads)
        if self.heats:
            steady.refill(self.system)

    def set_loads(self, loads: Loads) -> None:
        """Changes the terminals' equations without solving them, and forgets the path so far."""
        self.system.counters[KNOWN_POINTS] = 0
        table, wiring = self.table, self.system.wiring
        for terminal, (value, resistance, is_current, joined_to, sensed) in enumerate(loads):
            wiring.joined_to[terminal] = terminal if joined_to is None else joined_to
            wiring.sensed[terminal] = terminal if sensed is None else sensed
            table[rows.BY_VOLTAGE, terminal] = 0.0 if is_current else 1.0
            table[rows.BY_CURRENT, terminal] = 1.0 if is_current else resistance * self._per_volt
            table[rows.TARGET, terminal] = value if is_current else value * self._per_volt
        self.loads = loads

    def attach(self, terminal: int, inductance: float, capacitance: float) -> None:
        """Adds a coil (H) in series with a terminal's source, and a capacitor (F) to ground, for steps in time."""
        impedance = self.network.area / self.network.thermal_voltage
        self.table[rows.COIL, terminal] = inductance * impedance
        self.table[rows.CAPACITOR, terminal] = capacitance / impedance

    def per_unit(self, load: Load) -> float:
        """The factor from a load's value to its target in the table."""
        return 1.0 if load.is_current else self._per_volt

    def new_record(self, points: int, kept: Sequence[int] | Vector = ()) -> Record:
        """Room for the terminals of `points` solutions, NaN until solved, and for the states of those in `kept`."""
        if len(kept) == points:
            slots = np.arange(points)
        else:
            slots = filled(points, -1)
            slots[np.asarray(kept, int)] = np.arange(len(kept))
        states, ports = (
            np.zeros((len(kept), rows.STATE_ROWS, self.table.shape[1])),
            filled((2, points, self.ports), np.nan),
        )
        return Record(ports[0], ports[1], filled(points, np.nan), slots, states)

    def write(self, out: Record, point: int) -> None:
        """Records the present solution."""
        out.voltages[point], out.currents[point] = self.table[rows.VOLTAGE : rows.CURRENT + 1, : self.ports]
        out.rises[point] = self.rise
        if out.slots[point] >= 0:
            out.states[out.slots[point]] = self.table[: rows.STATE_ROWS]

    def go_straight(self, loads: Loads) -> bool:
        """Moves every terminal at once, currents in their logarithm. On failure, stays where it got to."""
        path, changes = self._start_path(loads), {}
        for terminal, (load, held) in enumerate(zip(loads, self.loads, strict=True)):
            if load != held:
                start, end = self.level(terminal, load) * self.per_unit(load), load.value * self.per_unit(load)
                if load.is_current:
                    scale = path.scale[terminal] = min(abs(start) or math.inf, abs(end) or math.inf, 1e6)
                    start, end = math.asinh(start / scale), math.asinh(end / scale)
                path.origin[terminal], changes[terminal] = end, end - start
        length = max([1e-6, *map(abs, changes.values())])
        for terminal, change in changes.items():
            path.direction[terminal] = change / length
        self.set_loads(loads)
        self.system.abscissae[0] = -length  # the path ends at 0, so that its end is exact
        return self._follow(np.zeros(1), self._scratch, LEAST_STRIDE) == 1

    def sweep(self, terminal: int, values: Vector, out: Record) -> int:
        """Gives one terminal's load each of `values` in turn, and returns how many were reached."""
        load = self.loads[terminal]
        path = self._start_path(self.loads)
        path.origin[terminal], path.direction[terminal] = 0.0, 1.0
        levels, start = values * self.per_unit(load), load.value * self.per_unit(load)
        if load.is_current:
            scale = path.scale[terminal] = abs(levels[levels != 0]).min(initial=min(abs(start) or math.inf, 1e6))
            levels, start = np.arcsinh(levels / scale), np.arcsinh(start / scale)
        self.system.counters[KNOWN_POINTS] = 0
        self.system.abscissae[0] = start
        reached = self._follow(levels, out, LEAST_STRIDE)
        if reached == len(values):
            self.loads = with_load(self.loads, terminal, load.at(values[-1]))
        return reached

    def illuminate(self, flux: float) -> bool:
        """Ramps the light up from equilibrium, in its logarithm, from a flux far below the thermal generation."""
        wanted = rows.RECOMBINATION_SLOPE + rows.PHI_P, rows.ABSORPTION
        thermal, absorbed = self.observe(self.snapshot().state[None], wanted)[:, 0]
        lit = absorbed > 0
        brightness = np.log(absorbed[lit]) + math.log(flux) - np.log(thermal[lit] + 1e-300)
        self._start_path(self.loads).light[0] = flux
        self.system.abscissae[0] = -brightness.max(initial=1.0)
        return self._follow(np.zeros(1), self._scratch, LEAST_STRIDE) == 1

    def start_stepping(self, terminal: int, current_scale: float) -> float:
        """Prepares `step` to drive a voltage in kT or, given a scale, asinh(J / scale). Returns its value."""
        load = Load(is_current=current_scale > 0)
        level = self.level(terminal, load)
        self.set_loads(with_load(self.loads, terminal, load.at(level)))
        path = self._start_path(self.loads)
        path.origin[terminal], path.direction[terminal], path.scale[terminal] = 0.0, 1.0, current_scale
        self.system.abscissae[0] = math.asinh(level / current_scale) if current_scale else level * self.per_unit(load)
        return float(self.system.abscissae[0])

    def step(self, position: float) -> bool:
        """One Newton solve further along the path that `start_stepping` began."""
        self._path.stride[0] = 2 * abs(position - self.system.abscissae[0]) + 1e-30
        solved = self._follow(np.array([position]), self._scratch, steady.NEVER_CUT) == 1
        self._take_loads_from_solution()
        return solved

    def relax(self, rate: float) -> int:
        """One implicit step in time towards `loads`. The state is not a steady one until `rate` is zero."""
        self.iterations_left()
        return steady.relax(self.system, self.work, rate)

    def observe(self, states: Stack, wanted: Sequence[int], whole: bool = False) -> Stack:
        """Rows of the assembly at each of `states`, as (row, state, node). `whole` ones are as wide as the table."""
        present = self.snapshot()
        values = (np.ones if whole else np.empty)((len(wanted), len(states), self.table.shape[1]))
        steady.observe(self.system, states, np.array(wanted), values)
        self.restore(present)
        return values if whole else values[:, :, : self.system.nodes]

    def trap_levels(self, states: Stack) -> Stack:
        """The interfaces' levels at each state's temperature."""
        present, levels = self.snapshot(), []
        for state in states:
            self.restore(present._replace(state=state))
            levels.append(self.system.interfaces.levels.copy())
        self.restore(present)
        return np.array(levels)

    def failure(self) -> NotConverged:
        """Describes the present solution, and the last solve that failed to leave it."""
        counters, starts = self.system.counters, self.system.columns.first_node
        column = int(np.searchsorted(starts, counters[WORST_NODE], "right")) - 1
        x = self.network.columns[column].device.x
        depth = float(x[min(counters[WORST_NODE] - starts[column], len(x) - 1)])
        equation, part = EQUATIONS[counters[WORST_UNKNOWN]], self.network.columns[column].part
        return NotConverged(self.voltages(), self.currents(), equation, depth, part=part, overheated=self.is_overheated)

    def _start_path(self, loads: Loads) -> steady.Path:
        path = self._path
        for terminal, load in enumerate(loads):
            path.origin[terminal] = load.value * self.per_unit(load)
        path.direction.fill(0.0)
        path.scale.fill(0.0)
        path.light[0], path.stride[0] = 0.0, FIRST_STRIDE
        return path

    def _follow(self, stops: Vector, out: Record, least: float) -> int:
        budget = int(min(ITERATIONS_PER_STOP, self.iterations_left()))
        reached = steady.follow(self.system, self.work, self._path, stops, out, least, budget)
        if reached < len(stops):
            self._take_loads_from_solution()
        return reached

    def _take_loads_from_solution(self) -> None:
        for terminal in self._path.direction.nonzero()[0].tolist():
            load = self.loads[terminal]
            self.loads = with_load(self.loads, terminal, load.at(self.level(terminal, load)))
