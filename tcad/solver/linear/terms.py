"""The assembled terms of a node, a contact and an edge, as linear functions of the steps that the ladder solves for."""

from typing import Any, NamedTuple

from tcad.kernels.affine import Affine, affine, read
from tcad.kernels.blocks import Triple, read_triple, triple_at
from tcad.kernels.jit import Matrix, inlined_kernel, kernel
from tcad.solver import rows
from tcad.solver.equations.traps import SITE_SLOPES, SITE_SOURCES
from tcad.solver.system import System, reservoir_unknown, segment_unknown


class RightHandSides(NamedTuple):
    """What the right-hand sides of one sweep of the ladder consist of."""

    rate: Any
    residual: bool  # whether the first has the equations' residual
    border: Any  # each border unknown's value on each right-hand side, as an `Affine`


@kernel
def _function(slopes: Triple, value: Any, sides: RightHandSides) -> Affine:
    """An `Affine` from slopes and a value, real or complex as the rate is."""
    number = type(sides.rate)
    return affine(number(slopes[0]), number(slopes[1]), number(slopes[2]), number(value if sides.residual else 0.0))


@kernel
def displacement(t: Matrix, i: int) -> float:
    return t[rows.CAPACITANCE, i] * (t[rows.POTENTIAL, i] - t[rows.POTENTIAL, i + 1])


@inlined_kernel
def node_terms(system: System, factors: Any, i: int, sides: RightHandSides) -> tuple[Affine, Affine, Affine]:
    """What a node adds to the displacement and to the two currents: its charge, and what recombines or is stored."""
    t, rate = system.table, sides.rate
    n, p, recombination = t[rows.CHARGE, i], t[rows.CHARGE + rows.HOLES, i], t[rows.RECOMBINATION, i]
    dn, dp = t[rows.CHARGE_SLOPE, i], t[rows.CHARGE_SLOPE + rows.HOLES, i]
    by_psi, by_n, by_p = triple_at(t, rows.RECOMBINATION_SLOPE, i)
    inert = 1.0 - t[rows.SEMICONDUCTOR, i]  # gives an insulator's idle Fermi levels an equation
    storing_n, storing_p = rate * (n - t[rows.REFERENCE, i]), rate * (p - t[rows.REFERENCE + rows.HOLES, i])
    charge = _function((-dn - dp, dn, dp), p - n + t[rows.FIXED_CHARGE, i], sides)
    electrons = _function((by_psi + rate * dn, by_n - rate * dn - inert, by_p), recombination + storing_n, sides)
    holes = _function((rate * dp - by_psi, -by_n, -by_p - rate * dp - inert), -recombination - storing_p, sides)
    if len(system.interfaces.sites) and system.interfaces.site_at[i] >= 0:
        site = system.nodes + system.interfaces.site_at[i]
        charge = charge + _trapped(factors, site, rows.PSI, sides)
        electrons = electrons + _trapped(factors, site, rows.PHI_N, sides)
        holes = holes + _trapped(factors, site, rows.PHI_P, sides)
    return charge, electrons, holes


@kernel
def _trapped(factors: Any, site: int, equation: int, sides: RightHandSides) -> Affine:
    slopes = read_triple(factors, site, SITE_SLOPES + 3 * equation)
    return _function(slopes, factors[site, SITE_SOURCES + equation], sides)


@kernel
def injected(t: Matrix, port: int, sides: RightHandSides) -> tuple[Affine, Affine, Affine]:
    """What a contact adds to the three fluxes. Each depends only on the node's unknowns less the contact's voltage."""
    own, by_psi = triple_at(t, rows.INJECTION_BY_OWN, port), triple_at(t, rows.INJECTION_BY_POTENTIAL, port)
    value, voltage = triple_at(t, rows.INJECTION, port), t[rows.VOLTAGE_SCALE, 0] * read(sides.border, port, 0)
    return (
        _function((own[0], 0.0, 0.0), value[0], sides) - own[0] * voltage,
        _function((by_psi[1], own[1], 0.0), value[1], sides) - (own[1] + by_psi[1]) * voltage,
        _function((by_psi[2], 0.0, own[2]), value[2], sides) - (own[2] + by_psi[2]) * voltage,
    )


@kernel
def edge_displacement(t: Matrix, i: int, sides: RightHandSides) -> Affine:
    """An edge's displacement as a function of the right node's steps. Its slope by the left psi is the capacitance."""
    return _function((-t[rows.CAPACITANCE, i], 0.0, 0.0), displacement(t, i), sides)


@kernel
def edge_current(t: Matrix, i: int, carrier: int, sides: RightHandSides) -> tuple[Triple, Affine]:
    """An edge's current: its slopes by the left node's steps, and the rest as a function of the right node's."""
    number, left = type(sides.rate), triple_at(t, rows.flux_slope(rows.LEFT, carrier, rows.PSI), i)
    right = triple_at(t, rows.flux_slope(rows.RIGHT, carrier, rows.PSI), i)
    return (number(left[0]), number(left[1]), number(left[2])), _function(right, t[rows.EDGE_FLUX + carrier, i], sides)


@kernel
def edge_generation(system: System, i: int, sides: RightHandSides) -> tuple[Triple, Affine]:
    """Like `edge_current`, for generation. The segment's total current includes displacement, which cannot ionise."""
    t, number, by_total = system.table, type(sides.rate), system.table[rows.GENERATION_BY_TOTAL, i]
    left = triple_at(t, rows.generation_slope(rows.LEFT, rows.PSI), i)
    right = triple_at(t, rows.generation_slope(rows.RIGHT, rows.PSI), i)
    charging = sides.rate * by_total * t[rows.CAPACITANCE, i]
    displaced = sides.rate * (displacement(t, i) - t[rows.REFERENCE + rows.DISPLACEMENT, i])
    rest = _function((right[0] + charging, right[1], right[2]), t[rows.GENERATION, i] - by_total * displaced, sides)
    rest = rest + by_total * read(sides.border, segment_unknown(system, int(t[rows.SEGMENT, i])), 0)
    if system.models.tunneling:
        for carrier in range(2):
            level = read(sides.border, reservoir_unknown(system, int(t[rows.RESERVOIR + carrier, i])), 0)
            rest = rest + t[rows.GENERATION_BY_RESERVOIR + carrier, i] * level
    return (left[0] - charging, number(left[1]), number(left[2])), rest


@kernel
def edge_heating_terms(t: Matrix, i: int, way: int, sides: RightHandSides) -> tuple[Triple, Affine]:
    """Like `edge_current`, for the change in what an edge adds to the field that electrons have felt."""
    number, own, row = type(sides.rate), 1.0 if t[rows.HEATING + way, i] else 0.0, rows.HEATING_SLOPES
    left = number(own * t[row, i]), number(own * t[row + 1, i]), number(0.0)
    return left, _function((own * t[row + 2, i], own * t[row + 3, i], 0.0), 0.0, sides)
