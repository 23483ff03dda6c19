"""The simulated numbers as a smooth function of the parameters' shares."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tcad.deck import Deck
from tcad.fitting.goals import FigureProbe
from tcad.fitting.parameters import Parameter, overrides_at
from tcad.fitting.solving.frozen import FrozenMesh
from tcad.fitting.solving.trials import Answer, Bench, Probe, Trial
from tcad.results.model import Array

_SAME, _NEAR = 1e-5, 2.5e-3  # shares


@dataclass
class Model:
    """Each probe gives `size` numbers, and they follow each other in every vector here."""

    deck: Deck
    parameters: Sequence[Parameter]
    probes: Sequence[Probe]
    bench: Bench

    def __post_init__(self) -> None:
        self.meshes: list[FrozenMesh | None] = [None] * len(self.probes)
        self.fresh: list[Answer] = []  # on the meshes as they were chosen
        self.stuck: list[str] = []  # the paths that, at the latest slopes, could not be moved either way
        self._offsets = np.zeros(sum(probe.size for probe in self.probes))
        self._latest: tuple[Array, list[Answer]] = (np.zeros(0), [])
        self._slopes: tuple[Array, Array] = (np.zeros(0), np.zeros(0))

    def remesh(self, shares: Array) -> Array:
        """The numbers on automatic meshes, which are then kept for the trials that follow."""
        self.fresh = self.bench.solve([self._trial(index, shares, automatic=True) for index in range(len(self.probes))])
        self.meshes = [answer.mesh for answer in self.fresh]
        # The solver adds points for a figure on an automatic mesh only, so on a fixed one it comes out a little off.
        figures = [index for index, probe in enumerate(self.probes) if isinstance(probe, FigureProbe)]
        again = dict(zip(figures, self.bench.solve([self._trial(index, shares) for index in figures]), strict=True))
        self._latest = (
            shares.copy(),
            [again.get(index, answer._replace(mesh=None)) for index, answer in enumerate(self.fresh)],
        )
        values = self._joined(self.fresh)
        self._offsets = values - self._joined(self._latest[1])
        for index, offsets in enumerate(self.split(self._offsets)):
            if index in figures and np.isnan(offsets).any():  # without those points it is not there at all
                self.meshes[index], self._latest[1][index] = None, self.fresh[index]
                offsets[:] = 0
        self._offsets = np.nan_to_num(self._offsets)
        return values

    def coarsen(self) -> None:
        """Halve the curves' meshes, which will do while the fit is far from the data."""
        pairs = zip(self.probes, self.meshes, strict=True)
        self.meshes = [mesh.halved() if mesh and not isinstance(probe, FigureProbe) else mesh for probe, mesh in pairs]
        self._latest = np.zeros(0), []

    def values(self, shares: Array) -> Array:
        """NaN where a point fails or the device makes no sense."""
        if not np.array_equal(shares, self._latest[0]):
            trials = [self._trial(index, shares) for index in range(len(self.probes))]
            self._latest = shares.copy(), self.bench.solve(trials)
        return np.asarray(self._joined(self._latest[1]) + self._offsets)

    def slopes(self, shares: Array, level: Callable[[Array], Array], central: bool = False) -> Array:
        """d level(values) / d shares. A step that fails, or that would leave the bounds, is taken the other way."""
        base = level(self.values(shares))
        for index, answer in enumerate(self._latest[1]):
            if answer.mesh and self.meshes[index]:  # the device had outgrown the mesh that was kept
                self.meshes[index] = answer.mesh
        steps = np.array([each.step(share) for each, share in zip(self.parameters, shares, strict=True)])
        steps = np.where(shares + steps > 1, -steps, steps)
        # Slopes hardly depend on the mesh, so a round takes over those with which the last one ended.
        place, first = self._slopes
        if len(place) != len(shares) or abs(place - shares).max() > (_SAME if central else _NEAR):
            first = self._quotients(shares, steps, level, base)
            self._slopes = shares.copy(), first
        is_wanted = central | (np.isnan(first) & np.isfinite(base)[:, None]).any(axis=0)
        is_inside = (shares - steps >= 0) & (shares - steps <= 1)
        second = self._quotients(shares, np.where(is_wanted & is_inside, -steps, 0.0), level, base)
        both = np.where(np.isnan(first), second, np.where(np.isnan(second), first, (first + second) / 2))
        self.stuck = [each.path for each, column in zip(self.parameters, both.T, strict=True) if np.isnan(column).all()]
        return np.nan_to_num(both)

    def split(self, vector: Array) -> list[Array]:
        return np.split(vector, np.cumsum([probe.size for probe in self.probes])[:-1])

    def _quotients(self, shares: Array, steps: Array, level: Callable[[Array], Array], base: Array) -> Array:
        columns, count = np.flatnonzero(steps), len(self.probes)
        moved = shares + np.diag(steps)
        answers = self.bench.solve([self._trial(index, moved[column]) for column in columns for index in range(count)])
        quotients = np.full((len(base), len(shares)), np.nan)
        for position, column in enumerate(columns):
            own = [
                answer._replace(values=None) if answer.mesh and mesh else answer  # it had to be meshed anew
                for answer, mesh in zip(answers[position * count :], self.meshes, strict=False)
            ]
            quotients[:, column] = (level(self._joined(own) + self._offsets) - base) / steps[column]
        return quotients

    def _trial(self, index: int, shares: Array, automatic: bool = False) -> Trial:
        mesh = None if automatic else self.meshes[index]
        return Trial(self.deck, self.probes[index], overrides_at(self.parameters, shares), mesh)

    def _joined(self, answers: Sequence[Answer]) -> Array:
        pairs = zip(self.probes, answers, strict=True)
        return np.concatenate(
            [np.full(probe.size, np.nan) if each.values is None else each.values for probe, each in pairs]
        )
