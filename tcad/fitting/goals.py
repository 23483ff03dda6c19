"""A fit's goals: the limits of the deck's specs, its targets, and the figure to maximize or minimize."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from tcad import units
from tcad.deck import Deck, Spec
from tcad.deck.sections.fit import Fit, Target
from tcad.errors import Invalid, KeyPath, shown
from tcad.figures.formatting import format_quantity
from tcad.fitting.figure_names import FigureName, find_figure

TOLERANCE = 0.01  # the relative distance within which an exact target is met


class FigureValue(NamedTuple):
    """A figure of one device. If it is withheld, `note` says why."""

    value: float | None = None
    at_least: float | None = None  # a lower bound for a withheld value
    note: str = ""

    def text(self, unit: str) -> str:
        if self.value is not None:
            return format_quantity(self.value, unit)
        return "n/a" if self.at_least is None else f"above {format_quantity(self.at_least, unit)}"


@dataclass(frozen=True)
class Goal:
    """A figure that must lie between two limits, which for an exact target are the same."""

    figure: FigureName
    low: float
    high: float
    place: KeyPath  # in the deck
    direction: int = 0  # 1 to maximize it, and -1 to minimize it
    typical: float | None = None  # approached as far as all limits allow

    @property
    def name(self) -> str:
        return str(self.figure)

    @property
    def is_objective(self) -> bool:
        return self.direction != 0

    @property
    def is_exact(self) -> bool:
        return self.low == self.high

    @property
    def limits(self) -> list[float]:
        return [limit for limit in (self.low, self.high) if math.isfinite(limit)]

    @property
    def is_required(self) -> bool:
        """Whether the goal can be missed. A line with only a typical value cannot."""
        return self.is_objective or bool(self.limits)

    def number(self, found: FigureValue) -> float:
        """The value to compare with the limits. A lower bound stands in, unless it leaves an upper limit undecided."""
        if found.value is not None:
            return found.value
        if found.at_least is not None and (found.at_least > self.high or (math.isinf(self.high) and self.limits)):
            return found.at_least
        return math.nan

    def is_met(self, number: float) -> bool:
        slack = TOLERANCE * abs(self.low or TOLERANCE) if self.is_exact else 0.0
        return not self.is_required or self.low - slack <= number <= self.high + slack

    def __str__(self) -> str:
        if self.is_objective:
            return "greatest" if self.direction > 0 else "least"
        low, high = (format_quantity(limit, self.figure.unit) for limit in (self.low, self.high))
        if len(self.limits) == 2:
            parts = [low if self.is_exact else f"{low} to {high}"]
        else:
            parts = [f"at most {high}" if math.isinf(self.low) else f"at least {low}" for _ in self.limits]
        if self.typical is not None:
            parts.append(f"typically {format_quantity(self.typical, self.figure.unit)}")
        return ", ".join(parts)

    def shortfall(self, found: FigureValue) -> str:
        if found.value is None:
            return f"{self.name} should be {self}, and the fitted device has no such figure: {found.note}"
        value, unit = found.value, self.figure.unit
        limit, side = (self.low, "below") if value < self.low else (self.high, "above")
        gap = format_quantity(abs(value - limit), unit) + (f" ({abs(value / limit - 1):.1%})" if limit else "")
        return f"{self.name} is {format_quantity(value, unit)}, which is {gap} {side} the target of {self}"


def read_goals(deck: Deck, section: Fit) -> list[Goal]:
    goals = [_goal_of_spec(name, spec) for name, spec in deck.specs.items() if spec.min or spec.typ or spec.max]
    goals += [_read_target(deck, name, target) for name, target in section.targets.items()]
    for key, name, direction in (("maximize", section.maximize, 1), ("minimize", section.minimize, -1)):
        if name:
            goals.append(Goal(find_figure(deck, ("fit", key), name), -math.inf, math.inf, ("fit", key), direction))
    return goals


def _goal_of_spec(name: str, spec: Spec) -> Goal:
    """A spec's limits as a goal. Its values are magnitudes, so a `min` of 0 is no limit."""
    low, high = spec.min or -math.inf, math.inf if spec.max is None else spec.max
    return Goal(FigureName("specs", name, "", spec.unit), low, high, ("specs", name), typical=spec.typ)


def _read_target(deck: Deck, written: str, target: Target) -> Goal:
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
    if parts is None or prefix not in ("", *units.PREFIXES):
        raise Invalid(f"expected a number in {unit}, not {shown(text)}")
    return units.read_any(float(parts[0]), (units.NUMBER,))[0] * 10.0 ** units.PREFIXES.get(prefix or "", 0)
