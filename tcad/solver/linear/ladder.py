"""The linear solve: elimination along a column as along a resistor ladder, in real or complex arithmetic.

The fluxes (D, J_n, J_p) that leave node i are carried as Y dx_i + s. Ordinary block elimination would add the two
edges of a node into one diagonal, and lose there a junction's leak, which may be 1e-100 of its neighbours. An edge's
flux is A dx_i + (B dx_j + F), so that dx_i = (Y - A)^-1 (B dx_j + F - s). Each flux is then passed on through whichever
of Y and A is the weaker link. Every such expression is an `Affine`, so one sweep serves several right-hand sides.

`rate` multiplies stored charge: 0 in the steady state, about 1 / dt in a transient, and j omega for a small signal.
"""

from typing import Any

from tcad.kernels.affine import SIZE, Affine, affine, combine, constants, read, read_constant, slopes, substitute, write
from tcad.kernels.blocks import adjugate, magnitude, minus, plus, scaled
from tcad.kernels.jit import kernel
from tcad.solver import rows
from tcad.solver.linear.terms import Drive, edge_current, edge_displacement, edge_generation, injected, node_terms
from tcad.solver.system import RESPONSE_FLUX, System, sign_of

# What `Workspace.factors` keeps of a node: its three steps and its edge's generation by the steps of the node below,
# and the two currents that leave it by its own. The way back up turns the first five into a response's rows.
STEP_PSI, STEP_N, STEP_P, LEAVING_N, LEAVING_P, MADE, FACTOR_ENTRIES = range(0, 7 * SIZE, SIZE)
STIFF = 1e4  # an admittance this far above the least one downstream no longer resolves the flux


@kernel
def sweep_down(system: System, factors: Any, first: int, end: int, drive: Drive) -> None:
    t, none = system.table, _nothing(drive)
    charge = electrons = holes = none
    for i in range(first, end):
        own = node_terms(system, factors, i, drive)
        charge, electrons, holes = charge + own[0], electrons + own[1], holes + own[2]
        if system.contact_at[i] >= 0:
            own = injected(t, system.contact_at[i], drive)
            charge, electrons, holes = charge + own[0], electrons + own[1], holes + own[2]
        write(factors, i, LEAVING_N, electrons)
        write(factors, i, LEAVING_P, holes)

        capacitance, b_charge = t[rows.CAPACITANCE, i], edge_displacement(t, i, drive)
        a_n, b_n = edge_current(t, i, rows.ELECTRONS, drive)
        a_p, b_p = edge_current(t, i, rows.HOLES, drive)
        generating, a_made, b_made = t[rows.GENERATING, i] > 0.0, slopes(none), none
        if generating:  # half of it lies between the edge's middle and its left end
            a_made, b_made = edge_generation(system, i, drive)
            a_n, b_n = plus(a_n, scaled(a_made, 0.5)), b_n + 0.5 * b_made
            a_p, b_p = minus(a_p, scaled(a_made, 0.5)), b_p - 0.5 * b_made

        y_charge, y_n, y_p = slopes(charge), slopes(electrons), slopes(holes)
        m, scale = adjugate(((y_charge[0] - capacitance, y_charge[1], y_charge[2]), minus(y_n, a_n), minus(y_p, a_p)))
        rest = b_charge - constants(charge), b_n - constants(electrons), b_p - constants(holes)
        step = _solved(m[0], scale, rest), _solved(m[1], scale, rest), _solved(m[2], scale, rest)
        write(factors, i, STEP_PSI, step[0])
        write(factors, i, STEP_N, step[1])
        write(factors, i, STEP_P, step[2])

        charge = substitute(charge, step) if magnitude(y_charge[0]) < capacitance else capacitance * step[0] + b_charge
        electrons = substitute(electrons, step) if magnitude(y_n[1]) < magnitude(a_n[1]) else combine(a_n, step, b_n)
        holes = substitute(holes, step) if magnitude(y_p[2]) < magnitude(a_p[2]) else combine(a_p, step, b_p)
        if generating:
            made = combine(a_made, step, b_made)
            write(factors, i, MADE, made)
            electrons, holes = electrons - made, holes + made


