"""The linear solve: elimination along the device as along a resistor ladder, in real or complex arithmetic.

The fluxes (D, J_n, J_p) that leave node i are carried as Y dx_i + s. Ordinary block elimination would add the two
edges of a node into one diagonal, and lose there a junction's leak, which may be 1e-100 of its neighbours. An edge's
flux is F + A dx_i + B dx_j, so that dx_i = P dx_j + q with M = (Y - A)^-1, P = M B and q = M (F - s). Each flux is
then passed on through whichever of Y and A is the weaker link.

`rate` multiplies stored charge: 0 in the steady state, about 1 / dt in a transient, and j omega for a small signal.
"""

from typing import Any

from tcad.kernels.blocks import (
    Block,
    Triple,
    block_times,
    column,
    dot,
    inverse,
    magnitude,
    minus,
    plus,
    read_block,
    read_triple,
    scaled,
    times_block,
    write_block,
    write_triple,
)
from tcad.kernels.jit import Matrix, kernel
from tcad.solver import rows
from tcad.solver.tables import System

# A node's entries in `Workspace.factors`.
INVERSE, TRANSFER, ADMITTANCE, LINK, BEHIND, OFFSET, SOURCE, MADE, FACTOR_ENTRIES = 0, 9, 18, 27, 36, 39, 42, 45, 46
STIFF = 1e4  # an admittance this far above the least one downstream no longer resolves the flux


@kernel
def displacement(t: Matrix, i: int) -> float:
    return t[rows.CAPACITANCE, i] * (t[rows.POTENTIAL, i] - t[rows.POTENTIAL, i + 1])


@kernel
def node_slopes(t: Matrix, i: int, rate: Any) -> Block:
    """How the charge and the two current sources of a node change with its unknowns."""
    electrons, holes = t[rows.CHARGE_SLOPE, i], t[rows.CHARGE_SLOPE + 1, i]
    by_potential, by_n, by_p = column(t, rows.RECOMBINATION_SLOPE, i)
    inert = 1.0 - t[rows.SEMICONDUCTOR, i]  # gives an insulator's idle Fermi levels an equation
    return (
        (-electrons - holes, electrons, holes),
        (by_potential + rate * electrons, by_n - rate * electrons - inert, by_p),
        (rate * holes - by_potential, -by_n, -by_p - rate * holes - inert),
    )


@kernel
def node_sources(t: Matrix, i: int, rate: Any) -> Triple:
    electrons, holes, recombination = t[rows.CHARGE, i], t[rows.CHARGE + 1, i], t[rows.RECOMBINATION, i]
    return (
        holes - electrons + t[rows.FIXED_CHARGE, i],
        recombination + rate * (electrons - t[rows.REFERENCE, i]),
        -recombination - rate * (holes - t[rows.REFERENCE + 1, i]),
    )


@kernel
def generation_slopes(t: Matrix, i: int, rate: Any) -> tuple[Triple, Triple]:
    """By the unknowns at the two ends. The segment's total current includes displacement, which ionises nothing."""
    left, right = column(t, rows.GENERATION_BY_LEFT, i), column(t, rows.GENERATION_BY_RIGHT, i)
    charging = rate * t[rows.GENERATION_BY_TOTAL, i] * t[rows.CAPACITANCE, i]
    return (left[0] - charging, left[1], left[2]), (right[0] + charging, right[1], right[2])


@kernel
def _typed(v: Triple, rate: Any) -> Triple:
    """`v` in the arithmetic of `rate`."""
    number = type(rate)
    return number(v[0]), number(v[1]), number(v[2])


