"""The ladder, transposed: what a small source anywhere in a column adds to one sum of the column's readings.

Each operation of `ladder.py` is undone in the reverse order, with the same choices of the weaker link. So a source on
an edge gets its own share, and not the difference of two nodes' shares, and a junction's leak keeps its precision.
A name that starts with `by_` is the slope of that sum by one of the ladder's quantities.
"""

from tcad.kernels.affine import slopes
from tcad.kernels.blocks import Triple, plus, read_triple, scaled, triple_at
from tcad.kernels.jit import ComplexMatrix, ComplexVector, kernel
from tcad.solver import rows
from tcad.solver.linear import factors as kept
from tcad.solver.linear.terms import RightHandSides, edge_heating_terms, node_terms
from tcad.solver.system import (
    RESERVOIR_CARRIER,
    RESERVOIR_NODE,
    RESPONSE_FLUX,
    RESPONSE_ROWS,
    System,
    reservoir_unknown,
    segment_unknown,
    sheet_reading,
    sign_of,
)

# The rows of the result: the share of a source that is added to one of a node's three fluxes, to one of an edge's two
# currents, or to its generation.
AT_NODE, ON_EDGE, IN_GENERATION, SHARE_ROWS = 0, 3, 5, 6


@kernel
def find_shares(
    system: System,
    factors: ComplexMatrix,
    column: int,
    sides: RightHandSides,
    weights: ComplexVector,
    scratch: ComplexMatrix,
    shares: ComplexMatrix,
) -> None:
    """Fills `shares` for the sum of the readings times `weights`. `scratch` is shaped like a response."""
    _weigh_response(system, column, sides.rate, weights, scratch)
    _undo_sweep_up(system, factors, column, sides, scratch, shares)
    _undo_sweep_down(system, factors, column, scratch, shares)


@kernel
def _weigh_response(system: System, column: int, rate: complex, weights: ComplexVector, by: ComplexMatrix) -> None:
    """The transpose of `_read_column`, in `border.py`."""
    t, columns = system.table, system.columns
    by_sheet = weights[sheet_reading(system, column)] if columns.sheet_carrier[column] >= 0 else 0j
    for row in range(RESPONSE_ROWS):
        for i in range(columns.first_node[column], columns.end_node[column]):
            by[row, i] = by_sheet * t[rows.SHEET_SLOPE + row, i] if by_sheet != 0 and row < RESPONSE_FLUX else 0j
    for port in range(columns.first_port[column], columns.first_port[column + 1] - 1):
        i, weight = system.probes[port], weights[port] - weights[port + 1] + weights[segment_unknown(system, port)]
        by[RESPONSE_FLUX + rows.ELECTRONS, i] = by[RESPONSE_FLUX + rows.HOLES, i] = weight
        by[rows.PSI, i] += weight * rate * t[rows.CAPACITANCE, i]
        by[rows.PSI, i + 1] -= weight * rate * t[rows.CAPACITANCE, i]
    for reservoir in range(columns.first_reservoir[column], columns.first_reservoir[column + 1]):
        node, carrier = system.reservoirs[reservoir, RESERVOIR_NODE], system.reservoirs[reservoir, RESERVOIR_CARRIER]
        by[rows.phi_of(carrier), node] += weights[reservoir_unknown(system, reservoir)]


@kernel
def _kept_slopes(factors: ComplexMatrix, i: int, entry: int, weight: complex) -> tuple[Triple, complex]:
    """The stored slopes of an entry times `weight`: by the three steps, and by the upward felt field."""
    place = kept.slopes_entry(entry)
    return scaled(read_triple(factors, i, place), weight), weight * factors[i, place + 3]


@kernel
def _transposed_product(factors: ComplexMatrix, i: int, place: int, stride: int, weights: Triple) -> Triple:
    first = scaled(read_triple(factors, i, place), weights[0])
    second = scaled(read_triple(factors, i, place + stride), weights[1])
    return plus(plus(first, second), scaled(read_triple(factors, i, place + 2 * stride), weights[2]))


