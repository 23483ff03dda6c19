"""The `sweep` section, which turns a deck into many. Numbers are floats in the units of `Sweep.units`."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from tcad.deck.document.overrides import split_path
from tcad.deck.document.source import fold
from tcad.deck.readers.fields import (
    PAIR_SCHEMA,
    QUANTITY_SCHEMA,
    FrozenDict,
    Read,
    Reading,
    Schema,
    Section,
    count,
    object_schema,
    one_of,
    read_entries,
)
from tcad.deck.readers.values import Values, read_alike, read_values, write_number
from tcad.deck.readers.words import read_keys, read_line, read_pair, take
from tcad.deck.sections.analyses import VALUES_SCHEMA
from tcad.deck.sections.dimensions import dimensions_at, not_a_number
from tcad.deck.sections.sweeps.case_table import CaseTable
from tcad.errors import Invalid, KeyPath, shown, under
from tcad.limits import MAX_CASES, MAX_ENTRIES, MAX_GRID_VALUES
from tcad.tables.numbers import starts_with_number
from tcad.units import NUMBER, Quantity

_DISTRIBUTIONS = {"normal": "[mean, deviation]", "uniform": "[low, high]", "lognormal": "[median, sigma]"}


@dataclass(frozen=True)
class Distribution:
    """`normal`: mean and deviation. `uniform`: low and high. `lognormal`: median and the deviation of the logarithm."""

    kind: str
    first: float
    second: float
    unit: str

    @property
    def centre(self) -> float:
        return (self.first + self.second) / 2 if self.kind == "uniform" else self.first

    def written(self) -> dict[str, Any]:
        second = self.second if self.kind == "lognormal" else write_number(self.second, self.unit)
        return {self.kind: [write_number(self.first, self.unit), second]}


def _is_number(item: object) -> bool:
    return starts_with_number(item) if isinstance(item, str) else type(item) in (int, float)


def _read_grid_values(path: str, value: object) -> tuple[Any, ...]:
    """`Values` if they are all numbers; otherwise the words, lists or mappings as they were written."""
    dimensions = dimensions_at(path)
    items = value if isinstance(value, list) else [value]
    if isinstance(value, dict) or not items or (dimensions and all(map(_is_number, items))):
        if not dimensions and items:
            raise not_a_number(path)
        return read_values(value, dimensions, MAX_GRID_VALUES)
    if len(items) > MAX_ENTRIES:
        raise Invalid(f"{len(items):,} choices are above the limit of {MAX_ENTRIES:,}")
    return tuple(items)


def _read_distribution(path: str, value: object) -> Distribution:
    keys = read_keys(value, _DISTRIBUTIONS, aliases={"gaussian": "normal", "log_normal": "lognormal"})
    one_of(keys, tuple(_DISTRIBUTIONS))
    ((kind, pair),) = keys.items()
    if not (dimensions := dimensions_at(path)):
        raise not_a_number(path)
    with under(kind):
        pair = read_pair(pair, _DISTRIBUTIONS[kind])
        if kind == "lognormal":
            (first,), dimension = read_alike([((0,), pair[0])], dimensions)
            if first == 0:
                raise Invalid("the median cannot be zero", 0)
            with under(1):
                return Distribution(kind, first, Quantity(NUMBER, 0, 20)(pair[1]), dimension.unit)
        differences: list[KeyPath] = [(1,)] if kind == "normal" else []
        (first, second), dimension = read_alike([((0,), pair[0]), ((1,), pair[1])], dimensions, differences)
        if kind == "normal" and second < 0:
            raise Invalid(f"the deviation cannot be negative, and it is {shown(pair[1])}", 1)
        if kind == "uniform":
            first, second = sorted((first, second))
        return Distribution(kind, first, second, dimension.unit)


def _by_path(read: Callable[[str, object], Any], schema: Schema) -> Read:
    read_all = partial(read_entries, limit=MAX_ENTRIES, form="...", read=read)
    return Read(read_all, {"type": "object", "additionalProperties": schema})


def _read_cases(value: object, reading: Reading) -> CaseTable:
    from tcad.deck.sections.sweeps.case_file import parse_cases  # a deck without cases starts sooner

    if not isinstance(value, dict):
        return reading.files.parsed(value, parse_cases)
    keys = read_keys(value, ("file", "sheet", "csv"))
    one_of(keys, ("file", "csv"))
    if "file" in keys:
        sheet = take(keys, "sheet", read_line)
        with under("file"):
            return reading.files.parsed(keys["file"], parse_cases, sheet=sheet)
    text = keys["csv"]
    if not isinstance(text, str):
        raise Invalid(f"expected the text of a table, not {shown(text)}", "csv")
    return parse_cases(text, "sweep.cases.csv")


_DISTRIBUTION_SCHEMA = object_schema(dict.fromkeys(_DISTRIBUTIONS, PAIR_SCHEMA))
_CASES_SCHEMA = {"anyOf": [{"type": "string"}, object_schema(dict.fromkeys(("file", "sheet", "csv"), QUANTITY_SCHEMA))]}


class Random(Section):
    """Seeded random variation."""

    samples: Annotated[int, count(1, MAX_CASES)]
    seed: Annotated[int, count(0, 2**64 - 1)] = 0
    vary: Annotated[Mapping[str, Distribution], _by_path(_read_distribution, _DISTRIBUTION_SCHEMA)]


class Sweep(Section):
    """Many decks from one. Its cases are every combination of `grid`, `random` and `cases`."""

    grid: Annotated[
        Mapping[str, tuple[Any, ...]], _by_path(_read_grid_values, {"anyOf": [{"type": "array"}, VALUES_SCHEMA]})
    ] = Field(default_factory=FrozenDict)
    random: Random | None = None
    cases: Annotated[CaseTable, Read(_read_cases, _CASES_SCHEMA, needs_reading=True)] | None = None

    @property
    def count(self) -> int:
        sections = (self.random.samples if self.random else 1) * (len(self.cases) if self.cases else 1)
        return sections * math.prod(len(values) for values in self.grid.values())

    @property
    def units(self) -> dict[str, str]:
        """Every swept path with the unit of its floats: "1" for a plain number, "" where the values are not numbers."""
        return {path: unit for _, path, unit in self.columns()}

    @property
    def labels(self) -> frozenset[str]:
        """The names in `units` that are not paths: columns of the table of cases that only describe a case."""
        return self.cases.labels if self.cases else frozenset()

    def columns(self) -> list[tuple[KeyPath, str, str]]:
        """Each swept path as (where it is written, the path, its unit)."""
        columns: list[tuple[KeyPath, str, str]] = [
            (("grid", path), path, values.unit if isinstance(values, Values) else "")
            for path, values in self.grid.items()
        ]
        if self.random:
            columns += [(("random", "vary", path), path, each.unit) for path, each in self.random.vary.items()]
        if self.cases:
            columns += [(("cases",), *column) for column in zip(self.cases.paths, self.cases.units, strict=True)]
        return columns

    @model_validator(mode="after")
    def _check(self) -> Self:
        seen = set()
        for place, path, _ in self.columns():
            if path in self.labels:
                continue
            keys = tuple(map(fold, split_path(path)))
            if keys in seen or keys[0] == "sweep":
                raise Invalid(f"{path} is swept twice" if keys in seen else "a sweep cannot change itself", *place)
            seen.add(keys)
        if not seen:
            raise Invalid("a sweep needs 'grid', 'random' or 'cases'")
        if self.count > MAX_CASES:
            raise Invalid(f"the sections multiply to more cases than the limit of {MAX_CASES:,}")
        return self
