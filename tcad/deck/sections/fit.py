"""The `fit` section: what may vary, and the measurements or the specification to meet. No file is read here."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, ValidationInfo, model_validator

from tcad import units
from tcad.deck.document.overrides import split_path
from tcad.deck.document.source import fold
from tcad.deck.readers.fields import (
    FROZEN,
    PAIR_SCHEMA,
    QUANTITY_SCHEMA,
    FrozenDict,
    Read,
    Reading,
    Section,
    Text,
    count,
    named,
    object_schema,
    quantity,
    read_entries,
)
from tcad.deck.readers.values import read_interval
from tcad.deck.readers.words import read_keys, read_line, read_name
from tcad.deck.sections.dimensions import dimensions_at, not_a_number
from tcad.deck.sections.fit_words import DIMENSIONS, DRIVEN, EITHER, MEASURED, Vocabulary, dimensions_of, spec_words
from tcad.errors import Invalid, shown, under
from tcad.limits import MAX_ENTRIES, MAX_FIT_CURVES, MAX_FIT_PARAMETERS, MAX_TABLE_ROWS
from tcad.units import Dimension

_WHOLE_NUMBERS = ("points", "cells", "max_nodes", "count", "base_contacts", "columns")


class ParameterBounds(NamedTuple):
    low: float
    high: float
    dimension: Dimension


@dataclass(frozen=True)
class ColumnName:
    """A file's column, by heading or by number from 1."""

    heading: str
    sign: int = 1


class ConstantDrive(NamedTuple):
    value: float
    dimension: Dimension


class Target(NamedTuple):
    """A target as text, because its unit depends on the figure. It has either `value` or one or both limits."""

    value: str | None = None
    min: str | None = None
    max: str | None = None


def _read_vary(value: object) -> FrozenDict:
    seen = set()

    def read(path: str, pair: object) -> ParameterBounds:
        keys = tuple(map(fold, split_path(path)))
        if keys[0] in ("fit", "sweep", "mesh") or keys[-1] in _WHOLE_NUMBERS or keys in seen:
            raise Invalid("this is varied twice" if keys in seen else "only the device's own numbers can be varied")
        seen.add(keys)
        return _read_bounds(path, pair)

    return read_entries(value, MAX_FIT_PARAMETERS, "[low, high]", read)


def _read_bounds(path: str, pair: object) -> ParameterBounds:
    if not (dimensions := dimensions_at(path)):
        raise not_a_number(path)
    if isinstance(pair, dict):
        pair = [read_keys(pair, ("min", "max"), ("min", "max"))[key] for key in ("min", "max")]
    first, second, dimension = read_interval(pair, dimensions, "the bounds [low, high]")
    if first == second:
        raise Invalid("the two bounds are the same. To hold a value, leave it out of 'vary'")
    return ParameterBounds(min(first, second), max(first, second), dimension)


def _read_column(value: object) -> ColumnName:
    text = read_line(value)
    if not text.lstrip("-−+ "):
        raise Invalid("expected the heading of a column, or its number from 1")
    return ColumnName(text.lstrip("-−+ "), -1 if text[0] in "-−" else 1)


def _read_source(dataset: str, value: object) -> ColumnName | ConstantDrive:
    text = read_line(value)
    if dataset[0] == "i" and fold(text) == "open":
        return ConstantDrive(0.0, units.CURRENT)
    if re.fullmatch(r"[-+]?[1-9]\d{0,3}", text) or not re.match(r"[-+−]?\.?\d", text):
        return _read_column(text)
    number, dimension = units.read_any(text, dimensions_of(dataset))
    return ConstantDrive(number, dimension or dimensions_of(dataset)[0])


def _by_dataset(words: Vocabulary, read: Callable[[str, object], Any], forms: tuple[str, ...] = ("object",)) -> Read:
    def read_all(value: object, reading: Reading) -> FrozenDict:
        if not isinstance(value, dict) or not value:
            raise Invalid(f"expected entries such as '{words.kinds[0]}_{reading.contacts[0]}: ...', not {shown(value)}")
        entries: dict[str, Any] = {}
        for written, item in value.items():
            with under(written):
                if (dataset := words.read(written, reading.contacts)) in entries:
                    raise Invalid(f"{dataset} is repeated")
                entries[dataset] = read(dataset, item)
        return FrozenDict(entries)

    return Read(read_all, {"type": list(forms)}, needs_reading=True)


def _read_size(dataset: str, value: object) -> float:
    return abs(units.Quantity(dimensions_of(dataset)[0])(value))


def _read_span(dataset: str, value: object) -> tuple[float, float]:
    first, second, _ = read_interval(value, dimensions_of(dataset)[:1], "[low, high]")
    return min(first, second), max(first, second)


def _read_overrides(value: object) -> FrozenDict:
    if not isinstance(value, dict) or len(value) > MAX_ENTRIES:
        raise Invalid(f"expected entries of the form 'dotted.path: value', not {shown(value)}")
    return FrozenDict(value)