@kernel
def factorize(system: System, factors: Any, rate: Any) -> None:
    t = system.table
    y0 = y1 = y2 = _typed((0.0, 0.0, 0.0), rate)
    for i in range(system.nodes):
        node = node_slopes(t, i, rate)
        y0, y1, y2 = plus(y0, node[0]), plus(y1, _typed(node[1], rate)), plus(y2, _typed(node[2], rate))
        contact = system.contact_at[i]
        if contact >= 0:
            own, by_psi = column(t, rows.INJECTION_BY_OWN, contact), column(t, rows.INJECTION_BY_POTENTIAL, contact)
            y0 = plus(y0, (own[0], 0.0, 0.0))
            y1, y2 = plus(y1, (by_psi[1], own[1], 0.0)), plus(y2, (by_psi[2], 0.0, own[2]))
        write_block(factors, i, ADMITTANCE, (y0, y1, y2))

        capacitance, generating = t[rows.CAPACITANCE, i], t[rows.GENERATING, i] > 0.0
        a0, b0 = _typed((capacitance, 0.0, 0.0), rate), _typed((-capacitance, 0.0, 0.0), rate)
        a1, a2 = _typed(column(t, rows.FLUX_BY_LEFT, i), rate), _typed(column(t, rows.FLUX_BY_LEFT + 3, i), rate)
        b1, b2 = _typed(column(t, rows.FLUX_BY_RIGHT, i), rate), _typed(column(t, rows.FLUX_BY_RIGHT + 3, i), rate)
        if generating:
            left, right = generation_slopes(t, i, rate)
            left, right = scaled(left, 0.5), scaled(right, 0.5)
            a1, a2, b1, b2 = plus(a1, left), minus(a2, left), plus(b1, right), minus(b2, right)

        m = inverse(((y0[0] - capacitance, y0[1], y0[2]), minus(y1, a1), minus(y2, a2)))
        p = _transfer(m[0], b0, b1, b2), _transfer(m[1], b0, b1, b2), _transfer(m[2], b0, b1, b2)
        write_block(factors, i, INVERSE, m)
        write_block(factors, i, TRANSFER, p)
        y0 = _pass_on(factors, i, 0, y0, a0, b0, p)
        y1 = _pass_on(factors, i, 1, y1, a1, b1, p)
        y2 = _pass_on(factors, i, 2, y2, a2, b2, p)
        if generating:
            left, right = generation_slopes(t, i, rate)
            made = plus(times_block(_typed(left, rate), p), right)
            y1, y2 = minus(y1, made), plus(y2, made)


@kernel
def _transfer(m: Triple, b0: Triple, b1: Triple, b2: Triple) -> Triple:
    """A row of M B, where the displacement depends on the potential alone."""
    carriers = plus(scaled(b1, m[1]), scaled(b2, m[2]))
    return carriers[0] + m[0] * b0[0], carriers[1], carriers[2]


@kernel
def _pass_on(factors: Any, i: int, equation: int, y: Triple, a: Triple, b: Triple, p: Block) -> Triple:
    """One flux in terms of the next node's unknowns."""
    if magnitude(y[equation]) < magnitude(a[equation]):
        factors[i, BEHIND + equation] = 1.0
        write_triple(factors, i, LINK + 3 * equation, y)
        return times_block(y, p)
    factors[i, BEHIND + equation] = 0.0
    write_triple(factors, i, LINK + 3 * equation, a)
    return plus(times_block(a, p), b)


