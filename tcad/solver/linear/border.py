"""Each column's Schur complement for its border unknowns: contact voltages, segment currents and reservoirs.

Each live border unknown costs its column one more right-hand side. The column's responses to them are its Schur
complement, from which `circuit.py` builds one small dense system.
"""

from typing import Any

from tcad.kernels.affine import affine, constant_of, only_constant, write
from tcad.kernels.blocks import dot, triple_at
from tcad.kernels.jit import kernel
from tcad.kernels.lanes import WIDTH, any_lane, load
from tcad.solver import rows
from tcad.solver.equations.traps import couple_traps
from tcad.solver.linear.ladder import free_sides, injected_current, sweep_down, sweep_up
from tcad.solver.linear.terms import RightHandSides, displacement
from tcad.solver.system import (
    RESERVOIR_CARRIER,
    RESERVOIR_NODE,
    RESPONSE_FLUX,
    System,
    reservoir_unknown,
    segment_unknown,
    sheet_reading,
)

NOT_IN_PLAY = -1


@kernel
def choose_probes(system: System) -> None:
    """Reads each segment's current where carriers are fewest, so that stored charge adds the least rounding."""
    t, first_port = system.table, system.columns.first_port
    for column in range(len(first_port) - 1):
        for port in range(first_port[column], first_port[column + 1] - 1):
            fewest = 1e300
            for i in range(system.contact_nodes[port], system.contact_nodes[port + 1]):
                conductance = (t[rows.DENSITY, i] + t[rows.DENSITY + rows.HOLES, i]) * t[rows.CONDUCTANCE, i]
                if conductance < fewest:
                    fewest, system.probes[port] = conductance, i


@kernel
def list_live_unknowns(system: System, every_terminal: bool) -> int:
    """Fills `system.live` and returns the number of live unknowns. A voltage that a source fixes is not live."""
    columns, wiring, count = system.columns, system.wiring, 0
    for unknown in range(len(system.place)):
        system.place[unknown] = NOT_IN_PLAY
    for column in range(len(columns.first_node)):
        system.first_live[column] = count
        for port in range(columns.first_port[column], columns.first_port[column + 1]):
            if every_terminal or wiring.behind_resistor[port] or _is_free(system, source_of(system, port)):
                count = _make_live(system, port, count)
        count = _make_generation_live(system, columns.first_node[column], columns.end_node[column], count)
    system.first_live[len(columns.first_node)] = count
    for terminal in range(system.terminals):
        if every_terminal or (wiring.joined_to[terminal] == terminal and _is_free(system, terminal)):
            count = _make_live(system, terminal, count)
    return count


@kernel
def source_of(system: System, port: int) -> int:
    """The terminal whose drive feeds a port."""
    return int(system.wiring.joined_to[system.wiring.terminal_of[port]])


@kernel
def _is_free(system: System, terminal: int) -> bool:
    return bool(system.table[rows.BY_CURRENT, terminal] != 0.0 or system.table[rows.COIL, terminal] != 0.0)


@kernel
def _make_live(system: System, unknown: int, count: int) -> int:
    if system.place[unknown] != NOT_IN_PLAY:
        return count
    system.live[count], system.place[unknown] = unknown, count
    return count + 1


@kernel
def _make_generation_live(system: System, first: int, end: int, count: int) -> int:
    t = system.table
    for start in range(first, end, WIDTH):
        if any_lane(load(t, rows.GENERATING, start) > 0.0):
            for i in range(start, start + WIDTH):
                if t[rows.GENERATION_BY_TOTAL, i] != 0.0 and t[rows.SEGMENT, i] != 0.0:
                    count = _make_live(system, segment_unknown(system, int(t[rows.SEGMENT, i])), count)
                for carrier in range(2):
                    if t[rows.GENERATION_BY_RESERVOIR + carrier, i] != 0.0:
                        reservoir = int(t[rows.RESERVOIR + carrier, i])
                        count = _make_live(system, reservoir_unknown(system, reservoir), count)
    return count


@kernel
def unit_of(system: System, unknown: int) -> float:
    """A typical size of a border unknown. Currents range over a hundred decades, and pivoting must not be misled."""
    if not segment_unknown(system, 0) <= unknown < reservoir_unknown(system, 0):
        return 1.0
    port = unknown - segment_unknown(system, 0)
    return float(system.table[rows.SEGMENT_FLUX, system.contact_nodes[port]] + 1e-200)


