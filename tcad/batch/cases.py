"""The cases of a deck's sweep. Each is computed from its index, so none needs to be kept."""

from __future__ import annotations

import hashlib
import math
import re
from statistics import NormalDist
from typing import Any

from tcad.deck import Deck, Distribution, Sweep
from tcad.deck.document.source import find_key, fold
from tcad.results.sweep import SweepHeader
from tcad.version import __version__


def sweep_of(deck: Deck) -> Sweep:
    if deck.sweep is None:
        example = "sweep: {grid: {temperature: [250, 300, 350]}}"
        raise deck.error((), f"the deck has no 'sweep' section. Add one, such as: {example}")
    return deck.sweep


def header_of(deck: Deck, shard: int = 0, shard_count: int = 1) -> SweepHeader:
    sweep = sweep_of(deck)
    # The resolved deck holds its own files, but only the names of those that the sweep chooses between.
    contents = (hashlib.sha256(path.read_bytes()).hexdigest() for path in deck.files.values() if path.is_file())
    return SweepHeader(
        deck=deck.to_yaml(),
        title=deck.title,
        fingerprint=hashlib.sha256("".join([deck.to_yaml(), *contents]).encode()).hexdigest(),
        tcad_version=__version__,
        count=sweep.count,
        shard=shard,
        shard_count=shard_count,
        parameters=in_deck_spelling(deck, sweep.units),
        grid=list(sweep.grid),
        analyses={name: analysis.type for name, analysis in deck.analyses.items()},
        specs={name: spec.measure for name, spec in deck.specs.items()},
    )


def in_deck_spelling(deck: Deck, by_path: dict[str, Any]) -> dict[str, Any]:
    """Respell the keys that are headings of a table of cases, such as `Doping.Base.PEAK`, as the deck spells them."""
    table = sweep_of(deck).cases
    return {_respelt(deck, path) if table and path in table.paths else path: value for path, value in by_path.items()}


def _respelt(deck: Deck, path: str) -> str:
    section, *pieces = re.split(r"([.\[\]]+)", path)
    if fold(section) not in Deck.model_fields:
        return path
    node: Any = deck.as_written(section)
    spelt = fold(section)
    for mark, word in zip(pieces[::2], pieces[1::2], strict=True):
        key = find_key(node, word) if word else None
        node = None if key is None else node[key]
        if isinstance(key, int) and not word.isdigit():
            key = node[find_key(node, "name")]
        spelt += mark + (fold(word) if key is None else str(key))
    return spelt


def parameters_of(sweep: Sweep, index: int) -> dict[str, Any]:
    """The random sample changes fastest, then the row of `cases`, then the grid from its last path to its first."""
    drawn: dict[str, float] = {}
    row: dict[str, Any] = {}
    if random := sweep.random:
        index, sample = divmod(index, random.samples)
        drawn = {path: _draw(each, f"{random.seed} {path} {sample}") for path, each in random.vary.items()}
    if sweep.cases:
        index, position = divmod(index, len(sweep.cases))
        row = sweep.cases[position]
    point = {}
    for path, values in reversed(list(sweep.grid.items())):
        index, position = divmod(index, len(values))
        point[path] = values[position]
    return dict(reversed(point.items())) | drawn | row


def _draw(distribution: Distribution, key: str) -> float:
    """Draw a value from a hash of `key`, so that it depends neither on other draws nor on a library's version."""
    bits = int.from_bytes(hashlib.sha256(key.encode()).digest()[:8]) >> 12
    share = (bits + 0.5) / 2**52
    if distribution.kind == "uniform":
        return distribution.first + share * (distribution.second - distribution.first)
    deviation = distribution.second * NormalDist().inv_cdf(share)
    return distribution.first + deviation if distribution.kind == "normal" else distribution.first * math.exp(deviation)


def case_deck(deck: Deck, index: int) -> Deck:
    """Case `index` of a deck's sweep as a deck of its own, which keeps its profiles."""
    sweep = sweep_of(deck)
    if not 0 <= index < sweep.count:
        raise deck.error("sweep", f"there is no case {index}: the cases are numbered 0 to {sweep.count - 1}")
    parameters = parameters_of(sweep, index)
    unkept = [
        name for name, analysis in deck.sweep_case(parameters, "all").analyses.items() if analysis.profiles == "none"
    ]
    return deck.sweep_case(parameters | {f"analyses.{name}.profiles": "all" for name in unkept}, "all")
