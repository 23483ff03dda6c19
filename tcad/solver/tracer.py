"""Following one terminal's current-voltage curve wherever it goes.

This is arclength continuation in the plane of ln V and ln J, with the axis nearer to the tangent as the parameter:
voltage where the curve is flat, current where it is steep. So it passes folds of either kind.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from tcad.solver.relaxation import relax_to
from tcad.solver.solver import GROUNDED, OPEN, Load, Solver, with_load

STEEP, FLAT = 20.0, 1.5  # d ln J / d ln V at which current, and then voltage again, takes over
MOST_CURRENT_STEP = 6.0  # in ln J
MOST_CURRENT_JUMP = 2.5  # in ln J over a step in voltage: more may have skipped a fold
MOST_VOLTAGE_SHARE = 0.3
LEAST_STEP = 1e-3  # in kT or ln J, before the other parameter is tried
MOST_SWITCHES_IN_PLACE = 3
END_SHARE = 0.01  # of the voltage: the longest step that may end a trace between its bounds
JUMP = 10.0  # in current, past a fold in both quantities at once
MOST_ITERATIONS = 30_000
TINY_CURRENT = 1e-280


class Point(NamedTuple):
    voltage: float
    current: float
    by_current: bool = False  # which of the two was driven
    is_over: bool = False  # see `Bounds`


class Bounds(NamedTuple):
    """Magnitudes that the trace lands on, and ends at. It also ends just past where `is_over` first holds."""

    voltage: float
    current: float
    is_over: Callable[[], bool] = lambda: False


class Tracer:
    """Iterating moves the solver from point to point. It ends at a bound, or raises `NotConverged`."""

    def __init__(
        self, solver: Solver, terminal: int, direction: float, bounds: Bounds, bend: float = 0.02, jumps: int = 0
    ) -> None:
        """`direction` is the sign of the first step in voltage. `bend` is how far ln V may leave a straight line.

        Where no step succeeds, the trace may jump to a higher current, at most `jumps` times.
        """
        self.jumps = jumps
        self.solver, self.terminal, self.bounds, self.bend = solver, terminal, bounds, bend
        self.thermal = solver.device.thermal_voltage
        self.here = self.before = self._present(False)._replace(is_over=False)
        self._drive(False, math.copysign(1.0, direction))

    def __iter__(self) -> Iterator[Point]:
        solver, deadline, switches = self.solver, self.solver.iterations + MOST_ITERATIONS, 0
        while not (self.here.is_over or self._at_bound()):
            stuck = switches > MOST_SWITCHES_IN_PLACE
            if solver.iterations > deadline or (stuck and not self._jump()):
                raise solver.failure()
            if stuck or self._advance():
                switches = 0
                yield self.here
                slope = abs(self._log_slope())
                if (slope < FLAT) if self.by_current else (slope > STEEP):
                    self._switch()
            elif abs(self.step) < LEAST_STEP and solver.is_overheated:
                raise solver.failure()
            elif abs(self.step) < LEAST_STEP:
                switches += 1
                self._switch()

    def _present(self, by_current: bool) -> Point:
        level = self.solver.level
        return Point(level(self.terminal, GROUNDED), level(self.terminal, OPEN), by_current, self.bounds.is_over())

    def _at_bound(self) -> bool:
        reach = 1 + 1e-9
        return (
            abs(self.here.voltage) * reach > self.bounds.voltage or abs(self.here.current) * reach > self.bounds.current
        )

    def _drive(self, by_current: bool, step: float) -> None:
        self.by_current, self.step, self.last_step = by_current, step, 0.0
        self.scale = 1e-3 * abs(self.here.current) + TINY_CURRENT if by_current else 0.0
        self.position = self.solver.start_stepping(self.terminal, self.scale)

    def _switch(self) -> None:
        """Drives the other quantity, onward the way that it was going."""
        if self.by_current:
            change = (self.here.voltage - self.before.voltage) / self.thermal
            self._drive(False, math.copysign(max(abs(change), 0.1), change))
        else:
            self._drive(True, math.copysign(0.3, self.here.current - self.before.current or self.step))

    def _jump(self) -> bool:
        """Relaxes to a higher current, as a real device does when one column takes the current from the others."""
        solver, start, self.jumps = self.solver, self.solver.snapshot(), self.jumps - 1
        current = math.copysign(min(JUMP * abs(self.here.current), self.bounds.current), self.here.current)
        loads = with_load(solver.loads, self.terminal, Load(current, is_current=True))
        landed = self.jumps >= 0 and relax_to(solver, self.terminal, loads)
        if landed and abs(self._present(True).voltage) < self.bounds.voltage:
            self.before, self.here = self.here, self._present(True)
            self._drive(True, math.copysign(0.3, current))
            return True
        solver.restore(start)
        return False

    def _log_slope(self) -> float:
        rise = _log_ratio(self.here.current, self.before.current)
        run = (self.here.voltage - self.before.voltage) / (abs(self.here.voltage) + self.thermal)
        return 0.0 if math.isnan(rise) else rise / run if run else math.inf

    def _advance(self) -> bool:
        """Tries one step, and sets the length of the next."""
        solver, start = self.solver, self.solver.snapshot()
        bound = math.asinh(self.bounds.current / self.scale) if self.by_current else self.bounds.voltage / self.thermal
        position = max(-bound, min(bound, self.position + self.step))
        step, iterations = position - self.position, solver.iterations
        if not solver.step(position):
            self.step = 0.3 * step
            return False
        point = self._present(self.by_current)
        ratio = self._length_ratio(point, step)
        if ratio > 1 and abs(step) > 2 * LEAST_STEP:
            solver.restore(start)
            self._drive(self.by_current, step * max(0.1, 0.5 / ratio))
            return False
        overshot_current = not self.by_current and abs(point.current) > self.bounds.current * (1 + 1e-9)
        if overshot_current or abs(point.voltage) > self.bounds.voltage * (1 + 1e-9):
            point = self._land(point, overshot_current)
        self.before, self.here, self.position, self.last_step = self.here, point, position, step
        growth = min(2.0, 2 ** ((8 - (solver.iterations - iterations)) / 3), 0.5 / (ratio + 1e-9))
        most = MOST_CURRENT_STEP if self.by_current else 2 + MOST_VOLTAGE_SHARE * abs(position)
        self.step = math.copysign(min(most, max(abs(step) * growth, LEAST_STEP)), step)
        return True

    def _length_ratio(self, point: Point, step: float) -> float:
        """This step's length over what the curve's shape allows. Above 1, the step is redone shorter."""
        if point.is_over and abs(point.voltage - self.here.voltage) > END_SHARE * abs(point.voltage) + self.thermal:
            return 1.5
        if not self.by_current:
            jump = _log_ratio(point.current, self.here.current)
            return 0.0 if math.isnan(jump) or abs(step) < 1.5 else abs(jump) / MOST_CURRENT_JUMP
        expected = (self.here.voltage - self.before.voltage) * step / self.last_step if self.last_step else 0.0
        miss = abs(point.voltage - self.here.voltage - expected) / (abs(self.here.voltage) + 10 * self.thermal)
        return math.sqrt(miss / (4 * self.bend if self.last_step else 0.1))

    def _land(self, beyond: Point, on_current: bool) -> Point:
        """Comes back to the bound that a step of the other quantity went past."""
        bound, passed = (self.bounds.current, beyond.current) if on_current else (self.bounds.voltage, beyond.voltage)
        load = Load(math.copysign(bound, passed), is_current=on_current)
        if not self.solver.go_straight(with_load(self.solver.loads, self.terminal, load)):
            raise self.solver.failure()
        return self._present(on_current)


def _log_ratio(current: float, earlier: float) -> float:
    """ln(current / earlier), or NaN if the two differ in sign."""
    same_sign = (current > 0 and earlier > 0) or (current < 0 and earlier < 0)
    return math.log(abs(current)) - math.log(abs(earlier)) if same_sign else math.nan
