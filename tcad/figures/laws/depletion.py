"""The depletion law of a junction's capacitance, C = cj0 (1 - V / vj)^-m."""

from __future__ import annotations

import math

import numpy as np

from tcad.figures.arrays import diff, indices
from tcad.figures.interpolation import Spline, quadrature
from tcad.figures.record import two_point_sensitivity
from tcad.figures.sheet import Sheet
from tcad.results.model import Array
from tcad.roots import least_between

_POTENTIALS = (0.01, 30.0)  # V: the range in which vj is looked for
_MOST_MISFIT = 0.05  # in ln C, at any point
_WIDEST_STEP = 0.45  # in ln(1 - V / 1 V)


def resolve_reverse_bias(v: Array, sheet: Sheet) -> None:
    if sheet.wants.listening:
        reach = -np.log1p(-np.minimum(v, 0))
        sheet.wants.split(reach, diff(reach) / _WIDEST_STEP, lambda reach: -math.expm1(-reach))
        sheet.wants.at([0.0], 1e-9)


def depletion_law(v: Array, c: Array, sheet: Sheet) -> None:
    """Fit the law to the reverse-biased part of a curve in rising V."""
    sheet.stop_if_draft()
    reverse = sheet.choose("reverse", indices(v <= 1e-9))
    sheet.require(len(reverse), "no point is at zero or reverse bias")
    # Near breakdown the multiplied current distorts the capacitance, so keep only the part that still falls.
    spoilt = indices(diff(c[reverse]) < -1e-6 * c[reverse][1:])
    reverse = sheet.choose("depleting", reverse[spoilt[-1] + 1 if len(spoilt) else 0 :])
    log_cj0 = None
    if sheet.choose("spans zero", v[-1] >= -1e-9):
        near = slice(reverse[0], reverse[-1] + 2)
        log_cj0 = Spline(v[near], np.log(c[near]))(0.0)
        sheet.put("cj0", np.exp(log_cj0))
    sheet.applies(len(v) > 1, "there is one bias point")
    sheet.require(len(reverse) >= 3, "fewer than three points are at zero or reverse bias")
    v, log_c = v[reverse], np.log(c[reverse])
    sheet.require(log_c[-1] - log_c[0] > 0.01, "the capacitance hardly changes with the voltage")
    reach = -np.log1p(-v)
    curve = Spline(reach, log_c)

    def fit(low: float, high: float) -> tuple[float, float, float]:
        """(ln cj0, vj, m). For a given vj the law is a straight line in logarithms: find the vj that fits best."""
        nodes, weights = quadrature(low, high)
        reverse_bias, y = np.expm1(-nodes)[:, None], np.array([curve(node) for node in nodes.tolist()])
        y_anchor = weights.dot(y) if log_cj0 is None else log_cj0
        rise = y - y_anchor
        weighted_rise = weights * rise

        def lines(log_vj: Array) -> tuple[Array, Array | float, Array]:
            """For each trial: the slope, the x at `y_anchor`, and the misfit."""
            x, x_anchor = np.log1p(reverse_bias / np.exp(log_vj)), 0.0
            if log_cj0 is None:
                x_anchor = weights.dot(x)
                x -= x_anchor
            slopes = weighted_rise.dot(x) / weights.dot(x * x)
            misses = rise[:, None] - slopes * x
            return slopes, x_anchor, weights.dot(misses * misses)

        best = least_between(lambda trials: lines(trials)[2], *map(math.log, _POTENTIALS))
        slope, x_anchor, _ = lines(np.array([best]))
        return (y_anchor - slope * x_anchor)[0], math.exp(best), -slope[0]

    intercept, vj, m = fit(reach[0], reach[-1])
    misfit = np.abs(intercept - m * np.log1p(-v / vj) - log_c).max()
    sheet.require(
        1.01 * _POTENTIALS[0] < vj < _POTENTIALS[1] / 1.01 and misfit < _MOST_MISFIT,
        "no law cj0 (1 - V / vj)^-m fits this curve: the doping changes too much across the depletion layer",
    )
    middle = (reach[0] + reach[-1]) / 2
    halves = np.array([] if sheet.is_check else [fit(reach[0], middle), fit(middle, reach[-1])]).reshape(-1, 3)
    if log_cj0 is None:
        sheet.put("cj0", np.exp(intercept), others=np.exp(halves[:, 0]), span=(v[0], v[-1]))
    lever = 1 / (log_c[-1] - log_c[0])  # m is a slope, and vj the difference between two slopes
    sheet.put("vj", vj, 0.0, halves[:, 1], (v[0], v[-1]), two_point_sensitivity(2 * lever))
    sheet.put("m", m, 0.1, halves[:, 2], sensitivity=two_point_sensitivity(lever))
