"""Reaching a bias: by a straight path, failing that by the curve tracer, and then by relaxation in pseudo-time."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from tcad.kernels.jit import Matrix, Vector
from tcad.solver import rows
from tcad.solver.failure import NotConverged
from tcad.solver.paths.storage import Record
from tcad.solver.relaxation import NUDGE, relax_to
from tcad.solver.settling import heats_freely, held_temperature, settle
from tcad.solver.solver import GROUNDED, OPEN, Load, Loads, Snapshot, Solver, with_load
from tcad.solver.tracer import Bounds, Tracer

PHYSICAL = Bounds(voltage=1e6, current=1e10)  # V, A/cm^2: no curve is followed beyond
MOST_FIELD, SPARE_VOLTS = 2e3, 20.0  # V/um, twice diamond's breakdown field; and V, added for thin junctions
DEPLETED = 14.0  # kT: a millionth of the dopants' carriers is left
NEARLY_DEPLETED = 7.0  # a thousandth: enough to be the reason, once every way to a bias has failed
STRETCH = 5  # a sweep's calls are this much longer than others, since each starts its predictor anew
MOST_FAILURES_IN_A_ROW = 2  # after them only the straight path is tried


def reach(solver: Solver, loads: Loads) -> None:
    """Solves `loads` from equilibrium, so that earlier solves have no effect: light, then voltages, then currents.

    Self-heating comes last, since a bias on the way might have no steady state with it.
    """
    if heats_freely(solver):
        with held_temperature(solver, 0.0):
            reach(solver, loads)
        try:
            settle(solver)
        except NotConverged:
            solver.restore(solver.equilibrium)
            raise
        return
    voltages_only = tuple(GROUNDED if load.is_current and load.value else load for load in loads)
    solver.restore(Snapshot(solver.equilibrium.state, tuple(load.at(0.0) for load in voltages_only)))
    if solver.steady_light and not solver.illuminate(solver.steady_light):
        _illuminate_grounded(solver)
    if voltages_only != solver.loads and not solver.go_straight(voltages_only):
        for terminal, load in enumerate(voltages_only):
            move(solver, terminal, load)
    for terminal, load in enumerate(loads):
        move(solver, terminal, load)


def _illuminate_grounded(solver: Solver) -> None:
    """If ramping the light fails with a floating contact, ramps it with the contact grounded, then releases it."""
    loads = solver.loads
    solver.restore(Snapshot(solver.equilibrium.state, tuple(GROUNDED if load.is_current else load for load in loads)))
    if not solver.illuminate(solver.steady_light):
        raise solver.failure()
    for contact, load in enumerate(loads):
        move(solver, contact, load)


def move(solver: Solver, terminal: int, load: Load) -> None:
    """Changes one terminal's load. On `NotConverged` the solver is left where it started."""
    if solver.loads[terminal] == load:
        return
    start, loads = solver.snapshot(), with_load(solver.loads, terminal, load)
    if not solver.steady_light and not any(each.value for each in loads):
        solver.restore(Snapshot(solver.equilibrium.state, loads))
        return
    if load.is_current and solver.level(terminal, load) == 0:  # a logarithm needs a current to start from
        nudge = math.copysign(NUDGE * solver.device.thermal_voltage, load.value)
        solver.go_straight(with_load(loads, terminal, Load(solver.level(terminal, GROUNDED) + nudge)))
    try:
        arrived = solver.go_straight(loads)
        if not arrived and heats_freely(solver):
            solver.restore(start)
            with held_temperature(solver, max(solver.rise, 0.0)):
                move(solver, terminal, load)
            settle(solver)
        elif not arrived:
            _detour(solver, terminal, loads, start)
        _refuse_runaway(solver, loads)
    except NotConverged:
        solver.restore(start)
        raise


def _detour(solver: Solver, terminal: int, loads: Loads, start: Snapshot) -> None:
    """Tries the tracer and then relaxation, after the straight path from `start` has failed."""
    furthest = solver.snapshot()
    try:
        _refuse_runaway(solver, loads)
        _refuse_if_depleted(solver, loads)
        _trace_to(solver, terminal, loads, start)
    except NotConverged as failure:
        solver.restore(furthest)
        if failure.depleted is not None or failure.runaway:
            raise
        if not relax_to(solver, terminal, loads):
            solver.restore(furthest)
            _refuse_if_depleted(solver, loads, NEARLY_DEPLETED)
            raise


