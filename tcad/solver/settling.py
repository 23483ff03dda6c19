"""Finding a self-heated device's steady temperature, where Newton's method alone fails.

The temperature is held, and moved step by step the way that the power drives it, as that of a real device would move.
So it ends at the nearest stable state, past any fold, or at the highest temperature that is allowed.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from tcad.solver.relaxation import relax_to
from tcad.solver.solver import Solver
from tcad.solver.system import DRIVEN_RISE, FREE, HELD_RISE, LOOP_GAIN

USUAL_STEPS, FOLD_STEP, LEAST_STEP = (0.01, 0.06), 1e-3, 1e-6  # of the temperature


@contextmanager
def held_temperature(solver: Solver, rise: float) -> Iterator[None]:
    status = solver.system.heat.status
    before, status[HELD_RISE] = status[HELD_RISE], rise
    try:
        yield
    finally:
        status[HELD_RISE] = before


def heats_freely(solver: Solver) -> bool:
    return solver.heats and solver.system.heat.status[HELD_RISE] == FREE


def settle(solver: Solver) -> None:
    """Goes from a solution at a held temperature to a self-heated one. After `NotConverged` the state is invalid."""
    heat, start, largest = solver.system.heat, solver.failure(), USUAL_STEPS[1]
    if not any(load.value for load in solver.loads) and not solver.steady_light:
        solver.restore(solver.equilibrium._replace(loads=solver.loads))
        return
    if (excess := _excess_at(solver, solver.rise)) is None:
        raise start
    while largest > LEAST_STEP:
        before, rise, kelvin = solver.snapshot(), solver.rise, heat.ambient + solver.rise
        if abs(excess) < USUAL_STEPS[0] * kelvin and _release(solver):
            return
        if excess > 0 and rise > heat.most_rise - LEAST_STEP * kelvin:
            raise replace(start, overheated=True)
        step = min(max(abs(excess) / kelvin, USUAL_STEPS[0]), largest) * kelvin
        goal = min(rise + step, heat.most_rise) if excess > 0 else max(rise - step, 0.0)
        beyond = _excess_at(solver, goal)
        if beyond is None and step < FOLD_STEP * kelvin:  # the device folds at a held temperature too
            if rise + excess > heat.most_rise:
                raise replace(start, overheated=True)
            solver.restore(before)
            with held_temperature(solver, goal):
                if not relax_to(solver, 0, solver.loads):
                    raise solver.failure()
            beyond = _excess_at(solver, goal)
        if beyond is not None and beyond * excess > 0:
            excess, largest = beyond, min(1.5 * largest, USUAL_STEPS[1])
        elif beyond is not None and _release(solver):
            return
        else:
            solver.restore(before)
            largest = step / kelvin / 4
    raise solver.failure()


def _excess_at(solver: Solver, rise: float) -> float | None:
    """How much hotter than `rise` the power there would make the device. None if it cannot be solved."""
    with held_temperature(solver, max(rise, 0.0)):
        return float(solver.system.heat.status[DRIVEN_RISE]) - rise if solver.relax(0.0) else None


def _release(solver: Solver) -> bool:
    """Whether Newton's method finds a stable state near this one."""
    before, rise, heat = solver.snapshot(), solver.rise, solver.system.heat
    solved = solver.relax(0.0) and heat.status[LOOP_GAIN] < 1
    if solved and abs(solver.rise - rise) < USUAL_STEPS[1] * (heat.ambient + rise):
        return True
    solver.restore(before)
    return False