@kernel
def sweep_down(system: System, factors: Any, rate: Any, border: Any, residual: bool) -> None:
    """Carries a right-hand side to the bottom: the `border` unknowns' values, and the equations' `residual` too."""
    t, contacts = system.table, len(system.contact_nodes)
    s = nothing = _typed((0.0, 0.0, 0.0), rate)
    for i in range(system.nodes):
        f = nothing
        if residual:
            s = plus(s, node_sources(t, i, rate))
            f = _typed((displacement(t, i), t[rows.EDGE_FLUX, i], t[rows.EDGE_FLUX + 1, i]), rate)
        contact = system.contact_at[i]
        if contact >= 0:
            slope = plus(column(t, rows.INJECTION_BY_OWN, contact), column(t, rows.INJECTION_BY_POTENTIAL, contact))
            s = plus(s, minus(scaled(column(t, rows.INJECTION, contact), residual), scaled(slope, border[contact])))
        write_triple(factors, i, SOURCE, s)

        made, generating = nothing[0], t[rows.GENERATING, i] > 0.0
        if generating:
            segment = int(t[rows.SEGMENT, i])
            total = border[contacts + segment - 1] if 0 < segment < contacts else nothing[0]
            if residual:
                made += t[rows.GENERATION, i]
                total -= rate * (displacement(t, i) - t[rows.REFERENCE + 2, i])
            made += t[rows.GENERATION_BY_TOTAL, i] * total
            for carrier in range(2 * system.models.tunneling):
                reservoir = 2 * contacts - 1 + int(t[rows.RESERVOIR + carrier, i])
                made += t[rows.GENERATION_BY_RESERVOIR + carrier, i] * border[reservoir]
            f = f[0], f[1] + 0.5 * made, f[2] - 0.5 * made

        q = block_times(read_block(factors, i, INVERSE), minus(f, s))
        write_triple(factors, i, OFFSET, q)
        behind = read_triple(factors, i, BEHIND)
        base = s[0] if behind[0].real else f[0], s[1] if behind[1].real else f[1], s[2] if behind[2].real else f[2]
        s = plus(base, block_times(read_block(factors, i, LINK), q))
        if generating:
            factors[i, MADE] = made
            made += dot(generation_slopes(t, i, rate)[0], q)
            s = s[0], s[1] - made, s[2] + made


@kernel
def sweep_up(system: System, factors: Any, rate: Any, residual: bool, response: Any) -> None:
    """Back-substitutes, and writes each node's step and each edge's two currents to `response`.

    Where a carrier is strongly tied to a contact above, its current is the difference of two huge numbers. There it
    is carried up from below instead, by summing the sources on the way.
    """
    t = system.table
    below = _typed((0.0, 0.0, 0.0), rate)
    leaving_n = leaving_p = below[0]
    least_n = least_p = 0.0
    for i in range(system.nodes - 1, -1, -1):
        step = plus(block_times(read_block(factors, i, TRANSFER), below), read_triple(factors, i, OFFSET))
        made = type(rate)(0.0)
        if t[rows.GENERATING, i] > 0.0:
            left, right = generation_slopes(t, i, rate)
            made = factors[i, MADE] + dot(left, step) + dot(right, below)

        y_n, y_p = read_triple(factors, i, ADMITTANCE + 3), read_triple(factors, i, ADMITTANCE + 6)
        size_n, size_p = magnitude(y_n[1]), magnitude(y_p[2])
        if t[rows.CONDUCTANCE, i] == 0.0:
            leaving_n = leaving_p = type(rate)(0.0)
            least_n = least_p = 0.0
        else:
            if system.contact_at[i + 1] >= 0:
                least_n, least_p = size_n, size_p
            if size_n > STIFF * least_n:
                leaving_n += made - _node_source(t, i + 1, 1, rate, residual, below)
            else:
                leaving_n, least_n = dot(y_n, step) + factors[i, SOURCE + 1], min(least_n, size_n)
            if size_p > STIFF * least_p:
                leaving_p -= made + _node_source(t, i + 1, 2, rate, residual, below)
            else:
                leaving_p, least_p = dot(y_p, step) + factors[i, SOURCE + 2], min(least_p, size_p)
        response[0, i], response[1, i], response[2, i] = step
        response[3, i], response[4, i] = leaving_n - 0.5 * made, leaving_p + 0.5 * made
        below = step


@kernel
def _node_source(t: Matrix, i: int, equation: int, rate: Any, residual: bool, step: Triple) -> Any:
    """What a node adds to one current, once it has taken its step."""
    slopes, sources = node_slopes(t, i, rate), node_sources(t, i, rate)
    if equation == 1:
        return dot(slopes[1], step) + (sources[1] if residual else 0.0)
    return dot(slopes[2], step) + (sources[2] if residual else 0.0)
