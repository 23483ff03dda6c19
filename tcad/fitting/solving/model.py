"""The simulated numbers as a function of the parameters' shares, and its slopes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from tcad.deck import Deck
from tcad.fitting.parameters import Parameter, overrides_at
from tcad.fitting.solving.probes import Probe
from tcad.fitting.solving.trials import Answer, Trial, TrialSolver
from tcad.results.model import Array

_WIDE_STEP = 0.1  # of a parameter's range
Level = Callable[[Array], Array]  # from simulated numbers to the scale on which they are compared


@dataclass(frozen=True, eq=False)
class Candidate:
    """A solved device. Its values are NaN where a point fails, a figure is withheld or the device makes no sense."""

    shares: Array
    answers: Sequence[Answer]  # of each probe
    values: Array

    @property
    def refusal(self) -> str | None:
        return next((answer.fault for answer in self.answers if answer.values is None), None)


@dataclass
class Model:
    """Each probe gives `size` numbers, and they follow each other in every vector here."""

    deck: Deck
    parameters: Sequence[Parameter]
    probes: Sequence[Probe]
    solver: TrialSolver
    stuck: list[str] = field(default_factory=list)  # the paths that the latest slopes could not move either way

    def fresh(self, shares: Array) -> Candidate:
        return self.all_fresh([shares])[0]

    def all_fresh(self, places: Iterable[Array]) -> list[Candidate]:
        """On automatic meshes and with the digits that a deck is written with, so as a run of that deck gives them."""
        return self._solve([self._rounded(shares) for shares in places], None)

    def near(self, shares: Array, base: Candidate | None) -> Candidate:
        """On the meshes of `base`, so that the numbers change smoothly; without one, on automatic meshes."""
        return self._solve([shares], base)[0]

    def jacobian(self, base: Candidate, level: Level, central: bool = False) -> Array:
        """d level(values) / d shares. A step that fails, or that would leave the bounds, is taken the other way."""

        def levels_at(places: Iterable[Array]) -> list[Array]:
            return [level(each.values) for each in self._solve(list(places), base, for_slope=True)]

        shares = base.shares
        steps = np.array([each.step(share) for each, share in zip(self.parameters, shares, strict=True)])
        steps = np.where(shares + steps > 1, -steps, steps)
        # The centre is solved in the same way as the steps, so that what is left of Newton's error cancels.
        centre, *moved = levels_at([shares, *(shares + np.diag(steps))])
        slopes = (np.transpose(moved) - centre[:, None]) / steps
        is_wanted = central | (np.isnan(slopes) & np.isfinite(centre)[:, None]).any(axis=0)
        columns = np.flatnonzero(is_wanted & (shares - steps >= 0) & (shares - steps <= 1))
        for column, back in zip(columns, levels_at((shares - np.diag(steps))[columns]), strict=True):
            first, second = slopes[:, column], (centre - back) / steps[column]
            slopes[:, column] = np.where(
                np.isnan(first), second, np.where(np.isnan(second), first, (first + second) / 2)
            )
        self.stuck = [
            each.path for each, column in zip(self.parameters, slopes.T, strict=True) if np.isnan(column).all()
        ]
        return np.asarray(np.nan_to_num(slopes))

    def wide_jacobian(self, base: Candidate, level: Level) -> Array:
        """From long steps on fresh meshes, for a number that is too rough for short ones."""
        steps = np.where(base.shares + _WIDE_STEP > 1, -_WIDE_STEP, _WIDE_STEP)
        moved = [level(each.values) for each in self.all_fresh(base.shares + np.diag(steps))]
        return np.asarray(np.nan_to_num((np.transpose(moved) - level(base.values)[:, None]) / steps))

    def _rounded(self, shares: Array) -> Array:
        pairs = zip(self.parameters, shares, strict=True)
        return np.clip([each.share(each.rounded_value(share)) for each, share in pairs], 0, 1)

    def _solve(self, places: Sequence[Array], base: Candidate | None, for_slope: bool = False) -> list[Candidate]:
        bases = [answer.bases for answer in base.answers] if base else [None] * len(self.probes)
        trials = [
            Trial(self.deck, probe, overrides_at(self.parameters, shares), basis, for_slope)
            for shares in places
            for probe, basis in zip(self.probes, bases, strict=True)
        ]
        answers, count = self.solver.solve(trials), len(self.probes)
        return [self._candidate(shares, answers[k * count : (k + 1) * count]) for k, shares in enumerate(places)]

    def _candidate(self, shares: Array, answers: Sequence[Answer]) -> Candidate:
        pairs = zip(self.probes, answers, strict=True)
        parts = [np.full(probe.size, np.nan) if each.values is None else each.values for probe, each in pairs]
        return Candidate(shares.copy(), answers, np.concatenate(parts))
