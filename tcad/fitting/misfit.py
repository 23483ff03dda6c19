"""The residuals between simulated and measured values, and their loss function."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tcad.fitting.measured.curves import DataCurve
from tcad.results.model import Array

_SMALLEST_RATIO = 1e-6  # of the measured value: below this, a simulated value is compared linearly
_VOLT = 0.026  # V: the difference that counts like a factor of e in a current. It grows above 1 V
_FIRST_WIDTH, _LEAST_WIDTH, _MOST_WIDTH = 0.1, 0.05, 0.5
_WIDTH_PER_MEDIAN = 4 * 1.48  # four standard deviations of normal errors, from their median size


@dataclass(frozen=True, eq=False)
class Loss:
    """A robust loss, quadratic up to each residual's width. Beyond that it is soft L1 or an arctangent."""

    weights: Array
    widths: Array
    is_arctangent: Array

    def __call__(self, squares: Array) -> Array:
        """The loss in SciPy's form. Its second derivative is left at 0, which gives reweighted least squares."""
        z = squares / self.widths**2
        cost = np.where(self.is_arctangent, np.arctan(z), 2 * (np.sqrt(1 + z) - 1)) * self.widths**2
        slope = np.where(self.is_arctangent, 1 / (1 + z**2), 1 / np.sqrt(1 + z))
        return np.array([cost, slope, np.zeros_like(z)]) * self.weights**2

    def extended(self, count: int, weight: float) -> Loss:
        """This loss with `count` more residuals at its end, whose loss is quadratic."""
        weights, widths = np.append(self.weights, [weight] * count), np.append(self.widths, [10.0] * count)
        return Loss(weights, widths, np.append(self.is_arctangent, [False] * count))

    def cost(self, residuals: Array) -> float:
        return float(self(residuals**2)[0].sum())


class Misfit:
    """The residuals of all the curves' datasets, as one vector. Any values after the measured points are ignored."""

    def __init__(self, curves: Sequence[DataCurve]) -> None:
        self.curves = curves
        self.measured = measured = np.concatenate([np.zeros(0), *(curve.flat for curve in curves)])
        self.points = len(measured)
        self._is_voltage, self.weights = np.zeros(self.points, bool), np.zeros(self.points)
        for curve, name, span in self.datasets():
            self._is_voltage[span], self.weights[span] = name[0] == "v", curve.weight
        sizes = abs(measured)
        self._scales = np.where(self._is_voltage, _VOLT + np.maximum(sizes - 1, 0) / 2, _SMALLEST_RATIO * sizes)
        self.levels = self.level(measured)

    def datasets(self) -> Iterator[tuple[DataCurve, str, slice]]:
        start = 0
        for curve in self.curves:
            for name, values in curve.measured.items():
                yield curve, name, slice(start, start + len(values))
                start += len(values)

    def level(self, values: Array) -> Array:
        """Values on the scale of comparison: linear for a voltage, and otherwise arcsinh, a logarithm that passes 0."""
        scaled = values[: self.points] / self._scales
        return np.where(self._is_voltage, scaled, np.arcsinh(scaled))

    def residuals(self, values: Array) -> Array:
        """The simulated levels minus the measured levels; NaN for a point that is left out."""
        return self.level(values) - self.levels

    def loss(self, residuals: Array, first: bool) -> Loss:
        """A soft L1 loss in the first round, and then an arctangent loss that ignores each dataset's outliers."""
        widths = np.full(self.points, _FIRST_WIDTH)
        for _, _, span in () if first else self.datasets():
            sizes = abs(residuals[span][np.isfinite(residuals[span])])
            scatter = _WIDTH_PER_MEDIAN * np.median(sizes) if len(sizes) else 0.0
            widths[span] = np.clip(scatter, _LEAST_WIDTH, _MOST_WIDTH)
        return Loss(np.where(np.isfinite(residuals), self.weights, 0.0), widths, np.full(self.points, not first))


def deviations(name: str, simulated: Array, measured: Array) -> Array:
    """The reported misfits: ln(simulated / measured), NaN for opposite signs; for a voltage, the difference in V."""
    if name[0] == "v":
        return np.asarray(simulated - measured)
    ratios = simulated / measured
    return np.asarray(np.log(np.where(ratios > 0, ratios, np.nan)))