@kernel
def _undo_sweep_up(
    system: System, factors: ComplexMatrix, column: int, sides: RightHandSides, by: ComplexMatrix, shares: ComplexMatrix
) -> None:
    """Leaves in `by` the slopes by the constant terms of each node's steps, and of the currents that leave it."""
    t, columns = system.table, system.columns
    first_up, end_up = columns.first_felt[column, rows.UPWARD], columns.end_felt[column, rows.UPWARD]
    first, by_below, by_felt = columns.first_node[column], (0j, 0j, 0j), 0j
    shares[AT_NODE + rows.PHI_N, first] = shares[AT_NODE + rows.PHI_P, first] = 0j
    for i in range(first, columns.end_node[column]):
        by_step, by_below, by_made = plus(by_below, triple_at(by, rows.PSI, i)), (0j, 0j, 0j), 0j
        upward, conducts = first_up <= i < end_up, t[rows.CONDUCTANCE, i] != 0.0
        for carrier in range(2):
            by_current, carried = by[RESPONSE_FLUX + carrier, i] if conducts else 0j, 0j
            if by_current != 0 and factors[i, kept.FROM_BELOW + carrier] != 0:
                own = node_terms(system, factors, i + 1, sides)
                by_below = plus(by_below, scaled(slopes(own[2] if carrier else own[1]), -by_current))
                by_made, carried, by_current = by_made + sign_of(carrier) * by_current, by_current, 0j
                by[RESPONSE_FLUX + carrier, i + 1] += carried
            elif by_current != 0:
                by_own, through_felt = _kept_slopes(
                    factors, i, kept.LEAVING_P if carrier else kept.LEAVING_N, by_current
                )
                by_step, by_felt = plus(by_step, by_own), by_felt + through_felt if upward else 0j
            by[RESPONSE_FLUX + carrier, i], shares[AT_NODE + rows.phi_of(carrier), i + 1] = by_current, -carried
        if upward:
            left, right = edge_heating_terms(t, i, rows.UPWARD, sides)
            by_step, by_below = plus(by_step, scaled(left, by_felt)), plus(by_below, scaled(slopes(right), by_felt))
            by_felt *= t[rows.RETENTION, i]
            by_felt += by_step[0] * factors[i, kept.slopes_entry(kept.STEP_PSI) + 3]
            by_felt += by_step[1] * factors[i, kept.slopes_entry(kept.STEP_N) + 3]
            by_felt += by_step[2] * factors[i, kept.slopes_entry(kept.STEP_P) + 3]
        by_below = plus(by_below, _transposed_product(factors, i, kept.slopes_entry(kept.STEP_PSI), 4, by_step))
        if by_made != 0 and t[rows.GENERATING, i] > 0.0:
            through_steps, through_felt = _kept_slopes(factors, i, kept.MADE, by_made)
            by_below, by_felt = plus(by_below, through_steps), by_felt + through_felt if upward else 0j
        by[rows.PSI, i], by[rows.PHI_N, i], by[rows.PHI_P, i] = by_step
        shares[IN_GENERATION, i] = by_made


@kernel
def _undo_sweep_down(
    system: System, factors: ComplexMatrix, column: int, by: ComplexMatrix, shares: ComplexMatrix
) -> None:
    t, columns = system.table, system.columns
    first_down, end_down = columns.first_felt[column, rows.DOWNWARD], columns.end_felt[column, rows.DOWNWARD]
    by_charge = by_n = by_p = by_felt = 0j  # by the constant terms of what is passed on to the node below
    for i in range(columns.end_node[column] - 1, columns.first_node[column] - 1, -1):
        by_made, downward = shares[IN_GENERATION, i] + (by_p - by_n), first_down <= i < end_down
        by_step = plus(
            triple_at(by, rows.PSI, i), _transposed_product(factors, i, kept.PASSED, 3, (by_charge, by_n, by_p))
        )
        if t[rows.GENERATING, i] > 0.0:
            by_step = plus(by_step, scaled(read_triple(factors, i, kept.MADE_BY_STEP), by_made))
        if downward:
            by_step = plus(by_step, scaled(read_triple(factors, i, kept.FELT_BY_STEP), by_felt))
        by_rest, from_above = (
            _transposed_product(factors, i, kept.INVERSE, 3, by_step),
            read_triple(factors, i, kept.FROM_ABOVE),
        )
        on_n, on_p = (
            by_rest[1] + (0j if from_above[1] != 0 else by_n),
            by_rest[2] + (0j if from_above[2] != 0 else by_p),
        )
        by_charge = (by_charge if from_above[0] != 0 else 0j) - by_rest[0]
        by_n = (by_n if from_above[1] != 0 else 0j) - by_rest[1] + by[RESPONSE_FLUX + rows.ELECTRONS, i]
        by_p = (by_p if from_above[2] != 0 else 0j) - by_rest[2] + by[RESPONSE_FLUX + rows.HOLES, i]
        by_made += 0.5 * (on_n - on_p)
        by_felt = t[rows.RETENTION, i] * by_felt + t[rows.GENERATION_BY_FELT + rows.DOWNWARD, i] * by_made
        by_felt = by_felt if downward else 0j

        shares[AT_NODE + rows.PSI, i], shares[IN_GENERATION, i] = by_charge, by_made
        shares[AT_NODE + rows.PHI_N, i] += by_n
        shares[AT_NODE + rows.PHI_P, i] += by_p
        # An edge's own noise current ionises like the rest of its current.
        shares[ON_EDGE + rows.ELECTRONS, i] = on_n + t[rows.GENERATION_BY_FLUX + rows.ELECTRONS, i] * by_made
        shares[ON_EDGE + rows.HOLES, i] = on_p + t[rows.GENERATION_BY_FLUX + rows.HOLES, i] * by_made
