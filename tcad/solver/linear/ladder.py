"""The linear solve: elimination along a column as along a resistor ladder, in real or complex arithmetic.

The fluxes (D, J_n, J_p) that leave node i are carried as Y dx_i + s. Ordinary block elimination would add the two
edges of a node into one diagonal, and lose there a junction's leak, which may be 1e-100 of its neighbours. An edge's
flux is A dx_i + (B dx_j + F), so that dx_i = (Y - A)^-1 (B dx_j + F - s). Each flux is then passed on through whichever
of Y and A is the weaker link. Every such expression is an `Affine`, so one sweep serves several right-hand sides.

Non-local avalanche depends on the field that electrons have felt on their way. For those that move downward, that is
a function of the nodes above, and is carried like a fourth flux. For those that move upward it is not known until the
way back, so the last right-hand side serves as a fourth slope, by that field.

`rate` multiplies stored charge: 0 in the steady state, about 1 / dt in a transient, and j omega for a small signal.
"""

from typing import Any

from tcad.kernels.affine import (
    SIDES,
    Affine,
    affine,
    combine,
    constant_of,
    constants,
    only_constant,
    read,
    slopes,
    substitute,
    write,
)
from tcad.kernels.blocks import (
    Triple,
    adjugate,
    dot,
    magnitude,
    minus,
    plus,
    scaled,
    write_block,
    write_triple,
)
from tcad.kernels.jit import Matrix, kernel
from tcad.solver import rows
from tcad.solver.linear import factors as kept
from tcad.solver.linear.factors import BY_FELT, LEAVING_N, LEAVING_P, MADE, STEP_N, STEP_P, STEP_PSI
from tcad.solver.linear.terms import (
    RightHandSides,
    edge_current,
    edge_displacement,
    edge_generation,
    edge_heating_terms,
    injected,
    node_terms,
)
from tcad.solver.system import RESPONSE_FLUX, System, sign_of

STIFF = 1e4  # an admittance this far above the least one downstream no longer resolves the flux


@kernel
def free_sides(system: System, column: int) -> int:
    """How many right-hand sides one sweep can solve."""
    columns = system.columns
    return BY_FELT if columns.first_felt[column, rows.UPWARD] < columns.end_felt[column, rows.UPWARD] else SIDES


