"""The compiled steady-state solver: equilibrium, continuation, correction of a guess, and steps in pseudo-time."""

import math
from typing import NamedTuple

from tcad.kernels.entries import entry
from tcad.kernels.jit import Indices, Matrix, Stack, Vector, kernel
from tcad.kernels.lanes import WIDTH, load, store
from tcad.solver import rows
from tcad.solver.adaptation.indicators import raise_indicators
from tcad.solver.equations.assembly import assemble
from tcad.solver.equations.cells import fill_cells
from tcad.solver.heat.temperature import follow_temperature
from tcad.solver.paths.correction import improve_guess, remember_correction
from tcad.solver.paths.equilibrium import solve_poisson
from tcad.solver.paths.newton import TOLERANCE, newton
from tcad.solver.paths.predictor import predict, remember, trusted_order
from tcad.solver.paths.storage import Guesses, Record, record, restore, store_reference, take_guess
from tcad.solver.system import FREE, HELD_RISE, ITERATIONS, KNOWN_POINTS, LOOP_GAIN, System, Workspace

SWEEP_TOLERANCE = 5e-3  # kT, on the last step to a point that follows others; its currents are then good to 1e-6
WAYPOINT_TOLERANCE = 0.3  # kT; an intermediate point only serves to predict the next
NEVER_CUT = math.inf  # as the least stride: one step of a traced curve, which succeeds whole or not at all
USUAL_EFFORT = 5.5  # iterations a point, at which the stride stays as it is


class Path(NamedTuple):
    """At position s a terminal's target is u = origin + s direction, or scale sinh(u) where `scale` is not zero.

    The sinh steps a current in its logarithm, in either sign and through zero.
    """

    origin: Vector
    direction: Vector
    scale: Vector
    light: Vector  # one element: unless it is zero, the flux of photons is this times exp(s)
    stride: Vector  # one element: the length of the next step, which lasts from call to call


@entry
def lay_out(table: Matrix, nodes: int, thermal_voltage: float) -> int:
    fill_cells(table, nodes, thermal_voltage)
    return 0


@entry
def equilibrate(system: System, work: Workspace) -> int:
    return solve_poisson(system, work)


@entry
def follow(system: System, work: Workspace, path: Path, stops: Vector, out: Record, least: float, budget: int) -> int:
    """Goes from the present solution to each of `stops`, and returns how many it reached.

    It gives up, at the last solution it found, when the stride falls below `least` or one stop takes more than
    `budget` iterations.
    """
    counters, abscissae = system.counters, system.abscissae
    if counters[KNOWN_POINTS] == 0:
        remember(system, abscissae[0])
    for index in range(len(stops)):
        stop, deadline, order = stops[index], counters[ITERATIONS] + budget, rows.ORDER
        if counters[KNOWN_POINTS] > 1 and (stop - abscissae[0]) * (abscissae[0] - abscissae[1]) < 0:  # a turn
            counters[KNOWN_POINTS] = 0
            remember(system, abscissae[0])
        arrived = False
        while not arrived:
            remaining = stop - abscissae[0]
            steps = math.ceil(abs(remaining) / path.stride[0] - 0.2)
            position = stop if steps <= 1 else abscissae[0] + remaining / steps
            length = abs(position - abscissae[0])
            _aim(system.table, path, position)
            predict(system, position, min(order, trusted_order(system, position)))
            if steps > 1:
                tolerance = WAYPOINT_TOLERANCE
            elif index > 0 or least == NEVER_CUT:
                tolerance = SWEEP_TOLERANCE
            else:
                tolerance = TOLERANCE
            iterations = newton(system, work, 0.0, tolerance, tolerance > TOLERANCE)
            # Only a traced curve may pass through thermally unstable states.
            if iterations and (least == NEVER_CUT or _is_thermally_stable(system)):
                arrived = steps <= 1
                if length > 1e-9 * path.stride[0]:
                    remember(system, position)
                effort = iterations if arrived else iterations + 1
                growth = 2.0 ** min(1.0, (USUAL_EFFORT - effort) / 2)
                path.stride[0] = max(length * growth, path.stride[0] if growth >= 1 else 0.0, least)
            else:
                path.stride[0], order = 0.3 * length, 1
            if not arrived and (path.stride[0] < least or counters[ITERATIONS] > deadline):
                predict(system, abscissae[0], 0)
                follow_temperature(system)
                return index
        record(system, out, index)
    return len(stops)


@kernel
def _is_thermally_stable(system: System) -> bool:
    status = system.heat.status
    return not system.models.heating or bool(status[HELD_RISE] != FREE or status[LOOP_GAIN] < 1.0)


@kernel
def _aim(t: Matrix, path: Path, position: float) -> None:
    for terminal in range(len(path.origin)):
        level = path.origin[terminal] + position * path.direction[terminal]
        t[rows.TARGET, terminal] = path.scale[terminal] * math.sinh(level) if path.scale[terminal] else level
    if path.light[0]:
        t[rows.LIGHT, 0] = path.light[0] * math.exp(position)


@entry
def correct(
    system: System,
    work: Workspace,
    guesses: Guesses,
    slots: Indices,
    targets: Matrix,
    positions: Vector,
    tolerance: float,
    out: Record,
) -> int:
    """Solves each point from the guess in its slot, and returns how many came before one that has failed.

    A first Newton step below `tolerance` is the answer. Only a larger one is followed by more. A slot of -1 fails.
    `positions` are the points' places along their curve.
    """
    point = 0
    while point < len(slots) and slots[point] >= 0:
        take_guess(system, guesses, slots[point])
        improved = improve_guess(system, positions[point])
        for terminal in range(system.terminals):
            system.table[rows.TARGET, terminal] = targets[point, terminal]
        if newton(system, work, 0.0, tolerance, True):
            record(system, out, point)
            remember_correction(system, positions[point])
            point += 1
        elif improved:
            system.counters[KNOWN_POINTS] = 0  # try again from the plain guess
        else:
            break
    system.counters[KNOWN_POINTS] = 0  # a path must not go on from the corrections
    return point


@entry
def relax(system: System, work: Workspace, rate: float) -> int:
    """One backward-Euler step of 1 / `rate` seconds, or with a rate of 0 a plain solve. Returns as `newton` does."""
    store_reference(system)
    return newton(system, work, rate, TOLERANCE, False)


@entry
def refill(system: System) -> int:
    """Refills the table after Python has restored a state, which may be at another temperature."""
    follow_temperature(system)
    return 0


@entry
def observe(system: System, states: Stack, wanted: Indices, values: Stack) -> int:
    """Assembles at each of `states` in turn, and copies the `wanted` rows out."""
    t = system.table
    for index in range(len(states)):
        restore(system, states[index])
        assemble(system, 0.0)
        for place in range(len(wanted)):
            for i in range(0, system.nodes, WIDTH):
                store(values[place], index, i, load(t, wanted[place], i))
    return 0


@entry
def survey(system: System, states: Stack, columns: Indices, current_scales: Vector, indicators: Matrix) -> int:
    """Raises the error indicators of some `columns` to their values at each of `states`."""
    for index in range(len(states)):
        restore(system, states[index])
        assemble(system, 0.0)
        for place in range(len(columns)):
            raise_indicators(system, columns[place], current_scales[place], indicators)
    return 0
