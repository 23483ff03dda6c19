"""Copying solutions and their charges out of the table."""

from typing import NamedTuple

from tcad.kernels.jit import Indices, Matrix, Stack, Vector, kernel
from tcad.kernels.lanes import WIDTH, load, store, total
from tcad.solver import rows
from tcad.solver.equations.contacts import resume_contacts
from tcad.solver.equations.fluxes import across
from tcad.solver.equations.nodes import assemble_charges, forget_mobility
from tcad.solver.equations.traps import accept_traps, set_trap_reference
from tcad.solver.heat.temperature import follow_temperature
from tcad.solver.system import System


class Record(NamedTuple):
    """The arrays that solved points are written to."""

    voltages: Matrix  # (point, port)
    currents: Matrix
    rises: Vector  # of the temperature, in K
    slots: Indices  # for each point, its place in `states`, or -1 to keep only its terminals
    states: Stack  # (slot, row, node)

    def part(self, points: slice) -> "Record":
        if points.indices(len(self.slots)) == (0, len(self.slots), 1):
            return self
        return Record(self.voltages[points], self.currents[points], self.rises[points], self.slots[points], self.states)


class Guesses(NamedTuple):
    """The solutions of a neighbouring problem, and how to lay them on this one's table."""

    states: Stack
    nodes: Indices  # for each node here, the one there that stands for it
    ports: Indices  # likewise
    scale: float  # that problem's kT/q over this one's


@kernel
def record(system: System, out: Record, point: int) -> None:
    t = system.table
    for port in range(len(system.contact_nodes)):
        out.voltages[point, port], out.currents[point, port] = t[rows.VOLTAGE, port], t[rows.CURRENT, port]
    out.rises[point] = total(load(t, rows.RISE, 0))
    if out.slots[point] >= 0:
        _copy_state(t, out.states[out.slots[point]], system.nodes)


@kernel
def restore(system: System, state: Matrix) -> None:
    _copy_state(state, system.table, system.nodes)
    forget_mobility(system.table, system.nodes)
    follow_temperature(system)
    resume_contacts(system)


@kernel
def take_guess(system: System, guesses: Guesses, slot: int) -> None:
    t, state, scale = system.table, guesses.states[slot], guesses.scale
    for i in range(len(guesses.nodes)):
        node = guesses.nodes[i]
        t[rows.POTENTIAL, i] = scale * state[rows.POTENTIAL, node]
        for carrier in range(2):
            t[rows.FERMI + carrier, i] = scale * state[rows.FERMI + carrier, node]
            t[rows.FLUX + carrier, i] = state[rows.FLUX + carrier, node]
    for port in range(len(guesses.ports)):
        t[rows.VOLTAGE, port] = scale * state[rows.VOLTAGE, guesses.ports[port]]
        t[rows.CURRENT, port] = state[rows.CURRENT, guesses.ports[port]]
    t[rows.LIGHT, 0] = state[rows.LIGHT, 0]
    store(t, rows.RISE, 0, load(state, rows.RISE, 0))
    follow_temperature(system)
    resume_contacts(system)


@kernel
def _copy_state(source: Matrix, destination: Matrix, nodes: int) -> None:
    for row in range(rows.STATE_ROWS):
        for i in range(0, nodes, WIDTH):
            store(destination, row, i, load(source, row, i))


@kernel
def store_charges(system: System, row: int) -> None:
    """Writes the present state's charges of each kind to the rows from `row` on."""
    t = system.table
    assemble_charges(t, system.nodes, system.models)
    for i in range(0, system.nodes, WIDTH):
        store(t, row, i, load(t, rows.CHARGE, i))
        store(t, row + rows.HOLES, i, load(t, rows.CHARGE + rows.HOLES, i))
        store(t, row + rows.DISPLACEMENT, i, -load(t, rows.CAPACITANCE, i) * across(t, rows.POTENTIAL, i))
    for terminal in range(system.terminals):
        t[row + rows.CAPACITOR_CHARGE, terminal] = t[rows.CAPACITOR, terminal] * t[rows.VOLTAGE, terminal]
        t[row + rows.COIL_FLUX, terminal] = t[rows.COIL, terminal] * t[rows.SOURCE_CURRENT, terminal]
    store(t, row + rows.HEAT, 0, load(t, rows.THERMAL_TIME, 0) * load(t, rows.RISE, 0))


@kernel
def store_reference(system: System) -> None:
    """Makes the present state the reference from which time derivatives are taken."""
    store_charges(system, rows.REFERENCE)
    accept_traps(system, 0.0)
    set_trap_reference(system, 0.0)
