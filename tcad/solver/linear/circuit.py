"""The border's equations: the columns, the resistors between them and the terminals' drives, as one dense system.

A contact lies below its terminal by the drops in the resistors on the way. A terminal obeys c_v V + c_i I = c, which is
voltage drive, current drive, an open contact, a resistor, a coil and a capacitor, and in complex arithmetic a column of
the admittance matrix. The current I may be another terminal's: a base then takes whatever gives the collector its
current. Resistances enter as such: a junction's leak would be lost in a sum with their conductances.
"""

from typing import Any

from tcad.kernels.blocks import magnitude, reciprocal
from tcad.kernels.jit import kernel
from tcad.solver import rows
from tcad.solver.linear.border import NOT_IN_PLAY, source_of, unit_of
from tcad.solver.system import System, sheet_reading


@kernel
def has_sources(system: System, work: Any) -> bool:
    """Whether there is a right-hand side for a unit source in each reading, and then in each resistor."""
    return len(work.dense[0]) > len(work.dense) + system.terminals


@kernel
def source_side(system: System, count: int, reading: int) -> int:
    return count + system.terminals + reading


@kernel
def dense_width(work: Any, count: int) -> int:
    return count + len(work.dense[0]) - len(work.dense)


@kernel
def stamp_columns(system: System, work: Any, count: int) -> None:
    """Clears the matrix, and writes the equation of each column's unknowns. The right-hand side is at `count`."""
    t = system.table
    for row in range(count):
        for entry in range(dense_width(work, count)):
            work.dense[row, entry] = 0.0
    for column in range(len(system.columns.first_node)):
        for row in range(system.first_live[column], system.first_live[column + 1]):
            unknown = system.live[row]
            work.dense[row, row] = unit_of(system, unknown)
            if unknown >= len(system.contact_nodes):
                _stamp_reading(system, work, count, row, column, unknown, -1.0)
                continue
            source = source_of(system, unknown)
            if system.place[source] == NOT_IN_PLAY:
                work.dense[row, count] = t[rows.TARGET, source] - t[rows.VOLTAGE, unknown]
            else:
                work.dense[row, count] = t[rows.VOLTAGE, source] - t[rows.VOLTAGE, unknown]
                work.dense[row, system.place[source]] = -1.0
            for resistor in range(len(system.wiring.resistance)):
                if system.wiring.incidence[resistor, unknown] != 0.0:
                    _stamp_drop(system, work, count, row, resistor, system.wiring.incidence[resistor, unknown])


@kernel
def _stamp_drop(system: System, work: Any, count: int, row: int, resistor: int, share: float) -> None:
    """Stamps a resistor's drop R I. A stretch of a stripe has R = r / G."""
    t, wiring, sheet = system.table, system.wiring, system.wiring.sheet_column[resistor]
    conductance = system.columns.sheet_conductance[sheet] if sheet >= 0 else 1.0
    resistance, drop = share * wiring.resistance[resistor] / conductance, 0.0
    for port in range(system.terminals, len(system.contact_nodes)):
        if wiring.incidence[resistor, port] != 0.0:
            by_current = resistance * wiring.incidence[resistor, port] * t[rows.CONTACT_AREA, port]
            _stamp_reading(system, work, count, row, wiring.column_of[port], port, by_current)
            drop += by_current * t[rows.CURRENT, port]
    if has_sources(system, work):
        work.dense[row, source_side(system, count, len(work.readings[0]) + resistor)] = share
    if sheet >= 0:
        _stamp_reading(system, work, count, row, sheet, sheet_reading(system, sheet), -drop / conductance)


@kernel
def stamp_drives(system: System, work: Any, count: int, rate: float) -> None:
    t = system.table
    for row in range(system.first_live[len(system.columns.first_node)], count):
        terminal = system.live[row]
        impedance = t[rows.BY_CURRENT, terminal] + rate * t[rows.COIL, terminal]
        work.dense[row, row] = t[rows.BY_VOLTAGE, terminal] + impedance * rate * t[rows.CAPACITOR, terminal]
        present = t[rows.BY_VOLTAGE, terminal] * t[rows.VOLTAGE, terminal]
        present += impedance * capacitor_current(system, terminal, rate)
        work.dense[row, count] = (
            t[rows.TARGET, terminal] + rate * t[rows.REFERENCE + rows.COIL_FLUX, terminal] - present
        )
        for port in range(system.terminals, len(system.contact_nodes)):
            if source_of(system, port) == system.wiring.sensed[terminal]:
                by_current = impedance * t[rows.CONTACT_AREA, port]
                _stamp_reading(system, work, count, row, system.wiring.column_of[port], port, by_current)


@kernel
def capacitor_current(system: System, terminal: int, rate: float) -> float:
    t = system.table
    charge = t[rows.CAPACITOR, terminal] * t[rows.VOLTAGE, terminal]
    return float(rate * (charge - t[rows.REFERENCE + rows.CAPACITOR_CHARGE, terminal]))


@kernel
def _stamp_reading(system: System, work: Any, count: int, row: int, column: int, reading: int, factor: float) -> None:
    """Adds to an equation `factor` times one of a column's readings, which is linear in that column's unknowns."""
    first = system.first_live[column]
    for place in range(first, system.first_live[column + 1]):
        work.dense[row, place] += factor * work.readings[1 + place - first, reading]
    work.dense[row, count] -= factor * work.readings[0, reading]
    if has_sources(system, work):
        work.dense[row, source_side(system, count, reading)] -= factor


@kernel
def contact_current(system: System, work: Any, port: int, solution: int) -> Any:
    """A contact's current, from the column `solution` of the solved dense matrix."""
    column, current = system.wiring.column_of[port], work.readings[0, port]
    first = system.first_live[column]
    for place in range(first, system.first_live[column + 1]):
        current += work.dense[place, solution] * work.readings[1 + place - first, port]
    return current


@kernel
def solve_dense(matrix: Any, count: int, width: int) -> None:
    """Gauss-Jordan with scaled partial pivoting. Columns `count` to `width` hold right-hand sides, then solutions."""
    for pivot in range(count):
        best, best_share = pivot, -1.0
        for row in range(pivot, count):
            if matrix[row, pivot] != 0.0:
                size, largest = magnitude(matrix[row, pivot]), 0.0
                for j in range(pivot, count):
                    largest = max(largest, magnitude(matrix[row, j]))
                    if largest * best_share > size:  # this row cannot be the pivot; true of most rows of a wide stripe
                        break
                if size / largest > best_share:
                    best, best_share = row, size / largest
        scale = reciprocal(matrix[best, pivot])
        for j in range(pivot, width):
            matrix[best, j], matrix[pivot, j] = matrix[pivot, j], matrix[best, j] * scale
        for row in range(count):
            factor = matrix[row, pivot]
            if row != pivot and factor != 0.0:
                for j in range(pivot, width):
                    matrix[row, j] -= factor * matrix[pivot, j]
