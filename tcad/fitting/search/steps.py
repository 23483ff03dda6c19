"""Trust-region steps toward limits and targets. SciPy minimises the cost of the linearised figures in each region.

The costs have kinks at the limits. Only the figures are linearised, so each step takes those kinks into account.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import scipy

from tcad.fitting.search.costs import Cost, Costs
from tcad.fitting.solving.model import Candidate, Model
from tcad.results.model import Array

FIRST_RADIUS = 0.3  # of each parameter's range
_MOST_STEPS = 30
_POOR, _GOOD = 0.25, 0.7  # actual over predicted gain: the trust region shrinks below _POOR, and grows above _GOOD
_STEP_PENALTY = 0.01  # the cost of crossing a whole range, so that of equally good steps the shortest is taken


def best_step(
    cost: Cost, levels: Array, jacobian: Array, shares: Array, radius: float, home: Array | None = None
) -> tuple[Array, float]:
    """The step in the shares, and its predicted cost. Among equally good steps, the one that ends nearest to `home`."""
    offset = np.zeros(len(shares)) if home is None else shares - home

    def predicted(unit_step: Array) -> tuple[float, Array]:
        step = radius * unit_step
        value, gradient = cost(levels + jacobian @ step)
        away = offset + step
        return value + _STEP_PENALTY * float(away @ away), radius * (gradient @ jacobian + 2 * _STEP_PENALTY * away)

    within = {"type": "ineq", "fun": lambda x: 1 - x @ x, "jac": lambda x: -2 * x}
    found = scipy.optimize.minimize(
        predicted,
        np.zeros(len(shares)),
        jac=True,
        method="SLSQP",
        bounds=scipy.optimize.Bounds(np.maximum(-shares / radius, -1), np.minimum((1 - shares) / radius, 1)),
        constraints=within,
        options={"maxiter": 200, "ftol": 1e-9},
    )
    step = np.clip(radius * found.x, -shares, 1 - shares)
    return step, cost(levels + jacobian @ step)[0]


class Descent:
    """A trust-region descent. `record` is called with every trial; `blocked` keeps the trials that lost a value."""

    def __init__(self, model: Model, costs: Costs, record: Callable[[Candidate], None]) -> None:
        self.model, self.costs, self.level, self.record = model, costs, costs.level, record
        self.blocked: list[Candidate] = []
        self._jacobian: tuple[Candidate, Array] | None = None
        self._wide_jacobian: tuple[Candidate, Array] | None = None

    def jacobian(self, point: Candidate) -> Array:
        """The cached Jacobian. A lower bound is noisy (it is where a trace ended), so its row comes from long steps."""
        if self._jacobian is None or self._jacobian[0] is not point:
            self._jacobian = point, self.model.jacobian(point, self.level)
            if rows := self.costs.close_bounds(point):
                if (
                    self._wide_jacobian is None
                    or abs(self._wide_jacobian[0].shares - point.shares).max() > FIRST_RADIUS
                ):
                    self._wide_jacobian = point, self.model.wide_jacobian(point, self.level)
                self._jacobian[1][rows] = self._wide_jacobian[1][rows]
        return self._jacobian[1]

    def run(
        self,
        point: Candidate,
        cost: Cost,
        least_gain: Callable[[float], float],
        is_done: Callable[[Candidate], bool],
        home: Array | None = None,
    ) -> Candidate:
        """Descend until a step's predicted gain is below `least_gain` of the present cost, or `is_done`."""
        radius = FIRST_RADIUS
        for _ in range(_MOST_STEPS):
            if is_done(point) or point.refusal:
                break
            levels = self.level(point.values)
            present = cost(levels)[0]
            step, predicted = best_step(cost, levels, self.jacobian(point), point.shares, radius, home)
            if present - predicted < least_gain(present):
                break
            trial, reached = self._try(point, step, cost)
            if present - reached < _GOOD * (present - predicted) and not is_done(trial):
                trial, reached = self._corrected(point, trial, reached, cost, radius)
            success, length = (present - reached) / (present - predicted), float(np.linalg.norm(step))
            radius = length / 2.5 if success < _POOR else max(radius, 2 * length) if success > _GOOD else radius
            point = trial if success > 0 or is_done(trial) else point
        return point

    def _corrected(
        self, point: Candidate, trial: Candidate, reached: float, cost: Cost, radius: float
    ) -> tuple[Candidate, float]:
        """A second-order correction: the step is chosen again, with the curvature that the trial showed added in."""
        jacobian, levels = self.jacobian(point), self.level(point.values)
        shifted = self.level(trial.values) - jacobian @ (trial.shares - point.shares)
        if (np.isnan(shifted) != np.isnan(levels)).any():
            return trial, reached
        step, predicted = best_step(cost, shifted, jacobian, point.shares, radius)
        if predicted >= min(reached, cost(levels)[0]):
            return trial, reached
        return min((trial, reached), self._try(point, step, cost), key=lambda pair: pair[1])

    def _try(self, point: Candidate, step: Array, cost: Cost) -> tuple[Candidate, float]:
        trial = self.model.fresh(point.shares + step)
        self.record(trial)
        if (np.isnan(trial.values) & np.isfinite(point.values)).any():
            self.blocked.append(trial)
        return trial, cost(self.level(trial.values))[0]
