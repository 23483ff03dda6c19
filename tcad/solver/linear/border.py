"""The few unknowns outside the ladder: contact voltages, segment currents and reservoir levels.

Each one in play costs one more right-hand side, and obeys one line of a small dense system. For a contact that line is
c_v V + c_i I = c, which is voltage drive, current drive, an open contact, a series resistor and, in complex
arithmetic, a column of the admittance matrix.
"""

from typing import Any

from tcad.kernels.blocks import magnitude, reciprocal
from tcad.kernels.jit import kernel
from tcad.kernels.lanes import WIDTH, any_lane, load
from tcad.solver import rows
from tcad.solver.linear.ladder import displacement, sweep_down, sweep_up
from tcad.solver.system import System


@kernel
def choose_probes(system: System) -> None:
    """Reads each segment's current where carriers are fewest, so that stored charge adds the least rounding."""
    t = system.table
    for segment in range(len(system.probes)):
        fewest = 1e300
        for i in range(system.contact_nodes[segment], system.contact_nodes[segment + 1]):
            conductance = (t[rows.DENSITY, i] + t[rows.DENSITY + rows.HOLES, i]) * t[rows.CONDUCTANCE, i]
            if conductance < fewest:
                fewest, system.probes[segment] = conductance, i


@kernel
def list_live_unknowns(system: System, every_contact: bool) -> int:
    """Fills `system.live` and returns how many there are. A plain voltage source is not one of them."""
    t, live, contacts = system.table, system.live, len(system.contact_nodes)
    for unknown in range(len(live)):
        live[unknown] = unknown < contacts and (every_contact or t[rows.BY_CURRENT, unknown] != 0.0)
    for start in range(0, system.nodes, WIDTH):
        if any_lane(load(t, rows.GENERATING, start) > 0.0):
            for i in range(start, start + WIDTH):
                segment = int(t[rows.SEGMENT, i])
                if t[rows.GENERATION_BY_TOTAL, i] != 0.0 and 0 < segment < contacts:
                    live[contacts + segment - 1] = True
                for carrier in range(2):
                    if t[rows.GENERATION_BY_RESERVOIR + carrier, i] != 0.0:
                        live[2 * contacts - 1 + int(t[rows.RESERVOIR + carrier, i])] = True
    count = 0
    for unknown in range(len(live)):
        if live[unknown]:
            live[count] = unknown
            count += 1
    return count


@kernel
def unit_of(system: System, unknown: int) -> float:
    """A typical size of a border unknown. Currents range over a hundred decades, and pivoting must not be misled."""
    segment = unknown - len(system.contact_nodes)
    if not 0 <= segment < len(system.probes):
        return 1.0
    return system.table[rows.SEGMENT_FLUX, system.contact_nodes[segment]] + 1e-200


@kernel
def respond(system: System, work: Any, rate: Any, residual: bool, slot: int, factorize: bool) -> None:
    """Solves the ladder for `work.border`, and reads off what each border equation needs."""
    t, contacts = system.table, len(system.contact_nodes)
    response, reading = work.responses[slot], work.readings[slot]
    sweep_down(system, work.factors, rate, work.border, residual, factorize)
    sweep_up(system, work.factors, rate, residual, response)
    reading[contacts - 1] = 0.0
    for segment in range(contacts - 1):
        i = system.probes[segment]
        charge = t[rows.CAPACITANCE, i] * (response[0, i] - response[0, i + 1])
        if residual:
            charge += displacement(t, i) - t[rows.REFERENCE + rows.DISPLACEMENT, i]
        reading[segment] = reading[contacts + segment] = response[3, i] + response[4, i] + rate * charge
    for contact in range(contacts - 1, 0, -1):
        reading[contact] -= reading[contact - 1]
    for reservoir in range(len(system.reservoirs)):
        node, carrier = system.reservoirs[reservoir, 0], system.reservoirs[reservoir, 1]
        reading[2 * contacts - 1 + reservoir] = response[1 + carrier, node]


@kernel
def load_unit(system: System, work: Any, unknown: int) -> None:
    """Sets one border unknown to its typical size, and the others to zero."""
    for other in range(len(work.border)):
        work.border[other] = unit_of(system, unknown) if other == unknown else 0.0


@kernel
def build_border_matrix(system: System, work: Any, count: int) -> None:
    """From the responses to the live unknowns, which are in slots 1 to `count`."""
    t, contacts = system.table, len(system.contact_nodes)
    for row in range(count):
        unknown = system.live[row]
        by_reading = t[rows.BY_CURRENT, unknown] if unknown < contacts else -1.0
        for other in range(count):
            work.dense[row, other] = by_reading * work.readings[1 + other, unknown]
        work.dense[row, row] += t[rows.BY_VOLTAGE, unknown] if unknown < contacts else unit_of(system, unknown)


@kernel
def solve_dense(matrix: Any, count: int) -> None:
    """Gauss-Jordan with scaled partial pivoting. Column `count` holds the right-hand side, and then the solution."""
    for pivot in range(count):
        best, best_share = pivot, -1.0
        for row in range(pivot, count):
            largest = 0.0
            for j in range(pivot, count):
                largest = max(largest, magnitude(matrix[row, j]))
            if magnitude(matrix[row, pivot]) / largest > best_share:
                best, best_share = row, magnitude(matrix[row, pivot]) / largest
        for j in range(count + 1):
            matrix[pivot, j], matrix[best, j] = matrix[best, j], matrix[pivot, j]
        scale = reciprocal(matrix[pivot, pivot])
        for j in range(count + 1):
            matrix[pivot, j] *= scale
        for row in range(count):
            if row != pivot:
                factor = matrix[row, pivot]
                for j in range(count + 1):
                    matrix[row, j] -= factor * matrix[pivot, j]
