"""A deck's `fit` section with its files read and its names checked. Nothing is solved here."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tcad.deck import Deck, DeckError
from tcad.fitting.goals import Goal, read_goals
from tcad.fitting.measured.curves import DataCurve, read_curve
from tcad.fitting.parameters import Parameter, overrides_at, parameter_of


@dataclass(frozen=True)
class Problem:
    deck: Deck
    parameters: tuple[Parameter, ...]
    curves: tuple[DataCurve, ...]
    goals: tuple[Goal, ...]  # a figure to maximize or minimize is a goal without limits
    warnings: tuple[str, ...]

    def rows(self) -> list[list[str]]:
        """The parameters, the data and the targets as rows of a table, for `tcad check`."""
        rows = []
        for each in self.parameters:
            start, low, high = map(each.text, (each.start, each.low, each.high))
            rows.append(["vary", each.path, f"from {start}, between {low} and {high}"])
        for curve in self.curves:
            for name, values in curve.measured.items():
                rows.append(["data", curve.name, f"{name} at {curve.where(np.isfinite(values))}"])
        return rows + [["target", goal.name, str(goal)] for goal in self.goals]


def read_parameters(deck: Deck, warnings: list[str]) -> tuple[Parameter, ...]:
    parameters = []
    for path, bounds in deck.fit.vary.items() if deck.fit else ():
        scale = Parameter(path, *bounds, bounds.low)
        try:
            deck.sweep_case(overrides_at([scale], [0.5]))
        except DeckError as error:
            raise deck.error(("fit", "vary", path), f"this cannot be varied. {error.reason}") from None
        parameters.append(parameter_of(deck, path, bounds, warnings))
    return tuple(parameters)


def read_problem(deck: Deck) -> Problem:
    if (section := deck.fit) is None:
        targets = "" if deck.specs else ", targets: {gummel.beta_max: 100}"
        example = f"fit: {{vary: {{doping.base.peak: [5e17, 1e19]}}{targets}}}"
        raise deck.error((), f"the deck has no 'fit' section. Add one, such as: {example}")
    warnings: list[str] = []
    parameters = read_parameters(deck, warnings)
    curves = tuple(read_curve(deck, name, entry, warnings) for name, entry in section.data.items())
    for curve in curves:
        for path in curve.overrides:
            if any(each.is_at(deck, path) for each in parameters):
                reason = "this path is also varied. For this entry it stays as it is set here."
                warnings.append(deck.warning(("fit", "data", curve.name, "set", path), reason))
    return Problem(deck, parameters, curves, tuple(read_goals(deck, section)), tuple(warnings))
