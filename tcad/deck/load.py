"""From a file or a mapping to a checked `Deck`."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

from tcad.arguments import check_arguments, described
from tcad.deck.document.overrides import apply_overrides
from tcad.deck.document.source import Source, dotted, parse_yaml, plain_tree
from tcad.deck.model import Deck
from tcad.deck.readers.values import Values
from tcad.deck.sections.sweeps.sweep import Sweep
from tcad.errors import DeckError, Invalid, KeyPath, shown
from tcad.tables.text import Files, read_text, why_unreadable

DeckLike = Deck | str | os.PathLike[str] | Mapping[str, Any]


class DeckTypeError(DeckError, TypeError):
    """An argument of the wrong type. Programs may catch it as either error."""


def load_deck(deck: DeckLike, overrides: Mapping[str, Any] | None = None) -> Deck:
    """Read a deck and check it.

    Args:
        deck: The path of a YAML file, or a mapping with the same keys, or a `Deck`.
        overrides: Values to set at dotted paths, as ``--set`` does.

    Raises:
        DeckError: The deck, or a file that it names, cannot be used. The message gives the line and the cause.

    >>> tcad.load_deck("npn.yaml", {"temperature": "125 degC"}).temperature
    398.15
    """
    check_arguments(overrides=overrides)
    if isinstance(deck, Deck):
        return deck.with_overrides(overrides) if overrides else deck
    if isinstance(deck, Mapping) and not is_dataclass(deck):  # results are a mapping too
        source, folder = _from_mapping(deck), Path.cwd()
    elif isinstance(deck, str | os.PathLike):
        source, folder = _from_file(Path(deck)), Path(deck).parent
    else:
        raise DeckTypeError(f"expected a Deck, the path of a deck or a mapping, not {described(deck)}")
    if not isinstance(source.tree, dict):
        found = "it is empty" if source.tree is None else f"it holds {shown(source.tree)}"
        raise DeckError(f"this is not a deck, which has 'layers:' and 'contacts:' sections: {found}", source.name, 1)
    loaded = Deck.from_source(apply_overrides(source, overrides or {}, Path.cwd()), Files(folder))
    if loaded.sweep:
        _check_sweep(loaded, loaded.sweep)
    return loaded


as_deck = load_deck


def _from_mapping(mapping: Mapping[str, Any]) -> Source:
    try:
        return Source(plain_tree(mapping))
    except Invalid as error:
        raise DeckError(f"{dotted(error.path)}: {error}") from None


def _from_file(path: Path) -> Source:
    if "\n" in str(path):
        raise DeckError("expected the path of a deck, not its text. For text, pass yaml.safe_load(text)")
    try:
        return parse_yaml(read_text(path), str(path))
    except (OSError, ValueError) as error:
        raise DeckError(f"cannot read the deck: {why_unreadable(path, error)}", str(path)) from None


def _check_sweep(deck: Deck, sweep: Sweep) -> None:
    """Refuse a bad path or value before any case runs. This also reads every file that a case will need."""
    first: dict[str, Any] = {path: values[0] for path, values in sweep.grid.items()}
    first |= {path: each.centre for path, each in sweep.random.vary.items()} if sweep.random else {}
    first |= sweep.cases[0] if sweep.cases else {}
    for place, changes in _bounding_cases(sweep):
        try:
            deck.sweep_case(first | changes)
        except DeckError as error:
            if not changes:
                places = (at for at, path, _ in sweep.columns() if _fault_alone(deck, path, first) == error.reason)
                place = next(places, ())
            reason = error.reason if error.file in (None, deck.error((), "").file) else str(error)
            raise deck.error(("sweep", *place), f"a case would be refused. {reason}") from None


def _fault_alone(deck: Deck, path: str, case: Mapping[str, Any]) -> str | None:
    try:
        deck.sweep_case({path: case[path]})
    except DeckError as error:
        return error.reason
    return None


def _bounding_cases(sweep: Sweep) -> Iterator[tuple[KeyPath, dict[str, Any]]]:
    """Changes to the first case that try each word, and the least and the greatest number of each parameter."""
    yield (), {}
    for path, values in sweep.grid.items():
        for value in (min(values), max(values)) if isinstance(values, Values) else values[1:]:
            yield ("grid", path), {path: value}
    if sweep.cases:
        for row in sweep.cases.extremes:
            yield ("cases",), sweep.cases[row]
