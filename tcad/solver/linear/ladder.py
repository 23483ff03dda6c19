"""The linear solve: elimination along the device as along a resistor ladder, in real or complex arithmetic.

The fluxes (D, J_n, J_p) that leave node i are carried as Y dx_i + s. Ordinary block elimination would add the two
edges of a node into one diagonal, and lose there a junction's leak, which may be 1e-100 of its neighbours. An edge's
flux is F + A dx_i + B dx_j, so that dx_i = P dx_j + q with M = (Y - A)^-1, P = M B and q = M (F - s). Each flux is
then passed on through whichever of Y and A is the weaker link.

`rate` multiplies stored charge: 0 in the steady state, about 1 / dt in a transient, and j omega for a small signal.
"""

from typing import Any, NamedTuple

from tcad.kernels.blocks import (
    Block,
    Triple,
    adjugate,
    block_times,
    dot,
    magnitude,
    minus,
    plus,
    read_block,
    read_triple,
    scaled,
    times_block,
    triple_at,
    write_block,
    write_triple,
)
from tcad.kernels.jit import Matrix, kernel
from tcad.solver import rows
from tcad.solver.equations.traps import SITE_SLOPES, SITE_SOURCES
from tcad.solver.system import RESPONSE_FLUX, System, reservoir_unknown, segment_unknown, sign_of

# A node's entries in `Workspace.factors`.
INVERSE, TRANSFER, ADMITTANCE, OFFSET, SOURCE, MADE, FACTOR_ENTRIES = 0, 9, 18, 27, 30, 32, 33
ADMITTANCE_N, ADMITTANCE_P = ADMITTANCE + 3, ADMITTANCE + 6  # the rows of Y for the two currents
STIFF = 1e4  # an admittance this far above the least one downstream no longer resolves the flux


class Span(NamedTuple):
    """A column's nodes."""

    top: int
    first_driven: int  # above it the right-hand side is zero
    end: int


@kernel
def displacement(t: Matrix, i: int) -> float:
    return t[rows.CAPACITANCE, i] * (t[rows.POTENTIAL, i] - t[rows.POTENTIAL, i + 1])


@kernel
def node_slopes(t: Matrix, i: int, rate: Any) -> Block:
    """How the charge and the two current sources of a node change with its unknowns."""
    electrons, holes = t[rows.CHARGE_SLOPE, i], t[rows.CHARGE_SLOPE + rows.HOLES, i]
    by_potential, by_n, by_p = triple_at(t, rows.RECOMBINATION_SLOPE, i)
    inert = 1.0 - t[rows.SEMICONDUCTOR, i]  # gives an insulator's idle Fermi levels an equation
    return (
        (-electrons - holes, electrons, holes),
        (by_potential + rate * electrons, by_n - rate * electrons - inert, by_p),
        (rate * holes - by_potential, -by_n, -by_p - rate * holes - inert),
    )


@kernel
def node_sources(t: Matrix, i: int, rate: Any) -> Triple:
    electrons, holes, recombination = t[rows.CHARGE, i], t[rows.CHARGE + rows.HOLES, i], t[rows.RECOMBINATION, i]
    return (
        holes - electrons + t[rows.FIXED_CHARGE, i],
        recombination + rate * (electrons - t[rows.REFERENCE, i]),
        -recombination - rate * (holes - t[rows.REFERENCE + rows.HOLES, i]),
    )


@kernel
def generation_slopes(t: Matrix, i: int, rate: Any) -> tuple[Triple, Triple]:
    """By the unknowns at the two ends. The segment's total current includes displacement, which ionises nothing."""
    left, right = (
        triple_at(t, rows.generation_slope(rows.LEFT, rows.PSI), i),
        triple_at(t, rows.generation_slope(rows.RIGHT, rows.PSI), i),
    )
    charging = rate * t[rows.GENERATION_BY_TOTAL, i] * t[rows.CAPACITANCE, i]
    return (left[0] - charging, left[1], left[2]), (right[0] + charging, right[1], right[2])


