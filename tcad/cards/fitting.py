"""Least squares within each parameter's legal range."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from tcad.cards.models.circuit import CompactModel, Parameters
from tcad.cards.models.transient import SwitchedCircuit
from tcad.cards.targets.target import CardBench, CardTarget
from tcad.constants import BOLTZMANN
from tcad.results.model import Array

# From (unknown, trial) to each target's (trial, point). The other trials lie very near the first.
_Errors = Callable[[Array], list[Array]]

_MOST_EVALUATIONS = 20  # in one stage of the fit
_ROUNDS = 4  # of a fit that has transients among its targets
_USUAL_RANGE = 218.15, 448.15  # K: -55 to 175 degC
_NUDGE = 1e-5  # of a difference quotient
_UNSOLVED = 3.0  # the error that stands for a point at which a trial card has no solution
_SOFT = 0.03  # past this a soft target's weighted error grows only as its logarithm
_WITHIN_REACH = 0.5  # the largest error, in the logarithm, of a soft target that `insist` enforces
_NOTICED = 0.05  # past this a weighted error costs its fourth power, since a card is judged by its worst point


class Unknown(NamedTuple):
    """A parameter to fit. Where the data say nothing about it, it stays at its guess."""

    guess: float
    low: float
    high: float
    pull: float = 0.003  # the penalty for moving one step from the guess
    step: float | None = None  # for one that may be zero or negative; otherwise a step is a factor e

    def value(self, steps: Array) -> Array:
        return self.guess * np.exp(steps) if self.step is None else self.guess + self.step * steps

    def steps(self, value: float) -> float:
        return float(np.log(value / self.guess) if self.step is None else (value - self.guess) / self.step)


def near(guess: float) -> Unknown:
    """A parameter whose guess has been read from a curve."""
    return Unknown(guess, guess / 100, guess * 100)


def around(guess: float) -> Unknown:
    """A parameter whose guess is only an estimate of its order."""
    return Unknown(guess, guess / 1e4, guess * 1e4)


def any_size(guess: float) -> Unknown:
    """A saturation current, which moves by many decades with its ideality, or a current that may play no part."""
    return Unknown(guess, guess / 1e12, guess * 1e12)


def typical(guess: float, low: float, high: float) -> Unknown:
    """A parameter that the data hardly determine, so that it is held more firmly near a typical value."""
    return Unknown(guess, low, high, pull=0.03)


def coefficient(guess: float, low: float, high: float, step: float) -> Unknown:
    """A coefficient of a temperature law, which may have either sign."""
    return Unknown(guess, low, high, 0.01, step)


@dataclass
class CardFitter:
    """Fits a card in stages, each of which may add unknowns."""

    model: type[CompactModel]
    nominal: float  # K
    targets: Sequence[CardTarget]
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
        """The temperatures over which the card must at least run, in K."""
        temperatures = [*_USUAL_RANGE, self.nominal, *(target.temperature for target in self.targets)]
        return min(temperatures), max(temperatures)

    def of_kind(self, *kinds: str, nominal: bool = True) -> list[CardTarget]:
        return [t for t in self.targets if t.kind in kinds and (t.temperature == self.nominal) == nominal]

    def add(self, unknowns: dict[str, Unknown]) -> list[str]:
        for name, unknown in unknowns.items():
            margin = 1e-4 * (unknown.steps(unknown.high) - unknown.steps(unknown.low))
            self.unknowns[name] = unknown
            self._steps[name] = min(max(0.0, unknown.steps(unknown.low) + margin), unknown.steps(unknown.high) - margin)
        return list(unknowns)

    def remove(self, name: str) -> None:
        del self.unknowns[name], self._steps[name]

    def fit(self, names: Iterable[str], targets: Sequence[CardTarget], strict: bool = False) -> float:
        """Fit the named unknowns to the targets, and return the cost. `strict` gives the worst points extra weight."""
        names = [name for name in names if name in self.unknowns]
        if not names or not targets:
            return 0.0
        switched = [each for each in targets if isinstance(each.trace, SwitchedCircuit)]
        steady = [each for each in targets if each not in switched]
        errors, costing = self._errors(names, steady), partial(self._residuals, names, [*steady, *switched], strict)
        if not switched:
            return self._descend(names, lambda steps: costing(steps, errors(steps)), _MOST_EVALUATIONS)
        # A transient is costly, and its time steps make its errors noisy. So each round linearises them.
        best, radius, of_switched = (np.inf, self._steps), 1.0, self._errors(names, switched)
        for rounds_left in range(_ROUNDS if any(each.strict and not each.soft for each in switched) else 1, -1, -1):
            origin = np.array([self._steps[name] for name in names])
            linear = _linearised(of_switched, origin) if rounds_left else of_switched

            def residuals(steps: Array, linear: _Errors = linear) -> Array:
                return costing(steps, [*errors(steps), *linear(steps)])

            if (cost := float((residuals(origin[:, None]) ** 2).sum() / 2)) < best[0]:
                best = cost, self._steps
            else:
                radius /= 2
            if rounds_left:
                self._descend(names, residuals, _MOST_EVALUATIONS // _ROUNDS + 2, radius)
        cost, self._steps = best
        return cost

    def _descend(
        self, names: list[str], residuals: Callable[[Array], Array], most: int, radius: float = np.inf
    ) -> float:
        """One least-squares search, in which no unknown moves by more than `radius` steps."""
        unknowns = [self.unknowns[name] for name in names]
        low, high = np.array([(each.steps(each.low), each.steps(each.high)) for each in unknowns]).T
        # SciPy takes its first trust radius from the size of the start, so the start is made the origin.
        start = np.clip([self._steps[name] for name in names], low + _NUDGE, high - _NUDGE)

        def jacobian(moves: Array) -> Array:
            rows = residuals(_nudged(start + moves))
            return (rows[1:] - rows[0]).T / _NUDGE

        bounds = np.maximum(low - start, -radius), np.minimum(high - start, radius)
        found = least_squares(
            lambda moves: residuals((start + moves)[:, None])[0], 0 * start, jacobian, bounds, ftol=1e-3, max_nfev=most
        )
        self._steps = self._steps | dict(zip(names, (start + found.x).tolist(), strict=True))
        return float(found.cost)

    def insist(self, nominal: bool) -> None:
        """Give full weight to the targets that are both soft and strict, unless the card so far is too far from them.

        To meet a distant target, the model would give up what it can follow, as Gummel-Poon would its Early voltage.
        """
        candidates = [t for t in self.targets if t.soft and t.strict and (t.temperature == self.nominal) == nominal]
        answers = CardBench(self.model, self.nominal, candidates).answers(self.parameters)
        close = [t for t, each in zip(candidates, answers, strict=True) if np.abs(t.errors(each)).max() < _WITHIN_REACH]
        self.targets = [replace(each, soft=False) if each in close else each for each in self.targets]

    def worst(self, targets: Sequence[CardTarget]) -> float:
        """The largest weighted error."""
        responses = CardBench(self.model, self.nominal, targets).answers(self.parameters)
        pairs = zip(targets, responses, strict=True)
        return max((float(np.abs(each.weights * each.errors(found)).max()) for each, found in pairs), default=0.0)

    def _card(self, steps: Parameters) -> Parameters:
        card = self.fixed | {name: self.unknowns[name].value(each) for name, each in steps.items()}
        return card | {name: rule(card) for name, rule in self.derived.items()}

    def _errors(self, names: list[str], targets: Sequence[CardTarget]) -> _Errors:
        bench = CardBench(self.model, self.nominal, targets)

        def errors(steps: Array) -> list[Array]:
            first, trials = self._card(self._steps | dict(zip(names, steps[:, 0], strict=True))), None
            if steps.shape[1] > 1:
                trials = self._card(self._steps | dict(zip(names, steps[:, :, None], strict=True)))
            found = (target.errors(each) for target, each in zip(targets, bench.answers(first, trials), strict=True))
            return [np.broadcast_to(each, (steps.shape[1], each.shape[-1])) for each in found]

        return errors

    def _residuals(
        self, names: list[str], targets: Sequence[CardTarget], strict: bool, steps: Array, errors: Sequence[Array]
    ) -> Array:
        """The weighted errors and the penalties for leaving the guesses, as (trial, residual)."""
        rows = []
        for target, each in zip(targets, errors, strict=True):
            row = target.weights * np.where(np.isfinite(each), each, _UNSOLVED)
            if target.soft:
                row = _SOFT * np.arcsinh(row / _SOFT)
            elif strict and target.strict:
                row = row * np.sqrt(1 + (row / _NOTICED) ** 2)
            rows.append(row)
        return np.concatenate([*rows, [self.unknowns[name].pull for name in names] * steps.T], axis=1)


def energy_law(fitter: CardFitter) -> Unknown:
    """An activation energy in eV. The guess is the barrier that IS implies, if its prefactor is 1e5 top currents."""
    top = max(
        float(np.abs(target.trace.device.currents).max()) for target in fitter.of_kind("gummel", "output", "forward")
    )
    return coefficient(BOLTZMANN * fitter.nominal * float(np.log(1e5 * top / fitter.parameters["IS"])), 0.1, 7, 0.1)


def power_law(guess: float) -> Unknown:
    return coefficient(guess, -10, 15, 1)


def linear_law(fitter: CardFitter) -> Unknown:
    """A coefficient in 1/K, with which its parameter stays positive at any temperature that the card may meet."""
    coldest, hottest = fitter.temperature_range
    return coefficient(0, -0.9 / max(hottest - fitter.nominal, 50), 0.9 / max(fitter.nominal - coldest, 50), 0.003)


def _nudged(steps: Array) -> Array:
    """The trials of a difference quotient: first `steps` as they are, and then with each unknown moved in turn."""
    return steps[:, None] + _NUDGE * np.eye(len(steps), len(steps) + 1, 1)


def _linearised(errors: _Errors, origin: Array) -> _Errors:
    tangents = [(each[0], np.nan_to_num(each[1:] - each[0]) / _NUDGE) for each in errors(_nudged(origin))]
    return lambda steps: [value + (steps.T - origin) @ slopes for value, slopes in tangents]
