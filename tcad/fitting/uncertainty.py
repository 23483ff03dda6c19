"""How well the data determine each parameter, from the slopes at the best fit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tcad.fitting.misfit import Misfit
from tcad.fitting.parameters import Parameter
from tcad.results.model import Array
from tcad.units import with_unit

_LEAST_ERROR = 1e-3  # of a simulated value, which no number of points averages away
_VAGUE_SHARE, _VAGUE_RATIO = 0.25, 1.0  # of the range; as a logarithm
_TIGHTLY = 0.99  # correlated


class Verdict(NamedTuple):
    error: float | None  # one standard deviation, in the parameter's unit
    remark: str = ""


def on_bound(parameter: Parameter, share: float) -> str:
    if 2e-3 < share < 1 - 2e-3:
        return ""
    side, bound = ("lower", parameter.low) if share < 0.5 else ("upper", parameter.high)
    return f"sits on its {side} bound, {with_unit(bound, parameter.dimension)}"


def verdicts(
    parameters: Sequence[Parameter], shares: Array, misfit: Misfit, values: Array, slopes: Array, mesh_error: float
) -> list[Verdict]:
    rows = _scaled_slopes(misfit, values, slopes, max(mesh_error / 2, _LEAST_ERROR))
    found = [
        Verdict(None, "is not determined by the data" if strength * _vague(each) < 1 else on_bound(each, share))
        for each, share, strength in zip(parameters, shares, np.linalg.norm(rows, axis=0), strict=True)
    ]
    free = [index for index, each in enumerate(found) if not each.remark]
    rows = rows[:, free]
    # The bounds are knowledge too, if faint: they keep the inverse finite.
    covariance = np.linalg.inv(rows.T @ rows + np.eye(len(free)))
    errors = np.sqrt(np.diag(covariance))
    correlations = abs(covariance / np.outer(errors, errors)) - np.eye(len(free))
    for position, index in enumerate(free):
        each, slope = parameters[index], parameters[index].slope(shares[index])
        own = correlations[position]
        partners = [parameters[free[other]].path for other in np.argsort(-own)[:2] if own[other] >= 0.9 * own.max() > 0]
        if errors[position] > _vague(each):
            found[index] = Verdict(None, f"is not determined: it only trades against {' and '.join(partners)}")
        else:
            remark = f"trades against {partners[0]} (correlation {own.max():.3f})" if own.max() > _TIGHTLY else ""
            found[index] = Verdict(float(errors[position] * slope), remark)
    return found


def _vague(parameter: Parameter) -> float:
    """The error, as a share of the range, beyond which a value says nothing."""
    if parameter.is_logarithmic:
        return min(_VAGUE_SHARE, _VAGUE_RATIO / abs(math.log(parameter.high / parameter.low)))
    return _VAGUE_SHARE


def _scaled_slopes(misfit: Misfit, values: Array, slopes: Array, least: float) -> Array:
    """The slopes of the data's residuals, each over its dataset's scatter.

    A misfit that runs smoothly along a curve is the model's and no noise, so its points count as fewer.
    """
    residuals = misfit.residuals(values)
    loss = misfit.loss(residuals, False)
    trust = np.where(loss.weights > 0, 1 / (1 + (np.nan_to_num(residuals) / loss.widths) ** 4), 0.0)
    freedom = max(1 - slopes.shape[1] / max(np.count_nonzero(trust[: misfit.points]), 1), 0.1)
    rows = [np.zeros((0, slopes.shape[1]))]
    for _, _, span in misfit.datasets():
        if count := np.count_nonzero(used := trust[span] > 0):
            own = (residuals * trust)[span][used]
            square = own @ own / freedom
            likeness = np.clip(own[1:] @ own[:-1] / (own @ own or 1.0), 0, 0.999)
            independent = max(count * (1 - likeness) / (1 + likeness), 1.0)
            rows.append((trust[:, None] * slopes)[span][used] / math.sqrt(square / independent + count * least**2))
    return np.vstack(rows)
