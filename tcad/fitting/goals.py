"""Figures as a fit sees them: single numbers by name, and the targets and the aim that a deck sets for them."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tcad import units
from tcad.deck import Deck
from tcad.deck.sections.fit import Target
from tcad.errors import Invalid, KeyPath, shown, suggest
from tcad.figures import FIGURES, extract, figure_of
from tcad.figures.formatting import format_quantity
from tcad.results import Results
from tcad.results.model import Array

TOLERANCE = 0.01  # within which a figure equals its target
_PREFIXES = {"": 1.0, "a": 1e-18, "f": 1e-15, "p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "k": 1e3, "M": 1e6, "G": 1e9}


def flat_figures(results: Results) -> dict[str, float | None]:
    """The figures that are numbers, as `ANALYSIS.FIGURE`. One of several, as in a family, has `[INDEX]` besides."""
    return {
        name: value for title, group in extract(results).items() for name, value in flat_group(title, group).items()
    }


def flat_group(title: str, group: Mapping[str, Any]) -> dict[str, float | None]:
    flat: dict[str, float | None] = {}

    def add(name: str, value: Any) -> None:
        if isinstance(value, list):
            for index, item in enumerate(value):
                add(name if len(value) == 1 else f"{name}[{index}]", item)
        elif not isinstance(value, str):
            flat[name] = value

    for figure in group["errors"]:
        add(f"{title}.{figure}", group[figure])
    return flat


class FigureName(NamedTuple):
    """Such as `output.early_voltage[1]`."""

    group: str
    figure: str
    item: str  # its indices, in brackets
    unit: str

    def __str__(self) -> str:
        return f"{self.group}.{self.figure}{self.item}"


@dataclass(frozen=True)
class FigureProbe:
    """Some figures of the deck's analyses, of its specs or of the device."""

    groups: tuple[str, ...]
    names: tuple[str, ...]

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def overrides(self) -> Mapping[str, Any]:
        return {}

    @property
    def analyses(self) -> list[str]:
        return [group for group in self.groups if group != "device"]

    def read(self, results: Results) -> Array:
        figures = flat_figures(results)
        return np.array([figures.get(name) for name in self.names], float)


@dataclass(frozen=True)
class Goal:
    """A figure that must lie between two limits, which for an exact target are the same."""

    figure: FigureName
    low: float
    high: float
    place: KeyPath  # in the deck
    direction: int = 0  # 1 to maximize it, and -1 to minimize it
    usual: float | None = None  # its size, if it has no limit to tell that

    @property
    def name(self) -> str:
        return str(self.figure)

    @property
    def is_aim(self) -> bool:
        return self.direction != 0

    @property
    def is_exact(self) -> bool:
        return self.low == self.high

    @property
    def size(self) -> float:
        return (
            max((abs(limit) for limit in (self.low, self.high) if math.isfinite(limit)), default=self.usual or 0.0)
            or 1.0
        )

    def is_met(self, value: float | None) -> bool:
        slack = TOLERANCE * abs(self.low or TOLERANCE) if self.is_exact else 0.0
        return value is not None and self.low - slack <= value <= self.high + slack

    def __str__(self) -> str:
        if self.is_aim:
            return "greatest" if self.direction > 0 else "least"
        low, high = (format_quantity(limit, self.figure.unit) for limit in (self.low, self.high))
        if math.isinf(self.low) or math.isinf(self.high):
            return f"at most {high}" if math.isinf(self.low) else f"at least {low}"
        return low if self.is_exact else f"{low} to {high}"

    def shortfall(self, value: float | None) -> str:
        if value is None:
            return f"{self.name} should be {self}, and the fitted device has no such figure"
        limit, side = (self.low, "below") if value < self.low else (self.high, "above")
        unit = self.figure.unit
        gap = format_quantity(abs(value - limit), unit) + (f" ({abs(value / limit - 1):.1%})" if limit else "")
        return f"{self.name} is {format_quantity(value, unit)}, which is {gap} {side} the target of {self}"


def find_figure(deck: Deck, place: KeyPath, written: str) -> FigureName:
    """The proper spelling of a figure's name, as far as can be told with nothing solved."""
    groups = ["device", *deck.groups]
    found = [each for each in groups if written.startswith(f"{each}.")]
    found = found or [each for each in groups if written.lower().startswith(f"{each.lower()}.")]
    if not found:
        group = written.rpartition(".")[0]
        fault = f"there is no analysis {shown(group)}" if group else "expected ANALYSIS.FIGURE, as in gummel.beta_max"
        raise deck.error(place, f"{fault}. {suggest(group, groups)}")
    group = max(found, key=len)
    units, rest = _possible_figures(deck, group), written[len(group) + 1 :]
    figure = rest if rest in units else re.sub(r"(\[\d+\])+$", "", rest)
    proper = figure if figure in units else next((each for each in units if each.lower() == figure.lower()), None)
    if proper is None:
        raise deck.error(place, f"there is no figure {shown(figure)}. {suggest(figure, units)}")
    return FigureName(group, proper, rest[len(figure) :], units[proper])


def _possible_figures(deck: Deck, group: str) -> dict[str, str]:
    """With their units."""
    if group == "specs" and deck.specs:
        return {name: spec.unit for name, spec in deck.specs.items()}
    of_a_point = (f"{kind}_{contact}" for kind in "vic" for contact in deck.contacts)
    return {name: figure_of(name).unit for name in (*of_a_point, *FIGURES)}


def read_goal(deck: Deck, written: str, target: Target) -> Goal:
    place = ("fit", "targets", written)
    name = find_figure(deck, place, written)
    try:
        value, low, high = (None if text is None else _in_unit(text, name.unit) for text in target)
    except Invalid as error:
        raise deck.error(place, str(error)) from None
    if value is not None:
        return Goal(name, value, value, place)
    goal = Goal(name, -math.inf if low is None else low, math.inf if high is None else high, place)
    if goal.low > goal.high:
        raise deck.error(place, "'min' is above 'max'")
    return goal


def _in_unit(text: str, unit: str) -> float:
    known = (each for each in vars(units).values() if isinstance(each, units.Dimension))
    if dimension := next((each for each in known if each.unit == (unit or "1")), None):
        return units.read_any(text, (dimension,))[0]
    parts = units.split_quantity(text)
    prefix = parts[1].removesuffix(unit) if parts and (parts[1].endswith(unit) or not parts[1]) else None
    if parts is None or prefix not in _PREFIXES:
        raise Invalid(f"expected a number in {unit}, not {shown(text)}")
    return units.read_any(float(parts[0]), (units.NUMBER,))[0] * _PREFIXES[prefix]


def check_figure(deck: Deck, goal: Goal, results: Results) -> None:
    """Refuse a figure that the starting device does not have as one number."""
    (title, figure, *_), name = goal.figure, goal.name
    group = extract(results)[title]
    own = flat_group(title, group)
    if own.get(name) is not None:
        return
    if name in own:
        note = group["notes"].get(figure, "the curve does not show it")
        reason = f"the deck as written has no {name}, so the fit cannot start: {note}"
    elif items := [each for each in own if each.partition("[")[0] == f"{title}.{figure}"]:
        reason = f"{title}.{figure} has {len(items)} values. Choose from: {', '.join(items[:30])}"
    else:
        reason = f"{title} gives no number called {figure}. {suggest(name, own)}"
    raise deck.error(goal.place, reason)