@kernel
def _typed(v: Triple, rate: Any) -> Triple:
    """`v` in the arithmetic of `rate`."""
    number = type(rate)
    return number(v[0]), number(v[1]), number(v[2])


@kernel
def _trap_row(system: System, i: int) -> int:
    """Where `factors` has what a node's traps add to it; 0 if it has none."""
    if len(system.interfaces.sites) == 0 or system.interfaces.site_at[i] < 0:
        return 0
    return int(system.nodes + system.interfaces.site_at[i])


@kernel
def sweep_down(
    system: System, factors: Any, nodes: Span, rate: Any, border: Any, residual: bool, factorize: bool
) -> None:
    """Carries a right-hand side down a column: the `border` unknowns' values, and the equations' `residual` too.

    The first one after an assembly must `factorize`. Sharing that loop hides its arithmetic behind the divisions.
    """
    source = _typed((0.0, 0.0, 0.0), rate)
    admittance = source, source, source
    for i in range(nodes.top, nodes.first_driven):
        for entry in range(OFFSET, FACTOR_ENTRIES):
            factors[i, entry] = 0.0
    for i in range(nodes.first_driven, nodes.end):
        if factorize:
            admittance = _eliminate(system, factors, i, rate, admittance)
        source = _carry(system, factors, i, rate, source, border, residual)


@kernel
def _eliminate(system: System, factors: Any, i: int, rate: Any, arriving: Block) -> Block:
    """Passes Y over node i and the edge below it."""
    t, contact = system.table, system.contact_at[i]
    node = node_slopes(t, i, rate)
    y0, y1, y2 = plus(arriving[0], node[0]), plus(arriving[1], node[1]), plus(arriving[2], node[2])
    trap_row = _trap_row(system, i)
    if trap_row > 0:
        trapped = read_block(factors, trap_row, SITE_SLOPES)
        y0, y1, y2 = plus(y0, trapped[0]), plus(y1, trapped[1]), plus(y2, trapped[2])
    if contact >= 0:
        own, by_psi = triple_at(t, rows.INJECTION_BY_OWN, contact), triple_at(t, rows.INJECTION_BY_POTENTIAL, contact)
        y0, y1, y2 = (
            plus(y0, (own[0], 0.0, 0.0)),
            plus(y1, (by_psi[1], own[1], 0.0)),
            plus(y2, (by_psi[2], 0.0, own[2])),
        )
    write_block(factors, i, ADMITTANCE, (y0, y1, y2))

    capacitance = t[rows.CAPACITANCE, i]
    a1, a2 = _edge_slopes(t, i, rate, rows.LEFT)
    b1, b2 = _edge_slopes(t, i, rate, rows.RIGHT)
    m, scale = adjugate(((y0[0] - capacitance, y0[1], y0[2]), minus(y1, a1), minus(y2, a2)))
    p0 = scaled(_transfer(m[0], capacitance, b1, b2), scale)
    p = p0, scaled(_transfer(m[1], capacitance, b1, b2), scale), scaled(_transfer(m[2], capacitance, b1, b2), scale)
    write_block(factors, i, INVERSE, (scaled(m[0], scale), scaled(m[1], scale), scaled(m[2], scale)))
    write_block(factors, i, TRANSFER, p)

    through_edge = scaled((p0[0] - 1.0, p0[1], p0[2]), capacitance)
    y0 = times_block(y0, p) if magnitude(y0[0]) < capacitance else through_edge
    y1 = times_block(y1, p) if magnitude(y1[1]) < magnitude(a1[1]) else plus(times_block(a1, p), b1)
    y2 = times_block(y2, p) if magnitude(y2[2]) < magnitude(a2[2]) else plus(times_block(a2, p), b2)
    if t[rows.GENERATING, i] > 0.0:
        left, right = generation_slopes(t, i, rate)
        made = plus(times_block(_typed(left, rate), p), right)
        y1, y2 = minus(y1, made), plus(y2, made)
    return y0, y1, y2