@kernel
def sweep_down(system: System, factors: Any, column: int, sides: RightHandSides) -> None:
    t, columns, none = system.table, system.columns, _nothing(sides)
    first_down, end_down = columns.first_felt[column, rows.DOWNWARD], columns.end_felt[column, rows.DOWNWARD]
    first_up, end_up = columns.first_felt[column, rows.UPWARD], columns.end_felt[column, rows.UPWARD]
    charge = electrons = holes = felt = none
    for i in range(columns.first_node[column], columns.end_node[column]):
        own = node_terms(system, factors, i, sides)
        charge, electrons, holes = charge + own[0], electrons + own[1], holes + own[2]
        if system.contact_at[i] >= 0:
            own = injected(t, system.contact_at[i], sides)
            charge, electrons, holes = charge + own[0], electrons + own[1], holes + own[2]
        write(factors, i, LEAVING_N, electrons)
        write(factors, i, LEAVING_P, holes)

        y_charge, y_n, y_p, y_felt = slopes(charge), slopes(electrons), slopes(holes), slopes(felt)
        s_charge, s_n, s_p, s_felt = constants(charge), constants(electrons), constants(holes), constants(felt)
        downward, upward = first_down <= i < end_down, first_up <= i < end_up
        if upward:
            arriving = _felt_from_below(t, i, sides)
            y_charge, s_charge = _across_edge(y_charge, s_charge, arriving)
            y_n, s_n = _across_edge(y_n, s_n, arriving)
            y_p, s_p = _across_edge(y_p, s_p, arriving)
            y_felt, s_felt = _across_edge(y_felt, s_felt, arriving)

        capacitance, b_charge = t[rows.CAPACITANCE, i], edge_displacement(t, i, sides)
        a_n, b_n = edge_current(t, i, rows.ELECTRONS, sides)
        a_p, b_p = edge_current(t, i, rows.HOLES, sides)
        generating, a_made, b_made = t[rows.GENERATING, i] > 0.0, slopes(none), none
        if generating:  # half of it lies between the edge's middle and its left end
            a_made, b_made = edge_generation(system, i, sides)
            if downward:
                by_felt = t[rows.GENERATION_BY_FELT + rows.DOWNWARD, i]
                a_made, b_made = plus(a_made, scaled(y_felt, by_felt)), b_made + by_felt * s_felt
            if upward:
                b_made = b_made + t[rows.GENERATION_BY_FELT + rows.UPWARD, i] * _unit_felt(sides)
            a_n, b_n = plus(a_n, scaled(a_made, 0.5)), b_n + 0.5 * b_made
            a_p, b_p = minus(a_p, scaled(a_made, 0.5)), b_p - 0.5 * b_made

        m, scale = adjugate(((y_charge[0] - capacitance, y_charge[1], y_charge[2]), minus(y_n, a_n), minus(y_p, a_p)))
        rest = b_charge - s_charge, b_n - s_n, b_p - s_p
        step = dot(m[0], rest), dot(m[1], rest), dot(m[2], rest)  # still to be multiplied by `scale`
        write(factors, i, STEP_PSI, scale * step[0])
        write(factors, i, STEP_N, scale * step[1])
        write(factors, i, STEP_P, scale * step[2])

        weak_charge = magnitude(y_charge[0]) < capacitance
        weak_n, weak_p = magnitude(y_n[1]) < magnitude(a_n[1]), magnitude(y_p[2]) < magnitude(a_p[2])
        charge = s_charge + scale * dot(y_charge, step) if weak_charge else b_charge + scale * capacitance * step[0]
        electrons = s_n + scale * dot(y_n, step) if weak_n else b_n + scale * dot(a_n, step)
        holes = s_p + scale * dot(y_p, step) if weak_p else b_p + scale * dot(a_p, step)
        if generating:
            made = b_made + scale * dot(a_made, step)
            write(factors, i, MADE, made)
            electrons, holes = electrons - made, holes + made
        if downward:
            retained, (a_felt, b_felt) = t[rows.RETENTION, i], edge_heating_terms(t, i, rows.DOWNWARD, sides)
            y_felt = plus(a_felt, scaled(y_felt, retained))
            felt = b_felt + retained * s_felt + scale * dot(y_felt, step)
        if kept.is_transposable(factors, sides.rate):
            kept.keep_slopes(factors, i)
            write_block(factors, i, kept.INVERSE, (scaled(m[0], scale), scaled(m[1], scale), scaled(m[2], scale)))
            a_charge = plus(slopes(none), (capacitance, 0.0, 0.0))
            passed = y_charge if weak_charge else a_charge, y_n if weak_n else a_n, y_p if weak_p else a_p
            write_block(factors, i, kept.PASSED, passed)
            write_triple(factors, i, kept.MADE_BY_STEP, a_made)
            write_triple(factors, i, kept.FELT_BY_STEP, y_felt)
            write_triple(factors, i, kept.FROM_ABOVE, (1.0 * weak_charge, 1.0 * weak_n, 1.0 * weak_p))


@kernel
def _unit_felt(sides: RightHandSides) -> Affine:
    return only_constant(type(sides.rate)(1.0), BY_FELT)


@kernel
def _felt_from_below(t: Matrix, i: int, sides: RightHandSides) -> tuple[Triple, Affine]:
    """The field that upward electrons have felt at node i, less `_unit_felt`, in terms of that at the node below."""
    by_left, rest = edge_heating_terms(t, i, rows.UPWARD, sides)
    return by_left, rest + (t[rows.RETENTION, i] - 1.0) * _unit_felt(sides)


@kernel
def _across_edge(own: Triple, rest: Affine, arriving: tuple[Triple, Affine]) -> tuple[Triple, Affine]:
    """A function of a node's steps and felt field becomes one of the felt field at the node below."""
    by_felt = constant_of(rest, BY_FELT)
    return plus(own, scaled(arriving[0], by_felt)), rest + by_felt * arriving[1]


@kernel
def _given_felt(function: Affine, felt: Affine) -> Affine:
    return function + constant_of(function, BY_FELT) * felt


@kernel
def _nothing(sides: RightHandSides) -> Affine:
    zero = type(sides.rate)(0.0)
    return affine(zero, zero, zero, zero)


