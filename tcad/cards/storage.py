"""The transit time that gives a card the device's storage times."""

from __future__ import annotations

import numpy as np

from tcad.cards.fitting import (
    CardFitter,
    around,
)
from tcad.cards.targets.target import CardBench, CardTarget

STORAGE_MEASURES = ("t_s", "t_rr", "q_rr")
_MOST_ROUNDS, _CLOSE, _LARGEST_STEP = 8, 0.1, 3.0  # the last two are in the logarithm


def _shows_storage(target: CardTarget) -> bool:
    return target.kind == "storage" or bool(target.line and target.line[1].measure in STORAGE_MEASURES)


def fit_storage(fitter: CardFitter, gain: float = 1.0) -> None:
    """Scale the transit time until the storage times are about right. `gain` is their likely ratio to that time."""
    name = fitter.model.storage_parameter
    targets = [each for each in fitter.of_kind("storage", "pulse") if _shows_storage(each)]
    if not targets:
        return
    bench, weights = CardBench(fitter.model, fitter.nominal, targets), [each.weights**2 for each in targets]
    known = None
    value = fitter.parameters.get(name) or min(map(_time_of, targets)) / gain
    for _ in range(_MOST_ROUNDS):
        answers = bench.answers(fitter.parameters | {name: value})
        errors = np.array([each.errors(answer)[0] for each, answer in zip(targets, answers, strict=True)])
        # A card that has not switched by the end has no value, and is too slow.
        error = np.average(np.nan_to_num(errors, nan=_LARGEST_STEP), weights=weights)
        if np.isfinite(errors).any() and (known is None or abs(error) < known[0] - _CLOSE / 2):
            known = abs(error), value
        elif known:
            break
        if abs(error) < _CLOSE:
            break
        value /= np.exp(np.clip(error, -_LARGEST_STEP, _LARGEST_STEP))
    if known:
        fitter.fixed[name] = known[1]


def free_storage(fitter: CardFitter) -> None:
    """Makes the transit time an unknown, for a fit that has the storage times among its targets."""
    if (name := fitter.model.storage_parameter) in fitter.fixed:
        fitter.add({name: around(fitter.fixed.pop(name))})


def _time_of(target: CardTarget) -> float:
    return float(target.wanted[0] / (target.trace.swing if target.unit == "C" else 1))
