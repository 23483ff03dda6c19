"""The stages of a search: the data, the limits, other starts if these stall, and then margins and preferences."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
import scipy

from tcad.fitting.search.costs import Cost, Costs, total
from tcad.fitting.search.data import DataSearch
from tcad.fitting.search.steps import Descent
from tcad.fitting.solving.model import Candidate, Model
from tcad.results.model import Array

SPREAD_POINTS, _MOST_STARTS, _SEED = 16, 5, 0
_SAME_COST = 0.1  # two searches that end within this share of each other have found the same minimum
_ROUGH_GAIN, _LEAST_GAIN = 0.03, 5e-4  # least gain of a step: relative, for every start; absolute, for the best
_POOR_FIT, _MOST_UNSOLVED = 0.2, 0.1  # of a dataset: the median residual, and the share of its points without a value
_DATA_ALLOWANCE, _LEAST_ALLOWANCE = 1.1, 1e-5  # how far preferences may raise the data's cost: factor and offset
_PREFERENCE_WEIGHTS = (0.2, 0.02)  # relative to the limits; the second is tried if the first breaks a limit


def spread_points(model: Model) -> list[Candidate]:
    """Solve devices at a fixed Sobol sequence of points within the bounds."""
    return model.all_fresh(scipy.stats.qmc.Sobol(len(model.parameters), seed=_SEED).random(SPREAD_POINTS))


class Search:
    """The whole search. `best` is always the device to keep, and `report` is called after each trial."""

    def __init__(
        self, model: Model, costs: Costs, start: Candidate, spread: list[Candidate], report: Callable[[], None]
    ) -> None:
        """`spread` may hold the `spread_points`, if they have been solved already."""
        self.model, self.costs, self.misfit, self.report = model, costs, costs.misfit, report
        self.best, self._spread, self.descent = start, spread, Descent(model, costs, self._record)
        self.starts = 0
        self._data_fits: dict[Candidate, bool] = {}  # each fit to the data alone, and whether it had settled
        self._is_kept: Callable[[Candidate], bool] = lambda each: not costs.missed(each.values)
        every_point = self.misfit.loss(self.misfit.residuals(self.misfit.measured), first=True)
        self._ranked_by = total((1, costs.limits), (1, costs.data(every_point)))

    @property
    def is_data_fit(self) -> bool:
        """Whether the data alone have decided the values."""
        return self.best in self._data_fits

    @property
    def settled(self) -> bool:
        return self._data_fits.get(self.best, True)

    def run(self) -> None:
        goals = self.costs.goals
        self._keep(self._best_of_starts())
        if self.costs.missed(self.best.values):
            self._keep(self._meet_limits(self.best, lambda _: _LEAST_GAIN))
        if self.costs.missed(self.best.values):
            return
        if not self.misfit.points and not any(goal.is_exact or goal.is_objective for goal in goals):
            self._improve(self.costs.margins, self.costs.has_margins)
        if any(goal.is_objective or goal.typical is not None for goal in goals):
            self._improve(self.costs.preferences, lambda _: False)

    def data_cost(self, point: Candidate) -> Cost:
        """The data's cost, with a loss that ignores the outliers at `point`."""
        return self.costs.data(self.misfit.loss(self.misfit.residuals(point.values), first=False))

    def _best_of_starts(self) -> Candidate:
        ends: list[Candidate] = []
        for start in self._starts():
            self.starts += 1
            self._record(start)
            ends.append(self._meet_limits(self._fit_data(start), lambda cost: max(_ROUGH_GAIN * cost, _LEAST_GAIN)))
            if not self._has_stalled(ends[-1]) or self.starts == _MOST_STARTS or self._is_confirmed(start, ends):
                break
        return min(ends or [self.best], key=lambda end: (self._has_stalled(end), self._rank(end)))

    def _is_confirmed(self, start: Candidate, ends: list[Candidate]) -> bool:
        """Whether two searches agree on the best minimum. A miss by less than a factor of e needs a third search."""
        least, *others = sorted(map(self._cost, ends))
        is_enough = start in self._spread and len(ends) >= (2 if least > 1 else 3)
        return is_enough and others[0] - least < _SAME_COST * least

    def _starts(self) -> Iterator[Candidate]:
        """The starts in order: the deck, a rejected step at which a figure was withheld, and the best spread points."""
        if np.isfinite(self.best.values).any():
            yield self.best
        yield from [each for each in self.descent.blocked if not each.refusal][:1]
        self._spread = self._spread or spread_points(self.model)
        yield from sorted((each for each in self._spread if np.isfinite(each.values).any()), key=self._rank)

    def _has_stalled(self, end: Candidate) -> bool:
        misfit = self.misfit
        sizes = np.nan_to_num(abs(misfit.residuals(end.values)), nan=np.inf)
        fitted = (sizes[span][np.isfinite(misfit.levels[span])] for curve, _, span in misfit.datasets() if curve.weight)
        is_poor = any(np.median(each) > _POOR_FIT or np.isinf(each).mean() > _MOST_UNSOLVED for each in fitted)
        return is_poor or bool(self.costs.missed(end.values))

    def _fit_data(self, start: Candidate) -> Candidate:
        if not self.misfit.weights.any():
            return start
        search = DataSearch(self.model, self.misfit, start, self._record)
        end = search.run()
        self._data_fits[end] = search.settled
        return end

    def _meet_limits(self, start: Candidate, least_gain: Callable[[float], float]) -> Candidate:
        def is_done(point: Candidate) -> bool:
            """With data, the search continues to the best fit within the limits."""
            if self.misfit.points:
                return point is start and not self.costs.missed(point.values)
            return self.costs.limits(self.costs.level(point.values))[0] < _LEAST_GAIN

        cost = total((1, self.costs.limits), (1, self.data_cost(start)))
        # Exact targets do not determine every parameter, so prefer the solution that is nearest to the start.
        home = start.shares if any(goal.is_exact for goal in self.costs.goals) else None
        return self.descent.run(start, cost, least_gain, is_done, home)

    def _improve(self, objective: Cost, is_enough: Callable[[Array], bool]) -> None:
        """Lowers a cost as far as the limits allow. `best` only ever moves to a device that meets them."""
        costs, point, data = self.costs, self.best, self.data_cost(self.best)
        allowed = _DATA_ALLOWANCE * data(costs.level(point.values))[0] + _LEAST_ALLOWANCE
        limits = total((1, costs.limits), (1, costs.at_most(data, allowed)))
        self._ranked_by = objective
        self._is_kept = lambda each: not costs.missed(each.values) and data(costs.level(each.values))[0] <= allowed

        def is_done(each: Candidate) -> bool:
            return self._is_kept(each) and is_enough(each.values)

        for weight in _PREFERENCE_WEIGHTS:
            point = self.descent.run(point, total((1 / weight, limits), (1, objective)), lambda _: _LEAST_GAIN, is_done)
            if self._is_kept(point):
                return
        self.descent.run(point, limits, lambda _: _LEAST_GAIN, self._is_kept)

    def _cost(self, point: Candidate) -> float:
        return self._ranked_by(self.costs.level(point.values))[0]

    def _rank(self, point: Candidate) -> tuple[bool, float]:
        return not self._is_kept(point), self._cost(point)

    def _keep(self, end: Candidate) -> None:
        """With data, keep a search's end: a higher-ranked trial may have used old meshes, or fitted outliers."""
        if self.misfit.points:
            self.best = end

    def _record(self, point: Candidate) -> None:
        self.best = min(self.best, point, key=self._rank)
        self.report()