@kernel
def sweep_up(
    system: System, factors: Any, column: int, sides: RightHandSides, responses: Any, slots: tuple[int, int]
) -> None:
    """Back-substitutes: each node's steps, and each edge's two currents. They go to this range of `responses` too.

    Where a carrier is strongly tied to a contact above, its current is the difference of two huge numbers. There it
    is carried up from below instead, by summing the sources on the way.
    """
    t, columns, none = system.table, system.columns, _nothing(sides)
    first_up, end_up = columns.first_felt[column, rows.UPWARD], columns.end_felt[column, rows.UPWARD]
    below, electrons, holes, felt = (none, none, none), none, none, none
    least_n = least_p = 0.0
    for i in range(columns.end_node[column] - 1, columns.first_node[column] - 1, -1):
        by_below, upward = _steps(factors, i), first_up <= i < end_up
        if upward:
            by_below = _given_felt(by_below[0], felt), _given_felt(by_below[1], felt), _given_felt(by_below[2], felt)
        step = substitute(by_below[0], below), substitute(by_below[1], below), substitute(by_below[2], below)
        made = none
        if t[rows.GENERATING, i] > 0.0:
            made = read(factors, i, MADE)
            made = substitute(_given_felt(made, felt) if upward else made, below)
        y_n, y_p = read(factors, i, LEAVING_N), read(factors, i, LEAVING_P)
        if upward:
            by_left, by_right = edge_heating_terms(t, i, rows.UPWARD, sides)
            felt = combine(by_left, step, substitute(by_right, below) + t[rows.RETENTION, i] * felt)
            y_n, y_p = _given_felt(y_n, felt), _given_felt(y_p, felt)
        size_n, size_p = magnitude(slopes(y_n)[1]), magnitude(slopes(y_p)[2])
        if t[rows.CONDUCTANCE, i] == 0.0:
            electrons = holes = none
            least_n = least_p = 0.0
        else:
            if system.contact_at[i + 1] >= 0:
                least_n, least_p = size_n, size_p
            stiff_n, stiff_p = size_n > STIFF * least_n, size_p > STIFF * least_p
            if kept.is_transposable(factors, sides.rate):
                factors[i, kept.FROM_BELOW], factors[i, kept.FROM_BELOW + 1] = 1.0 * stiff_n, 1.0 * stiff_p
            if stiff_n:
                electrons = electrons + made - substitute(node_terms(system, factors, i + 1, sides)[1], below)
            else:
                electrons, least_n = substitute(y_n, step), min(least_n, size_n)
            if stiff_p:
                holes = holes - made - substitute(node_terms(system, factors, i + 1, sides)[2], below)
            else:
                holes, least_p = substitute(y_p, step), min(least_p, size_p)
        currents = electrons - 0.5 * made, holes + 0.5 * made
        for slot in range(slots[0], slots[1]):
            _write_response(responses[slot], i, slot - slots[0], step, currents)
        if system.contact_at[i] >= 0 or system.contact_at[i + 1] >= 0:  # for `injected_current`
            write(factors, i, STEP_PSI, step[0])
            write(factors, i, STEP_N, step[1])
            write(factors, i, STEP_P, step[2])
            write(factors, i, LEAVING_N, currents[0])
            write(factors, i, LEAVING_P, currents[1])
            write(factors, i, MADE, made)
        below = step


@kernel
def _write_response(response: Any, i: int, side: int, step: tuple[Affine, ...], currents: tuple[Affine, ...]) -> None:
    response[rows.PSI, i] = constant_of(step[0], side)
    response[rows.PHI_N, i] = constant_of(step[1], side)
    response[rows.PHI_P, i] = constant_of(step[2], side)
    response[RESPONSE_FLUX + rows.ELECTRONS, i] = constant_of(currents[0], side)
    response[RESPONSE_FLUX + rows.HOLES, i] = constant_of(currents[1], side)


@kernel
def injected_current(system: System, factors: Any, i: int, carrier: int, sides: RightHandSides) -> Affine:
    """After `sweep_up`, what a contact inside a column adds to one carrier's current."""
    t, flux = system.table, LEAVING_P if carrier == rows.HOLES else LEAVING_N
    own, step = node_terms(system, factors, i, sides), _steps(factors, i)
    current = read(factors, i, flux) - read(factors, i - 1, flux)
    for edge in range(i - 1, i + 1):
        if t[rows.GENERATING, edge] > 0.0:
            current = current + 0.5 * sign_of(carrier) * read(factors, edge, MADE)
    return current - substitute(own[2] if carrier == rows.HOLES else own[1], step)


@kernel
def _steps(factors: Any, i: int) -> tuple[Affine, Affine, Affine]:
    return read(factors, i, STEP_PSI), read(factors, i, STEP_N), read(factors, i, STEP_P)
