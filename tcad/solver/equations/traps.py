"""Assembly at an interface's traps: evenly spaced levels, each with the kinetics of Shockley, Read and Hall.

A level fills at the rate c (n + p_1) and empties at c (p + n_1). Its occupancy depends on its own node alone, so it is
eliminated there: it falls short of the steady value by a lag, which is complex for a small signal.
"""

import math
from typing import Any, NamedTuple

from tcad.kernels.blocks import Triple, minus, plus, reciprocal, scaled, write_block, write_triple
from tcad.kernels.jit import Matrix, kernel
from tcad.physics.interfaces import TRAP_CAPTURE
from tcad.solver import rows
from tcad.solver.system import System

# The rows of `Interfaces.levels`.
RELEASE = 0  # n_1 and p_1
COUPLING = 2  # q times the level's recombination velocity
CHARGE = 3  # a negative charge is held when the level is full, and a positive one when it is empty
# The full and the empty share. Both are kept, since either may be far below the other's rounding.
REFERENCE, LAST, BEFORE_LAST, LEVEL_ROWS = 4, 6, 8, 10
FULL, EMPTY = 0, 1

SITE_SLOPES, SITE_SOURCES = 0, 9  # a site's entries in `Workspace.factors`, whose rows for them follow the nodes'


class Level(NamedTuple):
    """One level in the steady state. Slopes are by psi - phi_n and by phi_p - psi."""

    electron_traffic: float  # n + n_1
    hole_traffic: float
    traffic_by_n: float
    traffic_by_p: float
    full: float
    empty: float
    full_by_n: float
    full_by_p: float


@kernel
def _level(system: System, i: int, level: int) -> Level:
    t, levels = system.table, system.interfaces.levels
    n, p = t[rows.DENSITY, i], t[rows.DENSITY + rows.HOLES, i]
    n1 = levels[RELEASE, level] * math.exp(t[rows.DEGENERACY, i])
    p1 = levels[RELEASE + rows.HOLES, level] * math.exp(t[rows.DEGENERACY + rows.HOLES, i])
    gain_n, gain_p, share = t[rows.GAIN, i], t[rows.GAIN + rows.HOLES, i], 1.0 / (n + n1 + p + p1)
    full, empty = (n + p1) * share, (p + n1) * share
    return Level(
        n + n1,
        p + p1,
        gain_n * n + (gain_n - 1.0) * n1,
        gain_p * p + (gain_p - 1.0) * p1,
        full,
        empty,
        (gain_n * n * empty - (gain_n - 1.0) * n1 * full) * share,
        ((gain_p - 1.0) * p1 * empty - gain_p * p * full) * share,
    )


@kernel
def _by_unknowns(by_n: float, by_p: float) -> Triple:
    return by_n - by_p, -by_n, by_p


@kernel
def _held(charge: float, full: Any, empty: Any) -> Any:
    return charge * (full if charge < 0.0 else empty)


@kernel
def _shortfall(levels: Matrix, level: int, steady: Level) -> float:
    """The steady occupancy less the reference."""
    if steady.full < steady.empty:
        return float(steady.full - levels[REFERENCE + FULL, level])
    return float(levels[REFERENCE + EMPTY, level] - steady.empty)


@kernel
def assemble_surface_recombination(system: System) -> None:
    t, interfaces = system.table, system.interfaces
    for site in range(len(interfaces.sites)):
        i = interfaces.sites[site]
        coefficient = coefficient_by_n = coefficient_by_p = 0.0
        for level in range(interfaces.first_level[site], interfaces.first_level[site + 1]):
            steady = _level(system, i, level)
            share = 1.0 / (steady.electron_traffic + steady.hole_traffic)
            own = interfaces.levels[COUPLING, level] * share
            coefficient += own
            coefficient_by_n -= own * share * steady.traffic_by_n
            coefficient_by_p -= own * share * steady.traffic_by_p
        product = t[rows.DENSITY, i] * t[rows.DENSITY + rows.HOLES, i]
        log_rest = t[rows.LOG_DENSITY, i] + t[rows.LOG_DENSITY + rows.HOLES, i]
        rest = math.exp(log_rest + t[rows.DEGENERACY, i] + t[rows.DEGENERACY + rows.HOLES, i])
        split = t[rows.FERMI + rows.HOLES, i] - t[rows.FERMI, i]
        excess = (-product if split > 0.0 else rest) * math.expm1(-abs(split))
        by_n = excess * (coefficient * (t[rows.GAIN, i] - 1.0) + coefficient_by_n)
        by_p = excess * (coefficient * (t[rows.GAIN + rows.HOLES, i] - 1.0) + coefficient_by_p)
        t[rows.SURFACE_RECOMBINATION, i] = excess * coefficient
        t[rows.RECOMBINATION, i] += excess * coefficient
        t[rows.RECOMBINATION_SLOPE, i] += by_n - by_p
        t[rows.RECOMBINATION_SLOPE + rows.PHI_N, i] -= by_n + product * coefficient
        t[rows.RECOMBINATION_SLOPE + rows.PHI_P, i] += by_p + product * coefficient


