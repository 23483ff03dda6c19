"""The fit to measurements: SciPy's least squares, in rounds that each start from fresh automatic meshes."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import scipy  # it loads `optimize` on first use, which a sensitivity need not wait for

from tcad.fitting.misfit import Loss, Misfit
from tcad.fitting.parameters import ON_BOUND
from tcad.fitting.search.steps import FIRST_RADIUS
from tcad.fitting.solving.model import Candidate, Model
from tcad.results.model import Array

_ROUNDS, _STEPS_PER_ROUND = 6, 40
_SETTLED = 0.01  # a round that gains less than this share of the cost is the last
_ANCHOR = 0.01  # the residual for crossing a whole range; it holds parameters that the data do not affect
_MOST_LOST = 0.05  # share of the points that may fail on a fresh mesh
_NEAR = 0.05  # of a parameter's range: a shorter step keeps the meshes


class DataSearch:
    """A least-squares search from one start. `record` is called with each improved device."""

    def __init__(self, model: Model, misfit: Misfit, start: Candidate, record: Callable[[Candidate], None]) -> None:
        self.model, self.misfit, self.start, self.record = model, misfit, start, record
        self.best, self.settled = start, False

    def run(self) -> Candidate:
        for index in range(_ROUNDS):
            checked = self.best
            loss = self.misfit.loss(self.misfit.residuals(checked.values), first=index == 0)
            if not loss.weights.any():
                break
            before, after = self._least_squares(loss, 2e-3 if index else 1e-2)
            self.best = self._remeshed(checked)
            if index and (after > (1 - _SETTLED) * before or before < 1e-6 * (loss.weights**2).sum()):
                self.settled = True
                break
        return self.best

    def _remeshed(self, checked: Candidate) -> Candidate:
        """Solve the best point on fresh meshes, with values near a bound put on it. If points fail, step back."""
        found, last = self.best.shares, checked.shares
        near = [min(ON_BOUND, each.step(share) / 2) for each, share in zip(self.model.parameters, found, strict=True)]
        snapped = np.where(np.minimum(found, 1 - found) < near, np.round(found), found)
        for shares in (snapped, found, *(last + part * (found - last) for part in (0.9, 0.7, 0.4))):
            candidate = self.model.fresh(shares)
            lost = np.isnan(candidate.values) & np.isfinite(checked.values)
            if lost[: self.misfit.points].mean() < _MOST_LOST:
                return candidate
        return checked

    def _least_squares(self, loss: Loss, tolerance: float) -> tuple[float, float]:
        """Run one round, and return the cost before and after."""
        model, misfit, used, anchor = self.model, self.misfit, loss.weights > 0, self.start.shares
        loss = loss.extended(len(anchor), _ANCHOR * misfit.weights.max())
        base = latest = self.best  # the search's present point, from which others are solved, and its latest trial
        before = cost = loss.cost(np.append(np.nan_to_num(misfit.residuals(base.values)), base.shares - anchor))

        def solved(shares: Array) -> Candidate:
            nonlocal latest
            if np.array_equal(shares, base.shares):
                latest = base
            elif not np.array_equal(shares, latest.shares):
                latest = model.near(shares, base if abs(shares - base.shares).max() < _NEAR else None)
            return latest

        # SciPy leaves a bound only slowly, so start inside. Offsets from zero let `x_scale` set its first step.
        origin = np.clip(base.shares, ON_BOUND, 1 - ON_BOUND)
        if np.isnan(misfit.residuals(solved(origin).values)[used]).any():
            origin = base.shares

        def residuals(offsets: Array) -> Array:
            nonlocal cost
            candidate = solved(origin + offsets)
            found = np.where(used, misfit.residuals(candidate.values), 0.0)  # a NaN makes SciPy take a shorter step
            anchored = np.append(found, candidate.shares - anchor)
            if loss.cost(anchored) < cost:
                cost, self.best = loss.cost(anchored), candidate
                self.record(candidate)
            return anchored

        def jacobian(offsets: Array) -> Array:
            nonlocal base
            base = solved(origin + offsets)
            return np.vstack([np.where(used[:, None], model.jacobian(base, misfit.level), 0.0), np.eye(len(offsets))])

        with np.errstate(invalid="ignore", divide="ignore"):
            scipy.optimize.least_squares(
                residuals,
                np.zeros(len(origin)),
                jacobian,
                (np.minimum(-origin, -1e-9), np.maximum(1 - origin, 1e-9)),
                x_scale=FIRST_RADIUS,
                loss=loss,
                ftol=tolerance,
                xtol=1e-4,
                gtol=1e-12,
                max_nfev=_STEPS_PER_ROUND,
            )
        return before, cost
