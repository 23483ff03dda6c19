"""The cost functions that the stages of the search minimise.

A cost is a function of the *levels*, which are the logarithms of the data's points and then of the goals' figures. It
returns its value and its gradient. Missing a limit by a factor of e costs 1.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from tcad.fitting.goals import Goal
from tcad.fitting.misfit import Loss, Misfit
from tcad.fitting.solving.model import Candidate
from tcad.results.model import Array

Cost = Callable[[Array], tuple[float, Array]]

LEAST_MARGIN = 0.003  # the search always aims this far inside a limit
WIDE_MARGIN = 0.1  # the margin that a design with only limits aims for; half of it is accepted
_LINEAR_BELOW = 1e-3  # of a goal's size: below this, its level is linear and not logarithmic
_WITHHELD = 10.0  # the cost of a figure that is withheld, which is more than almost any miss
_LOST_POINT = 1.0  # the residual of a measured point that has no simulated value
_TYPICAL_WIDTH = 0.1  # the cost of a distance from a typical value is quadratic up to this


def total(*terms: tuple[float, Cost]) -> Cost:
    """The sum of some costs, each times its weight."""

    def cost(levels: Array) -> tuple[float, Array]:
        value, gradient = 0.0, np.zeros(len(levels))
        for weight, term in terms:
            own_value, own_gradient = term(levels)
            value, gradient = value + weight * own_value, gradient + weight * own_gradient
        return value, gradient

    return cost


def _huber(excess: Array, width: float) -> tuple[Array, Array]:
    """The Huber loss of each excess, and its derivative."""
    slope = np.clip(excess / width, -1, 1)
    return slope * (excess - slope * width / 2), slope


class Costs:
    def __init__(self, misfit: Misfit, goals: Sequence[Goal], usual: Array) -> None:
        """`usual` has a value of each goal's figure, which sets the scale of a goal that states no limit."""
        self.misfit, self.goals, self.points = misfit, goals, misfit.points
        stated = ([abs(each) for each in (*goal.limits, goal.typical) if each] for goal in goals)
        sizes = [min(own, default=abs(np.nan_to_num(value)) or 1.0) for own, value in zip(stated, usual, strict=True)]
        self._scales = _LINEAR_BELOW * np.array(sizes)
        self.low = self._goal_levels([goal.low for goal in goals])
        self.high = self._goal_levels([goal.high for goal in goals])
        self._typical = self._goal_levels([goal.typical for goal in goals])
        self._directions = np.array([goal.direction for goal in goals], float)
        self._is_required = np.array([goal.is_required for goal in goals], bool)

    def level(self, values: Array) -> Array:
        return np.append(self.misfit.level(values), self._goal_levels(values[self.points :]))

    def missed(self, values: Array) -> list[int]:
        """The indices of the goals that are not met."""
        return [index for index, goal in enumerate(self.goals) if not goal.is_met(values[self.points + index])]

    def close_bounds(self, point: Candidate) -> list[int]:
        """The rows in which a lower bound stands for a withheld figure, and is not well clear of its limit."""
        is_close = self.level(point.values)[self.points :] < self.low + 2 * WIDE_MARGIN
        figures = point.answers[-1].figures
        return [self.points + k for k, found in enumerate(figures) if found.value is None and is_close[k]]

    def limits(self, levels: Array) -> tuple[float, Array]:
        """The sum of the misses. Unlike a sum of squares, it gives up few limits if not all can be met."""
        costs, slopes = _huber(self._outside(levels, LEAST_MARGIN), LEAST_MARGIN / 2)
        return self._of_goals(costs, slopes, self._is_required * _WITHHELD)

    def margins(self, levels: Array) -> tuple[float, Array]:
        """The cost of narrow margins. A fourth power weights the narrowest most; its slope is 1 at a limit."""
        lack = self._outside(levels, WIDE_MARGIN) / np.maximum(self._margin(WIDE_MARGIN), LEAST_MARGIN)
        return self._of_goals(self._margin(WIDE_MARGIN) * lack**4 / 4, lack**3, 0.0)

    def has_margins(self, values: Array) -> bool:
        return not (abs(self._outside(self.level(values), WIDE_MARGIN)) > self._margin(WIDE_MARGIN) / 2).any()

    def preferences(self, levels: Array) -> tuple[float, Array]:
        """The distances from the typical values, less the figure to maximize or plus the one to minimize."""
        own, has_typical = levels[self.points :], np.isfinite(self._typical)
        costs, slopes = _huber(np.where(has_typical, own - self._typical, 0.0), _TYPICAL_WIDTH)
        return self._of_goals(costs - self._directions * own, slopes - self._directions, has_typical * _WITHHELD)

    def data(self, loss: Loss) -> Cost:
        """The mean of the points' loss."""
        count = (loss.weights**2).sum() or 1.0

        def cost(levels: Array) -> tuple[float, Array]:
            residuals = levels[: self.points] - self.misfit.levels
            costs, slopes, _ = loss(np.nan_to_num(residuals, nan=_LOST_POINT) ** 2)
            gradient = np.append(2 * slopes * np.nan_to_num(residuals), np.zeros(len(self.goals)))
            return float(costs.sum()) / count, gradient / count

        return cost

    @staticmethod
    def at_most(cost: Cost, allowed: float) -> Cost:
        """A cost for exceeding `allowed`. An excess of 10% costs as much as missing another limit by 1%."""

        def limit(levels: Array) -> tuple[float, Array]:
            value, gradient = cost(levels)
            excess, slope = _huber(np.maximum((value / allowed - 1) / 10 + LEAST_MARGIN, 0), LEAST_MARGIN / 2)
            return float(excess), slope * gradient / allowed / 10

        return limit

    def _goal_levels(self, values: Sequence[float | None] | Array) -> Array:
        return np.asarray(np.arcsinh(np.array(values, float) / self._scales))

    def _margin(self, wanted: float) -> Array:
        return np.minimum((self.high - self.low) / 2, wanted)

    def _outside(self, levels: Array, margin: float) -> Array:
        """How far each figure lies outside its limits, after these are tightened by the margin."""
        own, inset = levels[self.points :], self._margin(margin)
        return np.asarray(own - np.clip(own, self.low + inset, self.high - inset))

    def _of_goals(self, costs: Array, slopes: Array, withheld: Array | float) -> tuple[float, Array]:
        value = np.where(np.isnan(costs), withheld, costs).sum()
        return float(value), np.append(np.zeros(self.points), np.nan_to_num(slopes))