@kernel
def couple_traps(system: System, factors: Any, rate: Any, residual: bool) -> None:
    """What each site adds to its node: its charge, and the currents with which it lags behind the two bands."""
    interfaces, none = system.interfaces, type(rate)(0.0)
    for site in range(len(interfaces.sites)):
        sources = poisson = electrons = holes = (none, none, none)
        for level in range(interfaces.first_level[site], interfaces.first_level[site + 1]):
            steady, charge = _level(system, interfaces.sites[site], level), interfaces.levels[CHARGE, level]
            with_n, with_p = TRAP_CAPTURE * steady.electron_traffic, TRAP_CAPTURE * steady.hole_traffic
            n_slopes = _by_unknowns(TRAP_CAPTURE * steady.traffic_by_n, 0.0)
            p_slopes = _by_unknowns(0.0, TRAP_CAPTURE * steady.traffic_by_p)
            steady_slopes = _by_unknowns(steady.full_by_n, steady.full_by_p)
            response_time, size = reciprocal(rate + with_n + with_p), abs(charge)
            lag = rate * response_time * _shortfall(interfaces.levels, level, steady) if residual else none
            catching_up = scaled(plus(n_slopes, p_slopes), lag * response_time)
            lag_slopes = minus(scaled(steady_slopes, rate * response_time), catching_up)
            full_slopes = plus(scaled(steady_slopes, (with_n + with_p) * response_time), catching_up)
            held = _held(charge, steady.full - lag, steady.empty + lag)
            sources = plus(sources, (held, size * with_n * lag, size * with_p * lag))
            poisson = minus(poisson, scaled(full_slopes, size))
            electrons = plus(electrons, scaled(plus(scaled(lag_slopes, with_n), scaled(n_slopes, lag)), size))
            holes = plus(holes, scaled(plus(scaled(lag_slopes, with_p), scaled(p_slopes, lag)), size))
        write_block(factors, system.nodes + site, SITE_SLOPES, (poisson, electrons, holes))
        write_triple(factors, system.nodes + site, SITE_SOURCES, sources)


@kernel
def add_trapped_charge(system: System) -> None:
    """Adds the trapped charge to the carriers' charge, for equilibrium, where Poisson's equation is solved alone."""
    t, interfaces = system.table, system.interfaces
    for site in range(len(interfaces.sites)):
        i = interfaces.sites[site]
        for level in range(interfaces.first_level[site], interfaces.first_level[site + 1]):
            steady, charge = _level(system, i, level), interfaces.levels[CHARGE, level]
            carrier = rows.ELECTRONS if charge < 0.0 else rows.HOLES
            t[rows.CHARGE + carrier, i] += abs(_held(charge, steady.full, steady.empty))
            t[rows.CHARGE_SLOPE + carrier, i] += abs(charge) * steady.full * steady.empty


@kernel
def accept_traps(system: System, rate: float) -> None:
    """Keeps the occupancies at the end of a step in time. With a rate of 0 they are the steady ones."""
    interfaces, levels = system.interfaces, system.interfaces.levels
    for site in range(len(interfaces.sites)):
        for level in range(interfaces.first_level[site], interfaces.first_level[site + 1]):
            steady = _level(system, interfaces.sites[site], level)
            speed = TRAP_CAPTURE * (steady.electron_traffic + steady.hole_traffic)
            for kind in range(2):
                goal, reference = steady.empty if kind == EMPTY else steady.full, levels[REFERENCE + kind, level]
                levels[BEFORE_LAST + kind, level] = levels[LAST + kind, level]
                levels[LAST + kind, level] = (speed * goal + rate * reference) / (speed + rate)


@kernel
def set_trap_reference(system: System, lead: float) -> None:
    """Sets the traps' reference like the other charges': the last occupancy plus `lead` times its last change."""
    interfaces, levels = system.interfaces, system.interfaces.levels
    for level in range(interfaces.first_level[len(interfaces.sites)]):
        for kind in range(2):
            last = levels[LAST + kind, level]
            reference = last + lead * (last - levels[BEFORE_LAST + kind, level])
            levels[REFERENCE + kind, level] = min(max(reference, 0.0), 1.0)
