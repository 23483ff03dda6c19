"""The admittance matrix: the same assembly and the same ladder, in complex arithmetic."""

from typing import NamedTuple

from tcad.kernels.entries import entry
from tcad.kernels.jit import ComplexMatrix, ComplexStack, ComplexVector, Indices, Matrix, Stack, Vector, kernel
from tcad.solver import rows
from tcad.solver.equations.assembly import assemble
from tcad.solver.heat.temperature import NUDGE, present_rise, set_temperature
from tcad.solver.linear.border import choose_probes, list_live_unknowns, solve_columns
from tcad.solver.linear.circuit import contact_current, dense_width, solve_dense, stamp_columns
from tcad.solver.paths.storage import restore, store_reference
from tcad.solver.system import RESPONSE_FLUX, System


class ComplexWorkspace(NamedTuple):
    """`Workspace`, in complex numbers."""

    factors: ComplexMatrix
    responses: ComplexStack
    readings: ComplexMatrix
    dense: ComplexMatrix
    border: ComplexMatrix


DISPLACEMENT, FLOW, SIGNAL_ROWS = range(3)


class SignalProbe(NamedTuple):
    """Asks for the signal inside the device, on its edges: the displacement, and one carrier's current."""

    driven: Indices  # the terminals whose signals are wanted; perhaps none
    frequency: int  # at which of the frequencies
    carrier: int
    signals: ComplexStack  # (state * len(driven) + terminal, row, edge), added to


@entry
def admittances(
    system: System, work: ComplexWorkspace, states: Stack, omegas: Vector, out: ComplexStack, probe: SignalProbe
) -> int:
    """Adds to out[state * len(omegas) + frequency, row, driven terminal]. No two terminals may be joined.

    The rows are the terminals' currents. With room for them, the contacts' currents and the ports' voltages follow.
    """
    for index in range(len(states)):
        count = linearise_at(system, states[index])
        for frequency in range(len(omegas)):
            add_admittance(system, work, complex(0.0, omegas[frequency]), count, out[index * len(omegas) + frequency])
            if frequency == probe.frequency:
                for k in range(len(probe.driven)):
                    signal = probe.signals[index * len(probe.driven) + k]
                    _add_signal(system, work, count + probe.driven[k], probe.carrier, signal)
    return 0


@entry
def thermal_responses(system: System, work: ComplexWorkspace, states: Stack, omegas: Vector, out: ComplexStack) -> int:
    """Adds to out[state, frequency, terminal] its current for a signal of 1 K, with every terminal held."""
    nudge = NUDGE * system.heat.ambient
    for index in range(len(states)):
        restore(system, states[index])
        store_reference(system)
        for warmer in range(2):
            set_temperature(system, present_rise(system) + warmer * nudge)
            assemble(system, 0.0)
            if not warmer:
                choose_probes(system)
            count, weight = list_live_unknowns(system, True), (2 * warmer - 1) / nudge
            for frequency in range(len(omegas)):
                _add_currents(system, work, complex(0.0, omegas[frequency]), count, weight, out[index, frequency])
    return 0


@kernel
def _add_currents(
    system: System, work: ComplexWorkspace, rate: complex, count: int, weight: float, out: ComplexVector
) -> None:
    """Adds to `out` the terminal currents that a Newton step finds, times `weight`."""
    solve_columns(system, work, rate, True)
    stamp_columns(system, work, count)
    for terminal in range(system.terminals):
        work.dense[system.place[terminal], system.place[terminal]] = 1.0
    solve_dense(work.dense, count, count + 1)
    for port in range(system.terminals, len(system.contact_nodes)):
        share = weight * system.table[rows.CONTACT_AREA, port]
        out[system.wiring.terminal_of[port]] += share * contact_current(system, work, port, count)
    for reading in range(len(work.readings[0])):
        work.readings[0, reading] = 0.0  # a small signal has no residual


@kernel
def _add_signal(system: System, work: ComplexWorkspace, solution: int, carrier: int, signal: ComplexMatrix) -> None:
    """Adds to `signal` each column's responses, weighted by its unknowns in that `solution` of the border."""
    t, columns = system.table, system.columns
    for column in range(len(columns.first_node)):
        first = system.first_live[column]
        for place in range(first, system.first_live[column + 1]):
            weight, response = work.dense[place, solution], work.responses[1 + place - first]
            if weight != 0.0:
                for i in range(columns.first_node[column], columns.end_node[column] - 1):
                    step = response[rows.PSI, i] - response[rows.PSI, i + 1]
                    signal[DISPLACEMENT, i] += weight * t[rows.CAPACITANCE, i] * step
                    signal[FLOW, i] += weight * response[RESPONSE_FLUX + carrier, i]


@kernel
def linearise_at(system: System, state: Matrix) -> int:
    """Assembles a stored steady state for small signals, and returns the number of the border's unknowns."""
    restore(system, state)
    assemble(system, 0.0)
    choose_probes(system)
    return list_live_unknowns(system, True)


@kernel
def add_admittance(system: System, work: ComplexWorkspace, rate: complex, count: int, out: ComplexMatrix) -> None:
    """Adds the admittance matrix to `out`. Each terminal is driven in turn by 1, with the others held."""
    solve_columns(system, work, rate, False)
    stamp_columns(system, work, count)
    for row in range(count):
        work.dense[row, count] = 0.0  # the steady state has no residual
    for terminal in range(system.terminals):
        row = system.place[terminal]
        work.dense[row, row] = work.dense[row, count + terminal] = 1.0
    solve_dense(work.dense, count, dense_width(work, count))
    for port in range(system.terminals, len(system.contact_nodes)):
        for driven in range(system.terminals):
            current = contact_current(system, work, port, count + driven)
            out[system.wiring.terminal_of[port], driven] += system.table[rows.CONTACT_AREA, port] * current
            if len(out) > system.terminals:
                out[port, driven] = current
                out[len(system.contact_nodes) + port, driven] = work.dense[system.place[port], count + driven]