def sweep(
    solver: Solver, loads: Loads, terminal: int, values: Vector, out: Record, on_curve: bool = False
) -> list[tuple[int, NotConverged]]:
    """Solves for each of one terminal's `values`. A point that fails stays NaN, and is returned with its reason.

    With `on_curve` it goes on from the present solution, whose other loads must be these.
    """
    failures: list[tuple[int, NotConverged]] = []
    others_at_rest = not any(load.value for index, load in enumerate(loads) if index != terminal)
    # Zero bias, and zero current, are too far from their neighbours in the logarithm: they are reached afresh.
    restarts = (values == 0).nonzero()[0].tolist() if others_at_rest or loads[terminal].is_current else []
    point = failed_in_a_row = 0
    while point < len(values):
        wanted = with_load(loads, terminal, loads[terminal].at(values[point]))
        try:
            if point in restarts or not (on_curve or failed_in_a_row >= MOST_FAILURES_IN_A_ROW):
                reach(solver, wanted)
            elif failed_in_a_row < MOST_FAILURES_IN_A_ROW:
                move(solver, terminal, wanted[terminal])
            elif solver.go_straight(wanted):
                _refuse_runaway(solver, loads)
            else:
                raise failures[-1][1]
        except NotConverged as failure:
            failures.append((point, failure))
            if failure.depleted is None and not failure.overheated:  # these two failures are found at little cost
                failed_in_a_row += 1
            point, on_curve = point + 1, on_curve and point not in restarts
            continue
        solver.write(out, point)
        point, failed_in_a_row, on_curve = point + 1, 0, True
        end = min(len(values), point + STRETCH * solver.points_a_call, *(k for k in restarts if k >= point))
        if end > point and not (wanted[terminal].is_current and wanted[terminal].value == 0):
            part = out.part(slice(point, end))
            reached = solver.sweep(terminal, values[point:end], part)
            usable = before_runaway(solver, loads, part.voltages[:reached])
            if usable < end - point:
                part.voltages[usable:] = part.currents[usable:] = part.rises[usable:] = np.nan
            point, on_curve = point + usable, usable == reached
    return failures


def depleted_terminal(
    solver: Solver, driven: Iterable[int], directly: bool = False, least: float = DEPLETED
) -> int | None:
    """A terminal whose region is depleted, and without which the currents into `driven` have no return path.

    With `directly`, a way that leads through another part of the layout does not count.
    """
    returns = [k for k, load in enumerate(solver.loads) if not load.is_current and load.joined_to is None]
    for terminal in driven:
        if solver.depletion(terminal) >= least:
            return terminal
        others = [k for k in returns if k != terminal]
        if others and all(solver.depletion(k, terminal if directly else None) >= least for k in others):
            return others[0]
    return None


def before_runaway(solver: Solver, loads: Loads, voltages: Matrix) -> int:
    """The number of points in `voltages` (point, port) before a driven current needs an unphysical voltage."""
    if not any(load.is_current for load in loads) or not len(voltages):
        return len(voltages)
    if abs(voltages[:, : solver.ports]).max() * solver.device.thermal_voltage <= _most_voltage(solver):
        return len(voltages)
    wiring, volts = solver.system.wiring, voltages[:, solver.terminals : solver.ports] * solver.device.thermal_voltage
    held = [not loads[source].is_current for source in wiring.joined_to[wiring.terminal_of[solver.terminals :]]]
    beyond = abs(volts).max(axis=1) - abs(volts).max(axis=1, where=np.array(held), initial=0.0)
    return int(np.flatnonzero(beyond > _most_voltage(solver)).min(initial=len(voltages)))


def _most_voltage(solver: Solver) -> float:
    return SPARE_VOLTS + MOST_FIELD * float(solver.device.x[-1])


def _refuse_runaway(solver: Solver, loads: Loads) -> None:
    if not before_runaway(solver, loads, solver.table[rows.VOLTAGE][None]):
        _refuse_if_depleted(solver, loads)
        raise replace(solver.failure(), runaway=True)


def _refuse_if_depleted(solver: Solver, loads: Loads, least: float = DEPLETED) -> None:
    """Fails at once if a current is drawn from a depleted region, which can supply only what it generates."""
    polarities = [contact.polarity for contact in solver.device.specified.contacts]
    reversed_currents = (k for k, load in enumerate(loads) if load.is_current and load.value * polarities[k] > 0)
    if (terminal := depleted_terminal(solver, reversed_currents, least=least)) is not None:
        raise replace(solver.failure(), depleted=terminal)


def _trace_to(solver: Solver, terminal: int, loads: Loads, start: Snapshot) -> None:
    """Follows the terminal's curve from `start` until it crosses the load line."""
    load = loads[terminal]
    solver.restore(start)
    direction = math.copysign(1, load.value - solver.level(terminal, load))
    voltage, current = solver.level(terminal, GROUNDED), solver.level(terminal, OPEN)
    first_step, before = direction, start
    if load.is_current and current:
        trial = next(iter(Tracer(solver, terminal, direction, PHYSICAL)), None)
        if trial and (trial.current - current) * direction < 0:  # the resistance is negative here
            first_step = -direction
        solver.restore(start)
    for point in Tracer(solver, terminal, first_step, PHYSICAL):
        after = solver.snapshot()
        if (point.voltage - voltage) * direction < 0 and (point.current - current) * direction < 0:
            break  # it has turned back on itself
        if (load.value - solver.level(terminal, load)) * direction <= 0:
            for side in (after, before):
                solver.restore(side)
                if solver.go_straight(loads):
                    return
            break
        _refuse_if_depleted(solver, loads)
        _refuse_runaway(solver, loads)
        before = after
    raise solver.failure()
