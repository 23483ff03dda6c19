"""Figures as a fit sees them: single numbers with names such as `gummel.beta_max`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from tcad.deck import Deck
from tcad.errors import KeyPath, shown, suggest
from tcad.figures import FIGURES, extract, figure_of
from tcad.results import Results


def flat_figures(results: Results) -> dict[str, float | None]:
    """The numeric figures, named `ANALYSIS.FIGURE`. A figure with several values, as in a family, adds `[INDEX]`."""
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
    """The parts of a name such as `output.early_voltage[1]`."""

    group: str
    figure: str
    item: str  # its indices, in brackets
    unit: str

    def __str__(self) -> str:
        return f"{self.group}.{self.figure}{self.item}"


def find_figure(deck: Deck, place: KeyPath, written: str) -> FigureName:
    """The proper spelling of a figure's name, checked as far as is possible before solving."""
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
    """The figures that a group may have, with their units."""
    if group == "specs" and deck.specs:
        return {name: spec.unit for name, spec in deck.specs.items()}
    of_a_point = (f"{kind}_{contact}" for kind in "vic" for contact in deck.contacts)
    return {name: figure_of(name).unit for name in (*of_a_point, *FIGURES)}


def check_name(deck: Deck, place: KeyPath, name: FigureName, results: Results) -> None:
    """Refuse a name that is not a single number among its analysis's figures. A withheld figure is accepted."""
    own = flat_group(name.group, extract(results)[name.group])
    if str(name) in own:
        return
    stem = f"{name.group}.{name.figure}"
    if items := [each for each in own if each.partition("[")[0] == stem]:
        raise deck.error(place, f"{stem} has {len(items)} values. Choose from: {', '.join(items[:30])}")
    raise deck.error(place, f"{name.group} gives no number called {name.figure}. {suggest(str(name), own)}")
