"""The spectra of the terminals' short-circuit noise currents, with the admittances that the same ladder gives.

A transposed solve gives a terminal's share t of every source. The sources are independent, so the spectrum between two
terminals is the sum of t t* times each source's own. One terminal needs no solve, since the currents add up to zero.
"""

from typing import NamedTuple

from tcad.kernels.entries import entry
from tcad.kernels.jit import ComplexMatrix, ComplexStack, ComplexVector, Indices, Matrix, Stack, Vector, kernel
from tcad.solver import rows
from tcad.solver.linear.circuit import contact_current, source_side
from tcad.solver.linear.terms import RightHandSides
from tcad.solver.linear.transposed import AT_NODE, IN_GENERATION, ON_EDGE, find_shares
from tcad.solver.paths.small_signal import ComplexWorkspace, add_admittance, linearise_at
from tcad.solver.system import System

# The kinds of source that lie all along a column. The first two are on the edges, and the next two make pairs at nodes.
ELECTRON_DIFFUSION, HOLE_DIFFUSION, RECOMBINATION, LIGHT, FIELD_GENERATION, SPREAD_KINDS = range(6)


class NoiseSums(NamedTuple):
    """A case is one state at one frequency, with the frequencies running fastest."""

    strengths: Stack  # (state, kind, node): each source's spectrum
    bounds: Indices  # the first node of each region, and then the end of the last
    points: Indices  # the nodes whose shares are wanted
    shares: ComplexStack  # (terminal, row, node), as last found
    weights: ComplexMatrix  # (terminal, reading or resistor), likewise
    admittances: ComplexStack  # (case, row, column), added to
    spectra: ComplexStack  # ((case, region, kind), row, column)
    at_points: ComplexStack  # ((case, point), terminal, equation)
    of_resistors: ComplexStack  # (case, resistor, terminal): the current for a unit voltage in series


@entry
def noise_spectra(system: System, work: ComplexWorkspace, states: Stack, omegas: Vector, sums: NoiseSums) -> int:
    for index in range(len(states)):
        count = linearise_at(system, states[index])
        for frequency in range(len(omegas)):
            case, sides = (
                index * len(omegas) + frequency,
                RightHandSides(complex(0.0, omegas[frequency]), False, work.border),
            )
            add_admittance(system, work, sides.rate, count, sums.admittances[case])
            _weigh_readings(system, work, count, sums.weights)
            implied = _most_conducting(sums.admittances[case])
            for terminal in range(system.terminals):
                weights, shares = sums.weights[terminal], sums.shares[terminal]
                if terminal != implied:
                    for column in range(len(system.columns.first_node)):
                        find_shares(system, work.factors, column, sides, weights, work.responses[0], shares)
                    _keep_point_shares(sums, case, terminal, implied)
                for resistor in range(len(weights) - len(work.readings[0])):
                    sums.of_resistors[case, resistor, terminal] = weights[len(work.readings[0]) + resistor]
            _add_spectra(sums, sums.strengths[index], case, implied)
    return 0


@kernel
def _weigh_readings(system: System, work: ComplexWorkspace, count: int, weights: ComplexMatrix) -> None:
    """Each terminal's current for a unit source in each reading, and in each resistor."""
    for source in range(len(weights[0])):
        for terminal in range(system.terminals):
            weights[terminal, source] = 0j
        for port in range(system.terminals, len(system.contact_nodes)):
            current = contact_current(system, work, port, source_side(system, count, source))
            current += 1.0 if source == port else 0.0
            weights[system.wiring.terminal_of[port], source] += system.table[rows.CONTACT_AREA, port] * current


@kernel
def _most_conducting(admittances: ComplexMatrix) -> int:
    """The terminal that conducts most. Its noise is large, so nothing cancels when it is found from the others'."""
    most = 0
    for terminal in range(len(admittances)):
        if abs(admittances[terminal, terminal].real) > abs(admittances[most, most].real):
            most = terminal
    return most


@kernel
def _keep_point_shares(sums: NoiseSums, case: int, terminal: int, implied: int) -> None:
    for point in range(len(sums.points)):
        kept = sums.at_points[case * len(sums.points) + point]
        for equation in range(3):
            kept[terminal, equation] = sums.shares[terminal, AT_NODE + equation, sums.points[point]]
            kept[implied, equation] -= kept[terminal, equation]


@kernel
def _add_spectra(sums: NoiseSums, strengths: Matrix, case: int, implied: int) -> None:
    shares, regions, end = sums.shares, len(sums.bounds) - 1, sums.bounds[len(sums.bounds) - 1]
    for terminal in range(len(shares)):  # a pair that recombines is taken from both currents
        for i in range(end if terminal != implied else 0):
            shares[terminal, AT_NODE + rows.PHI_N, i] -= shares[terminal, AT_NODE + rows.PHI_P, i]
    for kind in range(SPREAD_KINDS):
        row = ON_EDGE + kind if kind < RECOMBINATION else IN_GENERATION if kind > LIGHT else AT_NODE + rows.PHI_N
        for region in range(regions):
            spectrum = sums.spectra[(case * regions + region) * SPREAD_KINDS + kind]
            first, end = _nonzero_span(strengths[kind], sums.bounds[region], sums.bounds[region + 1])
            for k in range(len(shares)):
                for j in range(k + 1):
                    if k != implied and j != implied:
                        total = _weighted_product(strengths[kind], shares[k, row], shares[j, row], first, end)
                        spectrum[j, k], spectrum[k, j] = total.conjugate(), total
            _complete(spectrum, implied)


@kernel
def _complete(spectrum: ComplexMatrix, implied: int) -> None:
    """Fills in the `implied` terminal's row and column, so that each row and each column adds up to zero."""
    for k in range(len(spectrum)):
        for j in range(len(spectrum)):
            if k != implied and j != implied:
                spectrum[k, implied] -= spectrum[k, j]
                spectrum[implied, j] -= spectrum[k, j]
                spectrum[implied, implied] += spectrum[k, j].real


@kernel
def _nonzero_span(strengths: Vector, first: int, end: int) -> tuple[int, int]:
    while first < end and strengths[first] == 0.0:
        first += 1
    while first < end and strengths[end - 1] == 0.0:
        end -= 1
    return first, end


@kernel
def _weighted_product(strengths: Vector, one: ComplexVector, other: ComplexVector, first: int, end: int) -> complex:
    """The sum of strength * one * conj(other). The strength multiplies first, since a share squared may underflow."""
    total = 0j
    for i in range(first, end):
        total += complex(strengths[i] * one[i].real, strengths[i] * one[i].imag) * other[i].conjugate()
    return total