@kernel
def solve_columns(system: System, work: Any, rate: Any, residual: bool) -> None:
    """Each column's response to its `residual`, in slot 0, and to each of its live unknowns, in the slots after."""
    couple_traps(system, work.factors, rate, residual)
    for column in range(len(system.columns.first_node)):
        slots = 1 + system.first_live[column + 1] - system.first_live[column]
        first_slot, at_once = 0 if residual else 1, free_sides(system, column)
        while first_slot < slots:
            _solve_slots(system, work, column, rate, first_slot, min(first_slot + at_once, slots))
            first_slot += at_once


@kernel
def _solve_slots(system: System, work: Any, column: int, rate: Any, first_slot: int, end_slot: int) -> None:
    """Solves a range of slots in one sweep of the ladder."""
    sides = RightHandSides(rate, first_slot == 0, work.border)
    _load_border(system, work, column, rate, first_slot, end_slot)
    sweep_down(system, work.factors, column, sides)
    sweep_up(system, work.factors, column, sides, work.responses, (first_slot, end_slot))
    for slot in range(first_slot, end_slot):
        _read_column(system, column, rate, slot == 0, work.responses[slot], work.readings[slot])
    if rate == 0.0:
        _read_inner_contacts(system, work, column, sides, first_slot, end_slot)


@kernel
def _load_border(system: System, work: Any, column: int, rate: Any, first_slot: int, end_slot: int) -> None:
    """With the residual, held contacts move to their targets. Each later slot has one unknown at its typical size."""
    t, columns, none = system.table, system.columns, type(rate)(0.0)
    for port in range(columns.first_port[column], columns.first_port[column + 1]):
        held = first_slot == 0 and system.place[port] == NOT_IN_PLAY
        move = t[rows.TARGET, source_of(system, port)] - t[rows.VOLTAGE, port] if held else 0.0
        write(work.border, port, 0, affine(none, none, none, none + move))
        write(work.border, segment_unknown(system, port), 0, affine(none, none, none, none))
    for reservoir in range(columns.first_reservoir[column], columns.first_reservoir[column + 1]):
        write(work.border, reservoir_unknown(system, reservoir), 0, affine(none, none, none, none))
    for slot in range(max(first_slot, 1), end_slot):
        unknown = system.live[system.first_live[column] + slot - 1]
        write(work.border, unknown, 0, only_constant(none + unit_of(system, unknown), slot - first_slot))


@kernel
def _read_column(system: System, column: int, rate: Any, residual: bool, response: Any, reading: Any) -> None:
    """Reads from a response the values that the border's equations need. For a port, that is its current."""
    t, columns = system.table, system.columns
    last, above = columns.first_port[column + 1] - 1, type(rate)(0.0)
    for port in range(columns.first_port[column], last):
        i = system.probes[port]
        charge = t[rows.CAPACITANCE, i] * (response[rows.PSI, i] - response[rows.PSI, i + 1])
        if residual:
            charge += displacement(t, i) - t[rows.REFERENCE + rows.DISPLACEMENT, i]
        below = response[RESPONSE_FLUX + rows.ELECTRONS, i] + response[RESPONSE_FLUX + rows.HOLES, i] + rate * charge
        reading[port], reading[segment_unknown(system, port)] = below - above, below
        above = below
    reading[last] = 0.0 - above
    for reservoir in range(columns.first_reservoir[column], columns.first_reservoir[column + 1]):
        node, carrier = system.reservoirs[reservoir, RESERVOIR_NODE], system.reservoirs[reservoir, RESERVOIR_CARRIER]
        reading[reservoir_unknown(system, reservoir)] = response[rows.phi_of(carrier), node]
    if columns.sheet_carrier[column] >= 0:
        change = type(rate)(0.0)
        for i in range(columns.first_node[column], columns.end_node[column]):
            change += dot(triple_at(t, rows.SHEET_SLOPE, i), triple_at(response, rows.PSI, i))
        reading[sheet_reading(system, column)] = change


@kernel
def _read_inner_contacts(
    system: System, work: Any, column: int, sides: RightHandSides, first_slot: int, end_slot: int
) -> None:
    """Reads inner contacts from the carrier that each supplies. Past punch-through the total would round it away."""
    t, first_port = system.table, system.columns.first_port
    for port in range(first_port[column] + 1, first_port[column + 1] - 1):
        if t[rows.CONTACT_COUPLING, port] == 0.0:
            i = system.contact_nodes[port]
            carrier = rows.HOLES if t[rows.PINNED + rows.HOLES, i] else rows.ELECTRONS
            current = injected_current(system, work.factors, i, carrier, sides)
            for slot in range(first_slot, end_slot):
                work.readings[slot, port] = constant_of(current, slot - first_slot)
