"""Reaching a bias in pseudo-time, which passes folds that no curve can be traced through."""

from tcad.solver.solver import Loads, Solver, with_load

NUDGE = 2.0  # kT
FIRST_TIME_STEP, LEAST_TIME_STEP, LAST_TIME_STEP = 1e-13, 1e-18, 1e100  # s; a cold floating region settles very slowly
MOST_TIME_STEPS = 600


def relax_to(solver: Solver, terminal: int, loads: Loads) -> bool:
    """Lets the device evolve in time, with ever longer steps, while the load moves to its value and stays there."""
    load = loads[terminal]
    level, share, time_step = solver.level(terminal, load), 0.0, FIRST_TIME_STEP
    stride = min(1.0, NUDGE * solver.device.thermal_voltage / (abs(load.value - level) + 1e-300))
    for _ in range(MOST_TIME_STEPS):
        before, trial = solver.snapshot(), min(1.0, share + stride)
        solver.set_loads(with_load(loads, terminal, load.at(load.value - (1 - trial) * (load.value - level))))
        settled = trial == 1 and time_step > LAST_TIME_STEP
        iterations = solver.relax(0.0 if settled else 1 / time_step)
        if iterations and settled:
            return True
        if iterations:
            share, stride = trial, stride * (2 if iterations < 6 else 1)
            time_step *= 1e4 if iterations == 1 else 10 if iterations < 4 else 2 if iterations < 8 else 1
        else:
            solver.restore(before)
            stride, time_step = stride / 4, time_step / 8
        if time_step < LEAST_TIME_STEP:
            break
    return False
