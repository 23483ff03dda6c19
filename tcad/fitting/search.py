"""The search itself: SciPy's optimisers, in rounds that each start from fresh automatic meshes."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from contextlib import suppress

import numpy as np
import scipy  # it loads `optimize` on first use, which a sensitivity need not wait for

from tcad.fitting.misfit import Loss, Misfit
from tcad.fitting.solving.model import Model
from tcad.results.model import Array

_ROUNDS, _AIMING_ROUNDS = 6, 4
_STEPS_A_ROUND = 40
_FIRST_RADIUS = 0.3  # of each parameter's range
_SETTLED = 0.01  # a round that gains less than this share of the cost is the last
_MET = 5e-4  # the largest residual of a design that is done
_ANCHOR = 0.01  # the residual of crossing a whole range: it keeps in place what the data do not move
_ON_BOUND = 2e-3
_DATA_ALLOWANCE = 1.1  # of the best fit's cost: how much of it the aim may spend
_MOST_LOST = 0.05  # share of the points that may fail on a fresh mesh
_FAILED = 1e3


class _Done(Exception):
    """Every target is met."""


class Search:
    """`shares` and `values` are at all times the best so far."""

    def __init__(self, model: Model, misfit: Misfit, shares: Array, values: Array, tell: Callable[[], None]) -> None:
        self.model, self.misfit, self.shares, self.values, self.tell = model, misfit, shares, values, tell
        self.start, self.settled = shares, True
        self._checked = shares, values  # the latest on automatic meshes

    def meet_data_and_targets(self, first: bool = True) -> None:
        for index in range(_ROUNDS):
            is_first = first and index == 0
            residuals = self.misfit.residuals(self.values)
            if not self.misfit.points and np.nanmax(abs(residuals)) <= 3 * _MET:
                return
            loss = self.misfit.loss(residuals, is_first)
            before, after = self._least_squares(loss, 1e-2 if is_first else 2e-3)
            self._remesh()
            is_exact = before < 1e-6 * (loss.weights[: self.misfit.points] ** 2).sum()
            if not is_first and (after > (1 - _SETTLED) * before or is_exact):
                return
        self.settled = not self.misfit.points

    def _remesh(self) -> None:
        """Go on from values as the deck will hold them. One that is all but on its bound is put there."""
        pairs = zip(self.model.parameters, self.shares, strict=True)
        rounded = np.clip([each.share(float(f"{each.value(share):.6g}")) for each, share in pairs], 0, 1)
        near = [
            min(_ON_BOUND, each.step(share) / 2) for each, share in zip(self.model.parameters, rounded, strict=True)
        ]
        shares = np.where(np.minimum(rounded, 1 - rounded) < near, np.round(rounded), rounded)
        # A figure that a kept mesh still showed may be gone on a fresh one. Then go back toward where it was.
        last, known = self._checked
        for trial in (shares, rounded, *(last + share * (rounded - last) for share in (0.9, 0.7, 0.4)), last):
            values = self.model.remesh(trial)
            lost = np.isnan(values) & np.isfinite(known)
            if not (lost & self.misfit.is_goal).any() and lost.mean() < _MOST_LOST:
                break
        self.shares, self.values = self._checked = trial, values

    def _least_squares(self, loss: Loss, tolerance: float) -> tuple[float, float]:
        """The cost before and after."""
        model, misfit, used = self.model, self.misfit, loss.weights > 0
        loss = loss.extended(len(self.start), _ANCHOR * misfit.weights[: misfit.points].max(initial=0.0))
        before = cost = loss.cost(np.append(np.nan_to_num(misfit.residuals(self.values)), self.shares - self.start))
        # SciPy's steps crawl away from a bound, and the size of its first is set by a start at zero.
        origin = np.clip(self.shares, _ON_BOUND, 1 - _ON_BOUND)
        if np.isnan(model.values(origin)[used]).any():
            origin = self.shares
            used &= np.isfinite(model.values(origin))  # on this mesh; the next round tries them again

        def residuals(offsets: Array) -> Array:
            nonlocal cost
            values = model.values(origin + offsets)
            found = np.where(used, misfit.residuals(values), 0.0)  # a NaN makes SciPy take a shorter step
            anchored = np.append(found, origin + offsets - self.start)
            if loss.cost(anchored) < cost:
                cost, self.shares, self.values = loss.cost(anchored), origin + offsets, values
            self.tell()
            if not misfit.points and abs(found).max() <= _MET:
                raise _Done
            if np.isnan(found).any() and not offsets.any():
                raise _Done
            return anchored

        def slopes(offsets: Array) -> Array:
            is_free = (
                misfit.is_goal & (misfit.residuals(model.values(origin + offsets)) == 0) & (misfit.low < misfit.high)
            )
            rows = np.where((used & ~is_free)[:, None], model.slopes(origin + offsets, misfit.level), 0.0)
            return np.vstack([rows, np.eye(len(offsets))])

        with suppress(_Done), np.errstate(invalid="ignore", divide="ignore"):
            scipy.optimize.least_squares(
                residuals,
                np.zeros(len(origin)),
                slopes,
                (np.minimum(-origin, -1e-9), np.maximum(1 - origin, 1e-9)),
                x_scale=_FIRST_RADIUS,
                loss=loss,
                ftol=tolerance,
                xtol=1e-4,
                gtol=1e-12,
                max_nfev=_STEPS_A_ROUND,
            )
        return before, cost

    def pursue(self, aim: int, sign: int) -> None:
        """Raise (`sign` 1) or lower the value at `aim`, within the targets and close to the best fit of the data."""
        residuals = self.misfit.residuals(self.values)
        loss = self.misfit.loss(residuals, False)
        loss = Loss(np.where(self.misfit.is_goal, 0.0, loss.weights), loss.widths, loss.forgiving)
        allowed = _DATA_ALLOWANCE * loss.cost(np.nan_to_num(residuals)) + 1e-5 * (loss.weights**2).sum()
        for _ in range(_AIMING_ROUNDS):
            before = self.misfit.level(self.values)[aim]
            self._constrained(aim, sign, loss, allowed)
            self._remesh()
            if abs(self.misfit.level(self.values)[aim] - before) < 3e-3:
                break
        if not self.misfit.goals_met(self.values):
            self.meet_data_and_targets(first=False)

    def _constrained(self, aim: int, sign: int, loss: Loss, allowed: float) -> None:
        model, misfit = self.model, self.misfit
        needed, known = misfit.is_goal | (loss.weights > 0), dict[bytes, Array]()
        # An exact target gets a narrow band, so that all constraints are of one kind.
        low, high = misfit.low - _MET, misfit.high + _MET
        lower, upper = misfit.is_goal & np.isfinite(low), misfit.is_goal & np.isfinite(high)
        best = -math.inf

        def margins(shares: Array) -> Array:
            """The aim, negated, and then what must not be negative."""
            nonlocal best
            values = model.values(np.clip(shares, 0, 1))
            levels, cost = misfit.level(values), loss.cost(np.nan_to_num(misfit.residuals(values)))
            spare = 1 - cost / allowed if allowed else 1.0
            found = np.concatenate([[-sign * levels[aim]], (levels - low)[lower], (high - levels)[upper], [spare / 10]])
            if np.isnan(levels[needed]).any():
                return np.append(_FAILED, -np.ones(len(found) - 1))
            if found[1:].min() > -2 * _MET and -found[0] > best:
                best, self.shares, self.values = -found[0], np.clip(shares, 0, 1), values
            self.tell()
            return found

        def slopes(shares: Array) -> Array:
            if (key := shares.tobytes()) not in known:
                residuals = np.nan_to_num(misfit.residuals(model.values(np.clip(shares, 0, 1))))
                rows = model.slopes(np.clip(shares, 0, 1), misfit.level)
                spare = -2 * (loss(residuals**2)[1] * residuals) @ rows / (allowed or 1.0)
                known[key] = np.vstack([-sign * rows[aim], rows[lower], -rows[upper], spare / 10])
            return known[key]

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            scipy.optimize.minimize(
                lambda shares: _FIRST_RADIUS**2 * margins(shares)[0],
                self.shares,
                jac=lambda shares: _FIRST_RADIUS**2 * slopes(shares)[0],
                method="SLSQP",
                bounds=[(0, 1)] * len(self.shares),
                constraints={"type": "ineq", "fun": lambda x: margins(x)[1:], "jac": lambda x: slopes(x)[1:]},
                options={"maxiter": _STEPS_A_ROUND // 2, "ftol": 5e-5},
            )