_Sizes = Annotated[Mapping[str, float], _by_dataset(MEASURED, _read_size, ("object", "string", "number"))]


class Measurement(Section):
    """One file of measured points: how the device was driven, and what was read."""

    file: Text
    sheet: Text | None = None
    run: Annotated[int, count(1, MAX_TABLE_ROWS)] | None = None
    drive: Annotated[Mapping[str, ColumnName | ConstantDrive], _by_dataset(DRIVEN, _read_source)]
    measure: Annotated[Mapping[str, ColumnName], _by_dataset(MEASURED, lambda _, value: _read_column(value))]
    floor: _Sizes | None = None
    within: Annotated[Mapping[str, tuple[float, float]], _by_dataset(EITHER, _read_span)] | None = None
    set: Annotated[Mapping[str, Any], Read(_read_overrides, {"type": "object"})] = Field(default_factory=FrozenDict)
    frequency: Annotated[float, quantity(units.FREQUENCY, high=1e18, positive=True)] | None = None
    weight: Annotated[float, quantity(units.NUMBER, 0, 1e6)] = 1.0

    @classmethod
    def _prepare(cls, keys: dict[str, Any], reading: Reading) -> dict[str, Any]:
        with under("file"):
            reading.files.locate(keys["file"])
        if "floor" in keys and not isinstance(keys["floor"], dict) and isinstance(keys["measure"], dict):
            with under("measure"):
                measured = [MEASURED.read(written, reading.contacts) for written in keys["measure"]]
            measured.sort(key=lambda name: "icv".find(name[0]))
            dimensions = tuple(dimensions_of(name)[0] for name in measured)
            with under("floor"):  # one floor is for all that is measured in its unit
                dimension = units.read_any(keys["floor"], tuple(dict.fromkeys(dimensions)) or DIMENSIONS["i"])[1]
            kinds = zip(measured, dimensions, strict=True)
            keys["floor"] = {name: keys["floor"] for name, own in kinds if own is (dimension or dimensions[0])}
        return keys

    def spec_words(self, contacts: Collection[str]) -> dict[str, str] | None:
        """The name of each drive and reading as `specs` spells it; None if the entry needs only plain sweeps."""
        grounded = [name for name, source in self.drive.items() if source == ConstantDrive(0.0, units.VOLTAGE)]
        return spec_words(list(self.drive), list(self.measure), grounded, contacts)

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        assert info.context is not None
        if not self.spec_words(info.context.contacts):
            self._check_sources()
        for key, known in (("floor", [*self.measure]), ("within", [*self.drive, *self.measure])):
            for name in getattr(self, key) or ():
                if name not in known:
                    raise Invalid(f"{name} is not among {', '.join(known)}", key, name)
        return self

    def _check_sources(self) -> None:
        contacts = [name[2:] for name in self.drive]
        for name in self.drive:
            if contacts.count(name[2:]) > 1:
                raise Invalid(f"{name[2:]} is driven by both a voltage and a current", "drive", name)
        for name in self.measure:
            if name in self.drive or (name[0] == "v" and name[2:] not in contacts):
                raise Invalid(f"{name} is set by the drive, so it cannot be what is measured", "measure", name)


def _read_target(value: object) -> Target:
    if isinstance(value, list) and len(value) == 2:
        value = {"min": value[0], "max": value[1]}
    if not isinstance(value, dict):
        return Target(read_line(value))
    if not (keys := read_keys(value, ("min", "max"), aliases={"minimum": "min", "maximum": "max"})):
        raise Invalid("expected a value, or 'min', 'max' or both")
    return Target(**{key: read_line(item) for key, item in keys.items()})


_RANGE = {"anyOf": [PAIR_SCHEMA, object_schema(dict.fromkeys(("min", "max"), QUANTITY_SCHEMA))]}
_Target = Annotated[Target, Read(_read_target, {"anyOf": [QUANTITY_SCHEMA, _RANGE]})]


class Fit(Section):
    """The input of `tcad fit` and `tcad sensitivity`. A run ignores it."""

    vary: Annotated[Mapping[str, ParameterBounds], Read(_read_vary, {"type": "object", "additionalProperties": _RANGE})]
    data: Annotated[Mapping[str, Measurement], named(lambda name, _: read_name(name), MAX_FIT_CURVES), FROZEN] = Field(
        default_factory=FrozenDict
    )
    targets: Annotated[Mapping[str, _Target], named(lambda name, _: read_line(name), MAX_FIT_CURVES), FROZEN] = Field(
        default_factory=FrozenDict
    )
    maximize: Text | None = None
    minimize: Text | None = None

    @model_validator(mode="after")
    def _one_objective(self) -> Self:
        if self.maximize and self.minimize:
            raise Invalid("give only one of 'maximize' and 'minimize'. Limit the other under 'targets'", "minimize")
        return self

    def written(self) -> dict[str, Any]:
        """An empty mapping: the resolved deck describes a run, which must not depend on the measurements' files."""
        return {}
