"""How far simulated numbers are from the measured ones and from the targets, and what that costs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tcad.fitting.goals import Goal
from tcad.fitting.measured.curves import Curve
from tcad.results.model import Array

_SMALLEST_RATIO = 1e-6  # down to which a simulated value is compared by its logarithm
_VOLT = 0.026  # V, that count as much as a factor e in a current; more above 1 V
_MARGIN = 0.003  # by which the fit aims inside a target's limit
_GOAL_WEIGHT = 20.0  # against all the data together
_FIRST_WIDTH, _LEAST_WIDTH, _MOST_WIDTH = 0.1, 0.05, 0.5
_DEVIATIONS_A_MEDIAN = 4 * 1.48  # four standard deviations of normal errors, from their median size


@dataclass(frozen=True, eq=False)
class Loss:
    """Quadratic up to each residual's `width`. Beyond it the pull is constant or, where `forgiving`, it fades."""

    weights: Array
    widths: Array
    forgiving: Array

    def __call__(self, squares: Array) -> Array:
        """As SciPy takes it. With no second derivative, its steps are those of reweighted least squares."""
        z = squares / self.widths**2
        cost = np.where(self.forgiving, np.arctan(z), 2 * (np.sqrt(1 + z) - 1)) * self.widths**2
        slope = np.where(self.forgiving, 1 / (1 + z**2), 1 / np.sqrt(1 + z))
        return np.array([cost, slope, np.zeros_like(z)]) * self.weights**2

    def extended(self, count: int, weight: float) -> Loss:
        """With more residuals at its end, which count by their squares."""
        weights, widths = np.append(self.weights, [weight] * count), np.append(self.widths, [10.0] * count)
        return Loss(weights, widths, np.append(self.forgiving, [False] * count))

    def cost(self, residuals: Array) -> float:
        return float(self(residuals**2)[0].sum())


class Misfit:
    """Its vectors hold the curves' datasets, and then the figures that the goals are about."""

    def __init__(self, curves: Sequence[Curve], goals: Sequence[Goal]) -> None:
        self.curves, self.goals = curves, goals
        self.measured = np.concatenate([np.zeros(0), *(curve.flat for curve in curves)])
        self.points = len(self.measured)
        self.is_voltage = np.zeros(self.points + len(goals), bool)
        self.weights = np.zeros(len(self.is_voltage))
        for curve, name, span in self.datasets():
            self.is_voltage[span], self.weights[span] = name[0] == "v", curve.weight
        self.weights[self.points :] = _GOAL_WEIGHT * max(float(np.linalg.norm(self.weights)), 1.0)
        self.is_goal = np.arange(len(self.weights)) >= self.points
        sizes = np.append(abs(self.measured), [goal.size for goal in goals])
        ratios = np.where(self.is_goal, 1e-3, _SMALLEST_RATIO)
        self._scales = np.where(self.is_voltage, _VOLT + np.maximum(sizes - 1, 0) / 2, ratios * sizes)
        low = self.level(np.append(self.measured, [goal.low for goal in goals]))
        high = self.level(np.append(self.measured, [goal.high for goal in goals]))
        margin = np.minimum((high - low) / 2, _MARGIN)
        self.low, self.high = low + margin, high - margin

    def datasets(self) -> Iterator[tuple[Curve, str, slice]]:
        start = 0
        for curve in self.curves:
            for name, values in curve.measured.items():
                yield curve, name, slice(start, start + len(values))
                start += len(values)

    def level(self, values: Array) -> Array:
        """What is compared: a voltage itself, and otherwise a logarithm that goes smoothly through zero."""
        return np.where(self.is_voltage, values / self._scales, np.arcsinh(values / self._scales))

    def residuals(self, values: Array) -> Array:
        """NaN for a point that is left out, and zero for a figure within its limits."""
        levels = self.level(values)
        return np.asarray(levels - np.clip(levels, self.low, self.high))

    def loss(self, residuals: Array, first: bool) -> Loss:
        """At first every point pulls. Once near the data, those far outside their dataset's scatter let go."""
        widths = np.where(self.is_goal, _MARGIN, _FIRST_WIDTH)
        for _, _, span in () if first else self.datasets():
            sizes = abs(residuals[span][np.isfinite(residuals[span])])
            scatter = _DEVIATIONS_A_MEDIAN * np.median(sizes) if len(sizes) else 0.0
            widths[span] = np.clip(scatter, _LEAST_WIDTH, _MOST_WIDTH)
        return Loss(np.where(np.isfinite(residuals), self.weights, 0.0), widths, ~self.is_goal & (not first))

    def goals_met(self, values: Array) -> bool:
        return all(goal.is_met(value) for goal, value in zip(self.goals, values[self.points :], strict=True))


def deviations(name: str, simulated: Array, measured: Array) -> Array:
    """What is reported: ln(simulated / measured), NaN for opposite signs; for a voltage, the difference in V."""
    if name[0] == "v":
        return np.asarray(simulated - measured)
    ratios = simulated / measured
    return np.asarray(np.log(np.where(ratios > 0, ratios, np.nan)))
