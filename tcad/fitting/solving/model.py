"""The simulated numbers as a function of the parameters' shares, and its slopes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tcad.deck import Deck
from tcad.fitting.parameters import Parameter, overrides_at
from tcad.fitting.solving.trials import Answer, Bench, Probe, Trial
from tcad.results.model import Array

_NEAR = 0.05  # of a parameter's range: a shorter step keeps the meshes, so that the numbers change smoothly


class _Solved(NamedTuple):
    shares: Array
    answers: list[Answer]


@dataclass
class Model:
    """Each probe gives `size` numbers, and they follow each other in every vector here."""

    deck: Deck
    parameters: Sequence[Parameter]
    probes: Sequence[Probe]
    bench: Bench

    def __post_init__(self) -> None:
        self.fresh: list[Answer] = []  # on the meshes as `remesh` last chose them
        self.stuck: list[str] = []  # the paths that, at the latest slopes, could not be moved either way
        # The search's present point, from which others are solved, and its latest trial.
        self._base = self._latest = _Solved(np.zeros(0), [])

    def remesh(self, shares: Array) -> Array:
        """The numbers on fresh automatic meshes, which the trials nearby then keep."""
        self.fresh = self.bench.solve(self._trials(shares, None))
        self._base = self._latest = _Solved(shares.copy(), self.fresh)
        return self._joined(self.fresh)

    def values(self, shares: Array) -> Array:
        """NaN where a point fails or the device makes no sense."""
        if np.array_equal(shares, self._base.shares):
            self._latest = self._base
        elif not np.array_equal(shares, self._latest.shares):
            near = self._base if abs(shares - self._base.shares).max() < _NEAR else None
            self._latest = _Solved(shares.copy(), self.bench.solve(self._trials(shares, near)))
        return self._joined(self._latest.answers)

    def slopes(self, shares: Array, level: Callable[[Array], Array], central: bool = False) -> Array:
        """d level(values) / d shares. A step that fails, or that would leave the bounds, is taken the other way."""
        self.values(shares)
        self._base = self._latest
        steps = np.array([each.step(share) for each, share in zip(self.parameters, shares, strict=True)])
        steps = np.where(shares + steps > 1, -steps, steps)
        # The centre is solved in the same way as the steps, so that what is left of Newton's error cancels.
        centre, *moved = map(level, self._stepped([shares, *(shares + np.diag(steps))]))
        slopes = (np.transpose(moved) - centre[:, None]) / steps
        is_wanted = central | (np.isnan(slopes) & np.isfinite(centre)[:, None]).any(axis=0)
        columns = np.flatnonzero(is_wanted & (shares - steps >= 0) & (shares - steps <= 1))
        for column, back in zip(columns, self._stepped((shares - np.diag(steps))[columns]), strict=True):
            first, second = slopes[:, column], (centre - level(back)) / steps[column]
            slopes[:, column] = np.where(
                np.isnan(first), second, np.where(np.isnan(second), first, (first + second) / 2)
            )
        self.stuck = [
            each.path for each, column in zip(self.parameters, slopes.T, strict=True) if np.isnan(column).all()
        ]
        return np.asarray(np.nan_to_num(slopes))

    def _stepped(self, places: Sequence[Array] | Array) -> list[Array]:
        """The numbers at each of some places that lie a small step from the present point."""
        answers = self.bench.solve([trial for place in places for trial in self._trials(place, self._base, True)])
        return [self._joined(answers[k : k + len(self.probes)]) for k in range(0, len(answers), len(self.probes))]

    def _trials(self, shares: Array, near: _Solved | None, for_slope: bool = False) -> list[Trial]:
        values = overrides_at(self.parameters, shares)
        return [
            Trial(self.deck, probe, values, near.answers[index].bases if near else None, for_slope)
            for index, probe in enumerate(self.probes)
        ]

    def _joined(self, answers: Sequence[Answer]) -> Array:
        pairs = zip(self.probes, answers, strict=True)
        return np.concatenate(
            [np.full(probe.size, np.nan) if each.values is None else each.values for probe, each in pairs]
        )