@kernel
def _edge_slopes(t: Matrix, i: int, rate: Any, side: int) -> tuple[Triple, Triple]:
    """A's or B's rows for the two currents at an edge's left end, which is half its generation from its middle."""
    electrons = _typed(triple_at(t, rows.flux_slope(side, rows.ELECTRONS, rows.PSI), i), rate)
    holes = _typed(triple_at(t, rows.flux_slope(side, rows.HOLES, rows.PSI), i), rate)
    if t[rows.GENERATING, i] > 0.0:
        left, right = generation_slopes(t, i, rate)
        half = scaled(right if side == rows.RIGHT else left, 0.5)
        return plus(electrons, half), minus(holes, half)
    return electrons, holes


@kernel
def _transfer(m: Triple, capacitance: float, b1: Triple, b2: Triple) -> Triple:
    """A row of M B, where the displacement depends on the potential alone."""
    carriers = plus(scaled(b1, m[1]), scaled(b2, m[2]))
    return carriers[0] - m[0] * capacitance, carriers[1], carriers[2]


@kernel
def _carry(system: System, factors: Any, i: int, rate: Any, s: Triple, border: Any, residual: bool) -> Triple:
    """Passes s over node i and the edge below it, by the same links as Y."""
    t, contact = system.table, system.contact_at[i]
    f = _typed((0.0, 0.0, 0.0), rate)
    if residual:
        s = plus(s, node_sources(t, i, rate))
        trap_row = _trap_row(system, i)
        if trap_row > 0:
            s = plus(s, read_triple(factors, trap_row, SITE_SOURCES))
        f = _typed((displacement(t, i), t[rows.EDGE_FLUX, i], t[rows.EDGE_FLUX + rows.HOLES, i]), rate)
    if contact >= 0:
        slope = plus(triple_at(t, rows.INJECTION_BY_OWN, contact), triple_at(t, rows.INJECTION_BY_POTENTIAL, contact))
        s = plus(s, minus(scaled(triple_at(t, rows.INJECTION, contact), residual), scaled(slope, border[contact])))
    generating = t[rows.GENERATING, i] > 0.0
    made = _generation(system, i, rate, border, residual) if generating else type(rate)(0.0)
    if generating:
        f = f[0], f[1] + 0.5 * made, f[2] - 0.5 * made

    (y0, y1, y2), (a1, a2) = read_block(factors, i, ADMITTANCE), _edge_slopes(t, i, rate, rows.LEFT)
    q, capacitance = block_times(read_block(factors, i, INVERSE), minus(f, s)), t[rows.CAPACITANCE, i]
    write_triple(factors, i, OFFSET, q)
    factors[i, SOURCE], factors[i, SOURCE + 1] = s[1], s[2]
    s0 = s[0] + dot(y0, q) if magnitude(y0[0]) < capacitance else f[0] + capacitance * q[0]
    s1 = s[1] + dot(y1, q) if magnitude(y1[1]) < magnitude(a1[1]) else f[1] + dot(a1, q)
    s2 = s[2] + dot(y2, q) if magnitude(y2[2]) < magnitude(a2[2]) else f[2] + dot(a2, q)
    if generating:
        factors[i, MADE] = made
        made += dot(generation_slopes(t, i, rate)[0], q)
        return s0, s1 - made, s2 + made
    return s0, s1, s2


@kernel
def _generation(system: System, i: int, rate: Any, border: Any, residual: bool) -> Any:
    """The part of an edge's generation that does not depend on its nodes' steps."""
    t = system.table
    total = border[segment_unknown(system, int(t[rows.SEGMENT, i]))]
    if residual:
        total -= rate * (displacement(t, i) - t[rows.REFERENCE + rows.DISPLACEMENT, i])
    made = t[rows.GENERATION_BY_TOTAL, i] * total + t[rows.GENERATION, i] * residual
    if system.models.tunneling:
        for carrier in range(2):
            reservoir = reservoir_unknown(system, int(t[rows.RESERVOIR + carrier, i]))
            made += t[rows.GENERATION_BY_RESERVOIR + carrier, i] * border[reservoir]
    return made


