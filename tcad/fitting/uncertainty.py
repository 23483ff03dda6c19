"""Each parameter's standard error, from the Jacobian at the best fit, and warnings about the points that it misses."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tcad.fitting.misfit import Misfit, deviations
from tcad.fitting.parameters import ON_BOUND, Parameter, nearer_bound
from tcad.fitting.solving.model import Candidate
from tcad.results.model import Array

_LEAST_ERROR = 1e-3  # a simulated value's relative error, which more points do not reduce
_USEFUL_SHARE, _USEFUL_RATIO = 0.25, 1.0  # the largest useful error: as a share of the range, and as a logarithm
_LEAST_EFFECT = 0.01  # the least change of any point's level that counts as an effect
_UNDETERMINED = "is not determined by the data"
_FAR_OFF = 2.0  # widths of the loss
_HIGH_CORRELATION = 0.99


class Uncertainty(NamedTuple):
    error: float | None  # one standard deviation, in the parameter's unit
    remark: str = ""


def on_bound(parameter: Parameter, share: float) -> str:
    is_on_bound = min(share, 1 - share) <= ON_BOUND
    return "sits on its {} bound, {}".format(*nearer_bound(parameter, share)) if is_on_bound else ""


def parameter_errors(
    parameters: Sequence[Parameter], shares: Array, misfit: Misfit, values: Array, jacobian: Array, mesh_error: float
) -> list[Uncertainty]:
    rows = _scaled_jacobian(misfit, values, jacobian, max(mesh_error / 2, _LEAST_ERROR))
    found, effects = [], abs(jacobian[np.isfinite(misfit.levels)]).max(axis=0)
    for each, share, strength, effect in zip(parameters, shares, np.linalg.norm(rows, axis=0), effects, strict=True):
        # An active bound leaves large residuals, which must not be mistaken for a parameter without effect.
        bound = on_bound(each, share)
        is_undetermined = strength * _largest_useful_error(each) < 1 and (
            not bound or effect * _largest_useful_error(each) < _LEAST_EFFECT
        )
        found.append(Uncertainty(None, ", and ".join(filter(None, (_UNDETERMINED if is_undetermined else "", bound)))))
    free = [index for index, each in enumerate(found) if not each.remark]
    rows = rows[:, free]
    # The bounds act as a weak prior, which keeps the inverse finite.
    covariance = np.linalg.inv(rows.T @ rows + np.eye(len(free)))
    errors = np.sqrt(np.diag(covariance))
    correlations = abs(covariance / np.outer(errors, errors)) - np.eye(len(free))
    for position, index in enumerate(free):
        each, slope = parameters[index], parameters[index].slope(shares[index])
        own = correlations[position]
        partners = [parameters[free[other]].path for other in np.argsort(-own)[:2] if own[other] >= 0.9 * own.max() > 0]
        if errors[position] > _largest_useful_error(each):
            found[index] = Uncertainty(None, f"is not determined: it only trades against {' and '.join(partners)}")
        else:
            remark = (
                f"trades against {partners[0]} (correlation {own.max():.3f})" if own.max() > _HIGH_CORRELATION else ""
            )
            found[index] = Uncertainty(float(errors[position] * slope), remark)
    return found


def _largest_useful_error(parameter: Parameter) -> float:
    """The error, as a share of the range, beyond which a parameter counts as not determined."""
    if parameter.is_logarithmic:
        return min(_USEFUL_SHARE, _USEFUL_RATIO / abs(math.log(parameter.high / parameter.low)))
    return _USEFUL_SHARE


def _scaled_jacobian(misfit: Misfit, values: Array, jacobian: Array, least: float) -> Array:
    """The Jacobian of the residuals, divided by each dataset's scatter.

    Residuals that vary smoothly along a curve come from the model and not from noise, so they count as fewer points.
    """
    residuals = misfit.residuals(values)
    loss = misfit.loss(residuals, False)
    weights = np.where(loss.weights > 0, 1 / (1 + (np.nan_to_num(residuals) / loss.widths) ** 4), 0.0)
    freedom = max(1 - jacobian.shape[1] / max(np.count_nonzero(weights), 1), 0.1)
    rows = [np.zeros((0, jacobian.shape[1]))]
    for _, _, span in misfit.datasets():
        if count := np.count_nonzero(used := weights[span] > 0):
            own = (residuals * weights)[span][used]
            square = own @ own / freedom
            autocorrelation = np.clip(own[1:] @ own[:-1] / (own @ own or 1.0), 0, 0.999)
            independent = max(count * (1 - autocorrelation) / (1 + autocorrelation), 1.0)
            rows.append((weights[:, None] * jacobian)[span][used] / math.sqrt(square / independent + count * least**2))
    return np.vstack(rows)


def data_warnings(misfit: Misfit, fitted: Candidate) -> Iterator[str]:
    """Warnings about the points that the fitted device does not follow."""
    residuals = misfit.residuals(fitted.values)
    is_far_off = abs(residuals) > _FAR_OFF * misfit.loss(residuals, False).widths
    answers = {curve.name: answer for curve, answer in zip(misfit.curves, fitted.answers, strict=False)}
    for name, answer in answers.items():
        yield from (f"{name}: {warning}" for warning in answer.warnings)
    for curve, name, span in misfit.datasets():
        wanted, solved = np.isfinite(curve.measured[name]), np.isfinite(fitted.values[span])
        compared = np.isfinite(deviations(name, fitted.values[span], curve.measured[name]))
        failure = "did not converge" if curve.curves_only else "have no simulated value"
        for points, remark in (
            (wanted & ~solved, f"{failure}, and so do not count: {answers[curve.name].fault}"),
            (wanted & solved & ~compared, "have the opposite sign, and are not in the rms."),
            (compared & is_far_off[span], "lie far off, and had little weight in the fit."),
        ):
            if points.any():
                yield f"{curve.name}: of {name}, {curve.where(points)} {remark}"
