"""Driving the time integrator from corner to corner."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tcad.kernels.jit import Vector
from tcad.kernels.lanes import WIDTH
from tcad.solver import rows
from tcad.solver.bias import before_runaway
from tcad.solver.paths.storage import Record
from tcad.solver.paths.transient import PROGRESS_COUNT, STRIDE, STUCK, Clock, Waves, integrate
from tcad.solver.solver import Solver
from tcad.solver.system import FAILED_SOLVES, KNOWN_POINTS

STEPS_A_CALL = 200
MOST_STEPS = 200_000  # between two corners, besides those that are asked for
MOST_FAILED_SOLVES = 2000  # likewise
FIRST_SHARE = 1e-3  # of the stretch after a corner, for the first step; at most a tenth of the step before
JUMP_SHARE = 1e-4  # of the stretch after a corner: the time constant of a jump in temperature
LEAST_STRIDE = 1e-20  # s


class Stepper:
    """Integrates from the solver's steady state. It yields the steps in batches of (times, record)."""

    def __init__(
        self, solver: Solver, step_error: float, longest_step: float, state_every: int, batch: int = STEPS_A_CALL
    ) -> None:
        """One step in `state_every` has its state recorded; with 0, none has."""
        self.solver = solver
        self.clock = Clock(step_error, LEAST_STRIDE, longest_step, np.zeros(PROGRESS_COUNT))
        self.clock.progress[STRIDE] = math.inf
        self.thermal_times = solver.table[rows.THERMAL_TIME, :WIDTH].copy()
        self.batch = min(batch, solver.points_a_call)
        self.out = solver.new_record(self.batch, range(0, self.batch, state_every) if state_every else ())

    def start(self) -> tuple[Vector, Record]:
        """The point at t = 0, solved to the last digit so that constant sources cause no drift."""
        solver = self.solver
        for _ in range(3):
            start = solver.snapshot()
            if not solver.relax(0.0):
                solver.restore(start)
        solver.table[rows.INITIAL_CHARGES : rows.INITIAL_CHARGES + 2] = solver.table[rows.CHARGE : rows.CHARGE + 2]
        solver.write(self.out, 0)
        return np.zeros(1), self._first(1)

    def advance(self, waves: Waves, corner: float, stops: Vector) -> Iterator[tuple[Vector, Record]]:
        """Steps from a corner to the last of `stops`, landing on each. Time counts from the corner, for precision."""
        system, progress = self.solver.system, self.clock.progress
        system.counters[KNOWN_POINTS], system.abscissae[0] = 0, 0.0
        since, self.solver.table[rows.THERMAL_TIME, :WIDTH] = stops - corner, self.thermal_times
        progress[STRIDE] = min(FIRST_SHARE * min(since[-1], self.clock.most_stride), 0.1 * progress[STRIDE])
        times, steps, reached = np.zeros(self.batch), 0, 0
        failure_limit = system.counters[FAILED_SOLVES] + MOST_FAILED_SOLVES
        while reached < len(stops):
            self.solver.iterations_left()
            taken = integrate(system, self.solver.work, waves, self.clock, since[reached:], times, self.out)
            usable = before_runaway(self.solver, self.solver.loads, self.out.voltages[:taken])
            runaway, taken = usable < taken, usable
            stop = np.minimum(np.searchsorted(since, times[:taken]), len(since) - 1)
            yield np.where(since[stop] == times[:taken], stops[stop], corner + times[:taken]), self._first(taken)
            if runaway:
                raise replace(self.solver.failure(), time=corner + times[taken], runaway=True)
            steps, reached = steps + taken, int(np.searchsorted(since, system.abscissae[0], "right"))
            if progress[STUCK] and self._slow_heat(JUMP_SHARE * since[-1]):
                continue
            if progress[STUCK] or steps > MOST_STEPS + len(stops) or system.counters[FAILED_SOLVES] > failure_limit:
                raise replace(self.solver.failure(), time=corner + system.abscissae[0])

    def _slow_heat(self, least: float) -> bool:
        """Slows fast thermal stages until the next corner, so that time steps can follow the jump at a fold."""
        solver, (resistances, times) = self.solver, self.solver.table[rows.THERMAL_RESISTANCE : rows.THERMAL_TIME + 1]
        if solver.is_overheated or not (times[resistances > 0] < least).any():
            return False
        times[resistances > 0] = np.maximum(times[resistances > 0], least)
        solver.restore(solver.snapshot())  # the steps start again, as after a corner
        self.clock.progress[STUCK], self.clock.progress[STRIDE] = 0.0, FIRST_SHARE * least
        return True

    def _first(self, count: int) -> Record:
        part = self.out.part(slice(count))
        return part._replace(states=self.out.states[: np.count_nonzero(part.slots >= 0)])