@kernel
def sweep_up(system: System, factors: Any, nodes: Span, rate: Any, residual: bool, response: Any) -> None:
    """Back-substitutes, and writes each node's step and each edge's two currents to `response`.

    Where a carrier is strongly tied to a contact above, its current is the difference of two huge numbers. There it
    is carried up from below instead, by summing the sources on the way.
    """
    t = system.table
    below = _typed((0.0, 0.0, 0.0), rate)
    leaving_n = leaving_p = below[0]
    least_n = least_p = 0.0
    for i in range(nodes.end - 1, nodes.top - 1, -1):
        step = plus(block_times(read_block(factors, i, TRANSFER), below), read_triple(factors, i, OFFSET))
        made = _made(t, factors, i, rate, step, below)

        y_n, y_p = read_triple(factors, i, ADMITTANCE_N), read_triple(factors, i, ADMITTANCE_P)
        size_n, size_p = magnitude(y_n[1]), magnitude(y_p[2])
        if t[rows.CONDUCTANCE, i] == 0.0:
            leaving_n = leaving_p = type(rate)(0.0)
            least_n = least_p = 0.0
        else:
            if system.contact_at[i + 1] >= 0:
                least_n, least_p = size_n, size_p
            if size_n > STIFF * least_n:
                leaving_n += made - _node_source(system, factors, i + 1, rows.PHI_N, rate, residual, below)
            else:
                leaving_n, least_n = dot(y_n, step) + factors[i, SOURCE], min(least_n, size_n)
            if size_p > STIFF * least_p:
                leaving_p -= made + _node_source(system, factors, i + 1, rows.PHI_P, rate, residual, below)
            else:
                leaving_p, least_p = dot(y_p, step) + factors[i, SOURCE + 1], min(least_p, size_p)
        response[0, i], response[1, i], response[2, i] = step
        response[RESPONSE_FLUX + rows.ELECTRONS, i] = leaving_n - 0.5 * made
        response[RESPONSE_FLUX + rows.HOLES, i] = leaving_p + 0.5 * made
        below = step


@kernel
def injected_current(
    system: System, factors: Any, i: int, carrier: int, rate: Any, residual: bool, response: Any
) -> Any:
    """What a contact inside a column adds to one carrier's current, straight after `sweep_up`."""
    t, row = system.table, RESPONSE_FLUX + carrier
    above, step, below = triple_at(response, 0, i - 1), triple_at(response, 0, i), triple_at(response, 0, i + 1)
    made = _made(t, factors, i - 1, rate, above, step) + _made(t, factors, i, rate, step, below)
    own = _node_source(system, factors, i, rows.phi_of(carrier), rate, residual, step)
    return response[row, i] - response[row, i - 1] + 0.5 * sign_of(carrier) * made - own


@kernel
def _made(t: Matrix, factors: Any, i: int, rate: Any, step: Triple, below: Triple) -> Any:
    """An edge's generation, once its nodes have taken their steps."""
    if t[rows.GENERATING, i] > 0.0:
        left, right = generation_slopes(t, i, rate)
        return factors[i, MADE] + dot(left, step) + dot(right, below)
    return type(rate)(0.0)


@kernel
def _node_source(system: System, factors: Any, i: int, equation: int, rate: Any, residual: bool, step: Triple) -> Any:
    """What a node adds to one current, once it has taken its step."""
    slopes, sources = node_slopes(system.table, i, rate), node_sources(system.table, i, rate)
    if equation == rows.PHI_N:
        added = dot(slopes[1], step) + (sources[1] if residual else 0.0)
    else:
        added = dot(slopes[2], step) + (sources[2] if residual else 0.0)
    trap_row = _trap_row(system, i)
    if trap_row > 0:
        added += dot(read_triple(factors, trap_row, SITE_SLOPES + 3 * equation), step)
        added += factors[trap_row, SITE_SOURCES + equation] if residual else 0.0
    return added
