"""What a trial device is asked: the analyses to solve, and the numbers to read from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from tcad.deck import Deck
from tcad.figures import extract
from tcad.figures.lower_bounds import lower_bounds
from tcad.fitting.figure_names import flat_figures, flat_group
from tcad.fitting.goals import FigureValue, Goal
from tcad.results import Results
from tcad.results.model import Array


class Probe(Protocol):
    @property
    def size(self) -> int:
        """How many numbers it reads."""

    @property
    def curves_only(self) -> bool:
        """As for `tcad.run`."""

    def deck_at(self, deck: Deck, values: Mapping[str, Any]) -> Deck:
        """The deck with these values of its parameters, and with only the analyses and specs to be solved."""

    def read(self, results: Results) -> Array: ...


@dataclass(frozen=True)
class FigureProbe:
    """Figures of any of the deck's analyses, of its specs or of the device."""

    names: tuple[str, ...]
    curves_only = False

    @property
    def size(self) -> int:
        return len(self.names)

    def deck_at(self, deck: Deck, values: Mapping[str, Any]) -> Deck:
        return deck.sweep_case(values)

    def read(self, results: Results) -> Array:
        figures = flat_figures(results)
        return np.array([figures.get(name) for name in self.names], float)


@dataclass(frozen=True)
class GoalProbe:
    """The figure of each goal, or the bound that can stand for it."""

    goals: Sequence[Goal]
    curves_only = False

    @property
    def size(self) -> int:
        return len(self.goals)

    def deck_at(self, deck: Deck, values: Mapping[str, Any]) -> Deck:
        deck, groups = deck.sweep_case(values), {goal.figure.group for goal in self.goals}
        analyses = {name: analysis for name, analysis in deck.analyses.items() if name in groups}
        return deck.with_analyses(analyses, deck.specs if "specs" in groups else None)

    def read(self, results: Results) -> Array:
        return np.array([goal.number(found) for goal, found in zip(self.goals, self.figures(results), strict=True)])

    def figures(self, results: Results) -> list[FigureValue]:
        groups, found = extract(results), []
        values = {name: value for title, group in groups.items() for name, value in flat_group(title, group).items()}
        for goal in self.goals:
            title, figure = goal.figure.group, goal.figure.figure
            if (value := values.get(goal.name)) is not None or title not in groups:
                found.append(FigureValue(value))
            else:
                note = groups[title]["notes"].get(figure, "the curve does not show it")
                found.append(FigureValue(None, lower_bounds(results, title).get(figure), note))
        return found