@kernel
def _nothing(drive: Drive) -> Affine:
    zero = type(drive.rate)(0.0)
    return affine(zero, zero, zero, zero)


@kernel
def _solved(cofactors: tuple[Any, Any, Any], scale: Any, rest: tuple[Affine, Affine, Affine]) -> Affine:
    return scale * cofactors[0] * rest[0] + scale * cofactors[1] * rest[1] + scale * cofactors[2] * rest[2]


@kernel
def sweep_up(system: System, factors: Any, first: int, end: int, drive: Drive) -> None:
    """Back-substitutes: each node's steps, and each edge's two currents.

    Where a carrier is strongly tied to a contact above, its current is the difference of two huge numbers. There it
    is carried up from below instead, by summing the sources on the way.
    """
    t, none = system.table, _nothing(drive)
    below, electrons, holes = (none, none, none), none, none
    least_n = least_p = 0.0
    for i in range(end - 1, first - 1, -1):
        by_below = _steps(factors, i)
        step = substitute(by_below[0], below), substitute(by_below[1], below), substitute(by_below[2], below)
        made = substitute(read(factors, i, MADE), below) if t[rows.GENERATING, i] > 0.0 else none
        y_n, y_p = read(factors, i, LEAVING_N), read(factors, i, LEAVING_P)
        size_n, size_p = magnitude(slopes(y_n)[1]), magnitude(slopes(y_p)[2])
        if t[rows.CONDUCTANCE, i] == 0.0:
            electrons = holes = none
            least_n = least_p = 0.0
        else:
            if system.contact_at[i + 1] >= 0:
                least_n, least_p = size_n, size_p
            if size_n > STIFF * least_n:
                electrons = electrons + made - substitute(node_terms(system, factors, i + 1, drive)[1], below)
            else:
                electrons, least_n = substitute(y_n, step), min(least_n, size_n)
            if size_p > STIFF * least_p:
                holes = holes - made - substitute(node_terms(system, factors, i + 1, drive)[2], below)
            else:
                holes, least_p = substitute(y_p, step), min(least_p, size_p)
        write(factors, i, STEP_PSI, step[0])
        write(factors, i, STEP_N, step[1])
        write(factors, i, STEP_P, step[2])
        write(factors, i, LEAVING_N, electrons - 0.5 * made)
        write(factors, i, LEAVING_P, holes + 0.5 * made)
        below = step


@kernel
def copy_response(factors: Any, first: int, end: int, side: int, response: Any) -> None:
    """After `sweep_up`, one right-hand side's solution."""
    for i in range(first, end):
        response[rows.PSI, i] = read_constant(factors, i, STEP_PSI, side)
        response[rows.PHI_N, i] = read_constant(factors, i, STEP_N, side)
        response[rows.PHI_P, i] = read_constant(factors, i, STEP_P, side)
        response[RESPONSE_FLUX + rows.ELECTRONS, i] = read_constant(factors, i, LEAVING_N, side)
        response[RESPONSE_FLUX + rows.HOLES, i] = read_constant(factors, i, LEAVING_P, side)


@kernel
def injected_current(system: System, factors: Any, i: int, carrier: int, drive: Drive) -> Affine:
    """After `sweep_up`, what a contact inside a column adds to one carrier's current."""
    t, flux = system.table, LEAVING_P if carrier == rows.HOLES else LEAVING_N
    own, step = node_terms(system, factors, i, drive), _steps(factors, i)
    current = read(factors, i, flux) - read(factors, i - 1, flux)
    for edge in range(i - 1, i + 1):
        if t[rows.GENERATING, edge] > 0.0:
            current = current + 0.5 * sign_of(carrier) * substitute(
                read(factors, edge, MADE), _steps(factors, edge + 1)
            )
    return current - substitute(own[2] if carrier == rows.HOLES else own[1], step)


@kernel
def _steps(factors: Any, i: int) -> tuple[Affine, Affine, Affine]:
    return read(factors, i, STEP_PSI), read(factors, i, STEP_N), read(factors, i, STEP_P)
