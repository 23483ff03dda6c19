"""Least squares within each parameter's legal range."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from tcad.cards.models.circuit import Model, Parameters
from tcad.cards.targets import Bench, Target
from tcad.constants import BOLTZMANN
from tcad.results.model import Array

_USUAL_RANGE = 218.15, 448.15  # K: -55 to 175 degC
_NUDGE = 1e-5  # of a difference quotient
_UNSOLVED = 3.0  # the error that stands for a point at which a trial card has no solution
_NOTICED = 0.05  # past this a weighted error costs its fourth power, since a card is judged by its worst point


class Unknown(NamedTuple):
    """A parameter to fit. Where the data say nothing about it, it stays at its guess."""

    guess: float
    low: float
    high: float
    pull: float = 0.003  # the residual that it costs to move by one step
    step: float | None = None  # for one that may be zero or negative; otherwise a step is a factor e

    def value(self, steps: Array) -> Array:
        return self.guess * np.exp(steps) if self.step is None else self.guess + self.step * steps

    def steps(self, value: float) -> float:
        return float(np.log(value / self.guess) if self.step is None else (value - self.guess) / self.step)


def around(guess: float, factor: float = 1e4, pull: float = 0.003) -> Unknown:
    return Unknown(guess, guess / factor, guess * factor, pull)


@dataclass
class Fitter:
    """A card as it grows, stage by stage."""

    model: type[Model]
    nominal: float  # K
    targets: Sequence[Target]
    unknowns: dict[str, Unknown] = field(default_factory=dict)
    # Parameters that follow from others. An unknown not named in capitals serves these, and is not on the card.
    derived: dict[str, Callable[[Parameters], Any]] = field(default_factory=dict)
    fixed: Parameters = field(default_factory=dict)
    _steps: dict[str, float] = field(default_factory=dict)

    @property
    def parameters(self) -> Parameters:
        return {name: float(value) for name, value in self._card(self._steps).items() if name.isupper()}

    @property
    def temperature_range(self) -> tuple[float, float]:
        """Over which the card must at least run, in K."""
        temperatures = [*_USUAL_RANGE, self.nominal, *(target.temperature for target in self.targets)]
        return min(temperatures), max(temperatures)

    def of_kind(self, *kinds: str, nominal: bool = True) -> list[Target]:
        return [t for t in self.targets if t.kind in kinds and (t.temperature == self.nominal) == nominal]

    def add(self, unknowns: dict[str, Unknown]) -> list[str]:
        for name, unknown in unknowns.items():
            margin = 1e-4 * (unknown.steps(unknown.high) - unknown.steps(unknown.low))
            self.unknowns[name] = unknown
            self._steps[name] = min(max(0.0, unknown.steps(unknown.low) + margin), unknown.steps(unknown.high) - margin)
        return list(unknowns)

    def remove(self, name: str) -> None:
        del self.unknowns[name], self._steps[name]

    def fit(self, names: Iterable[str], targets: Sequence[Target], strict: bool = False, most: int = 40) -> float:
        """Moves the named unknowns, and returns the cost. `strict` goes for the worst points."""
        names = [name for name in names if name in self.unknowns]
        if not names or not targets:
            return 0.0
        evaluate = self._evaluator(names, targets, strict)
        unknowns = [self.unknowns[name] for name in names]
        low, high = np.array([(each.steps(each.low), each.steps(each.high)) for each in unknowns]).T
        start, bounds = np.clip([self._steps[name] for name in names], low, high), (low, high)
        found = least_squares(
            lambda steps: evaluate(steps[:, None])[0], start, _jacobian(evaluate), bounds, ftol=1e-3, max_nfev=most
        )
        self._steps |= dict(zip(names, found.x.tolist(), strict=True))
        return float(found.cost)

    def worst(self, targets: Sequence[Target]) -> float:
        """The largest weighted error."""
        responses = Bench(self.model, self.nominal, targets).responses(self.parameters) if targets else []
        pairs = zip(targets, responses, strict=True)
        return max((float(np.abs(each.weights * each.errors(found)).max()) for each, found in pairs), default=0.0)

    def _card(self, steps: Parameters) -> Parameters:
        card = self.fixed | {name: self.unknowns[name].value(each) for name, each in steps.items()}
        return card | {name: rule(card) for name, rule in self.derived.items()}

    def _evaluator(self, names: list[str], targets: Sequence[Target], strict: bool) -> Callable[[Array], Array]:
        bench, pulls = Bench(self.model, self.nominal, targets), np.array([self.unknowns[n].pull for n in names])

        def evaluate(steps: Array) -> Array:
            """From (unknown, trial) to (trial, residual). The other trials lie very near the first."""
            first = self._card(self._steps | dict(zip(names, steps[:, 0], strict=True)))
            trials = None
            if steps.shape[1] > 1:
                trials = self._card(self._steps | dict(zip(names, steps[:, :, None], strict=True)))
            rows = []
            for target, response in zip(targets, bench.responses(first, trials), strict=True):
                errors = target.weights * np.nan_to_num(target.errors(response), True, _UNSOLVED, _UNSOLVED, -_UNSOLVED)
                if strict and target.strict:
                    errors = errors * np.sqrt(1 + (errors / _NOTICED) ** 2)
                rows.append(np.broadcast_to(errors, (steps.shape[1], errors.shape[-1])))
            return np.concatenate([*rows, pulls * steps.T], axis=1)

        return evaluate


def energy_law(fitter: Fitter) -> Unknown:
    """An activation energy in eV. The guess is the barrier that IS implies, if its prefactor is 1e5 top currents."""
    top = max(float(np.abs(target.trace.device.currents).max()) for target in fitter.targets)
    return Unknown(
        BOLTZMANN * fitter.nominal * float(np.log(1e5 * top / fitter.parameters["IS"])), 0.1, 7, 0.01, step=0.1
    )


def power_law(guess: float) -> Unknown:
    return Unknown(guess, -10, 15, 0.01, step=1)


def linear_law(fitter: Fitter) -> Unknown:
    """A coefficient in 1/K, with which its parameter stays positive at any temperature that the card may meet."""
    coldest, hottest = fitter.temperature_range
    return Unknown(
        0, -0.9 / max(hottest - fitter.nominal, 50), 0.9 / max(fitter.nominal - coldest, 50), 0.01, step=0.003
    )


def _jacobian(evaluate: Callable[[Array], Array]) -> Callable[[Array], Array]:
    def jacobian(steps: Array) -> Array:
        residuals = evaluate(steps[:, None] + _NUDGE * np.eye(len(steps), len(steps) + 1, 1))
        return (residuals[1:] - residuals[0]).T / _NUDGE

    return jacobian
