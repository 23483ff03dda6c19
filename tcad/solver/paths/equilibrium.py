"""Poisson's equation alone, with flat Fermi levels: the state that every analysis starts from."""

from tcad.kernels.elementary import log, maximum, minimum
from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, largest, load, store, where, zero
from tcad.solver import rows
from tcad.solver.equations.contacts import assemble_contact_charge
from tcad.solver.equations.nodes import assemble_charges
from tcad.solver.equations.traps import add_trapped_charge
from tcad.solver.linear.terms import displacement
from tcad.solver.system import System, Workspace

MOST_ITERATIONS = 2000
TOLERANCE = 1e-7  # kT, on the last step
BY_BELOW, OFFSET = range(2)  # a node's step is the first factor times that of the node below, plus the second


@kernel
def solve_poisson(system: System, work: Workspace) -> bool:
    for _ in range(MOST_ITERATIONS):
        assemble_charges(system.table, system.nodes, system.models)
        add_trapped_charge(system)
        for column in range(len(system.columns.first_node)):
            _find_step(system, column, work.factors, work.responses[0])
        if _take_step(system.table, system.nodes, work.responses[0]) < TOLERANCE:
            return True
    return False


@kernel
def _find_step(system: System, column: int, factors: Matrix, step: Matrix) -> None:
    """The ladder of `ladder.py`, for one equation."""
    t, first, end = system.table, system.columns.first_node[column], system.columns.end_node[column]
    admittance = source = 0.0
    for i in range(first, end):
        admittance -= t[rows.CHARGE_SLOPE, i] + t[rows.CHARGE_SLOPE + rows.HOLES, i]
        source += t[rows.CHARGE + rows.HOLES, i] - t[rows.CHARGE, i] + t[rows.FIXED_CHARGE, i]
        contact = system.contact_at[i]
        if contact >= 0:
            assemble_contact_charge(t, contact, i)
            admittance += t[rows.INJECTION_BY_OWN, contact]
            source += t[rows.INJECTION, contact]
        capacitance, flux = t[rows.CAPACITANCE, i], displacement(t, i)
        inverse = 1.0 / (admittance - capacitance)
        factors[i, BY_BELOW], factors[i, OFFSET] = -capacitance * inverse, (flux - source) * inverse
        admittance, source = admittance * factors[i, BY_BELOW], flux + capacitance * factors[i, OFFSET]
    below = 0.0
    for i in range(end - 1, first - 1, -1):
        step[rows.PSI, i] = below = factors[i, BY_BELOW] * below + factors[i, OFFSET]


@kernel
def _take_step(t: Matrix, nodes: int, step: Matrix) -> float:
    """Takes the step whole until the carriers that it attracts outnumber the dopants, and then its logarithm."""
    size = zero()
    for i in range(0, nodes, WIDTH):
        change = load(step, rows.PSI, i)
        attracted = where(change > 0.0, load(t, rows.CHARGE, i), load(t, rows.CHARGE + rows.HOLES, i))
        room = log(abs(load(t, rows.FIXED_CHARGE, i)) + 1e-200) - log(attracted + 1e-300)
        allowed = minimum(abs(change), maximum(log(1.0 + abs(change)), room))
        store(t, rows.POTENTIAL, i, load(t, rows.POTENTIAL, i) + where(change > 0.0, allowed, -allowed))
        size = where(abs(change) <= size, size, minimum(abs(change), 1.0))
    return largest(size)
