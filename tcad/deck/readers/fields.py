"""The building blocks of the deck's sections. Each reads a value, and describes it for the JSON Schema."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, NoReturn, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationInfo, model_validator
from pydantic_core import core_schema

from tcad import units
from tcad.deck.document.source import find_key, fold
from tcad.deck.readers.words import Keyword, read_flag, read_keys, read_line, read_name, read_names
from tcad.errors import Invalid, shown, under
from tcad.limits import MAX_ENTRIES
from tcad.tables.text import Files
from tcad.units import Count, Dimension, Quantity

Schema = dict[str, Any]
QUANTITY_SCHEMA: Schema = {"type": ["number", "string"]}
MAX_DEPTH = 1e7  # um
MAX_CONCENTRATION = 1e25  # cm^-3: 200 times the density of atoms


@dataclass
class Reading:
    """The state that validators share while one deck is read."""

    files: Files
    contacts: tuple[str, ...] = ()


class FrozenDict(dict[str, Any]):
    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("a deck is immutable: use deck.with_overrides()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self.items()))


@dataclass(frozen=True, eq=False)
class Read:
    """Annotates a field with the function that reads it, and with its JSON Schema."""

    function: Callable[..., Any]
    schema: Schema
    needs_reading: bool = False  # the function takes the `Reading` too

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        if self.needs_reading:
            return core_schema.with_info_plain_validator_function(
                lambda value, info: self.function(value, info.context)
            )
        return core_schema.no_info_plain_validator_function(self.function)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Schema:
        return dict(self.schema)


def quantity(dimension: Dimension, low: float = -1e100, high: float = 1e100, positive: bool = False) -> Read:
    unit = "" if dimension is units.NUMBER else f"; a bare number is in {dimension.unit}"
    return Read(Quantity(dimension, low, high, positive), QUANTITY_SCHEMA | {"description": dimension.name + unit})


def count(low: int, high: int) -> Read:
    return Read(Count(low, high), {"type": ["integer", "string"], "minimum": low, "maximum": high})


def keyword(choices: Any, **aliases: str) -> Read:
    """A field that holds one of a `Literal`'s words."""
    return Read(Keyword(get_args(choices), aliases), {"enum": list(get_args(choices))})


def object_schema(properties: Mapping[str, Schema], *required: str) -> Schema:
    return {"type": "object", "properties": dict(properties), "required": list(required), "additionalProperties": False}


def array_schema(items: Schema, length: int | None = None) -> Schema:
    return {"type": "array", "items": items} | ({"minItems": length, "maxItems": length} if length else {})


def read_entries(value: object, limit: int, form: str, read: Callable[[str, object], Any]) -> FrozenDict:
    """A mapping from dotted paths to what `read` makes of each path and value."""
    if not isinstance(value, dict) or not 0 < len(value) <= limit:
        raise Invalid(f"expected 1 to {limit} entries of the form 'dotted.path: {form}', not {shown(value)}")
    entries = {}
    for path, item in value.items():
        with under(path):
            entries[path] = read(path, item)
    return FrozenDict(entries)


def named(read_key: Callable[[str, Reading], str], limit: int = MAX_ENTRIES) -> BeforeValidator:
    """A mapping whose keys are the user's own names."""

    def read(value: object, info: ValidationInfo) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise Invalid(f"expected 'name: ...' entries, not {shown(value)}")
        if len(value) > limit:
            raise Invalid(f"{len(value):,} entries are above the limit of {limit:,}")
        entries: dict[str, Any] = {}
        for written, item in value.items():
            with under(written):
                name = read_key(written, info.context)  # type: ignore[arg-type]
                if name in entries:
                    raise Invalid(f"the name {shown(name)} is repeated")
            entries[name] = item
        return entries

    return BeforeValidator(read)


def listed(what: str, limit: int = MAX_ENTRIES) -> BeforeValidator:
    """A list of sections, with at least one."""

    def read(value: object) -> list[Any]:
        if not isinstance(value, list) or not value:
            raise Invalid(f"expected a list of {what}, each after a '- ', not {shown(value)}")
        if len(value) > limit:
            raise Invalid(f"{len(value):,} {what} are above the limit of {limit:,}")
        return value

    return BeforeValidator(read)


def tagged(key: str, tags: Keyword) -> BeforeValidator:
    """A section whose other keys depend on the word under `key`."""

    def read(value: object) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise Invalid(f"expected keys and values, starting with '{key}', not {shown(value)}")
        own = find_key(value, key)
        if own is None:
            for written in value:
                if fold(written)[:2] == key[:2] and abs(len(written) - len(key)) < 3:
                    raise Invalid(f"unknown key {shown(written)}. Did you mean '{key}'?", written)
            raise Invalid(f"the key '{key}' is missing. Choose from: {', '.join(tags.choices)}.")
        with under(own):
            return {written: item for written, item in value.items() if written != own} | {key: tags(value[own])}

    return BeforeValidator(read)


FROZEN = AfterValidator(FrozenDict)

Text = Annotated[str, Read(read_line, {"type": ["string", "number"]})]
Name = Annotated[str, Read(read_name, {"type": ["string", "number"]})]
Names = Annotated[tuple[str, ...], Read(read_names, {"type": ["array", "string"], "items": {"type": "string"}})]
PAIR_SCHEMA = array_schema(QUANTITY_SCHEMA, 2)
Flag = Annotated[bool, Read(read_flag, {"type": "boolean"})]
Depth = Annotated[float, quantity(units.LENGTH, -MAX_DEPTH, MAX_DEPTH)]
Length = Annotated[float, quantity(units.LENGTH, 1e-6, MAX_DEPTH)]
Concentration = Annotated[float, quantity(units.CONCENTRATION, 0, MAX_CONCENTRATION)]
Duration = Annotated[float, quantity(units.TIME, 1e-18, 1e12)]


@dataclass(frozen=True)
class Position(Quantity):
    """Reads a depth, or a word that stands for one."""

    words: tuple[str, ...] = ()

    def __call__(self, value: object) -> Any:
        if isinstance(value, str) and value.strip()[:1].isalpha():
            return Keyword(self.words)(value)
        return super().__call__(value)


def position(*words: str) -> Read:
    schema = {"anyOf": [{"enum": list(words)}, QUANTITY_SCHEMA], "description": f"{', '.join(words)}, or a depth (um)"}
    return Read(Position(units.LENGTH, -MAX_DEPTH, MAX_DEPTH, words=words), schema)


Place = Annotated[float | Literal["top", "bottom"], position("top", "bottom")]


@cache
def _layout(section: type[Section]) -> tuple[dict[str, str], tuple[str, ...], frozenset[str]]:
    """A section's attributes by key, its required keys, and the keys that may be written with no value."""
    fields = {field.alias or name: (name, field) for name, field in section.model_fields.items()}
    required = tuple(key for key, (_, field) in fields.items() if field.is_required())
    blank = frozenset(key for key, (_, field) in fields.items() if field.default_factory or field.default == "")
    return {key: name for key, (name, _) in fields.items()}, required, blank


class Section(BaseModel):
    """An immutable part of a deck. Keys may be in any letter case."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _read(cls, value: object, info: ValidationInfo) -> dict[str, Any]:
        return cls.read_keys(value, info.context)  # type: ignore[arg-type]

    @classmethod
    def read_keys(cls, value: object, reading: Reading) -> dict[str, Any]:
        """The keys that have a value, in their proper spelling. The values are still as written."""
        attributes, required, blank = _layout(cls)
        keys = read_keys({} if value is None else value, attributes, required)
        for key in [key for key, item in keys.items() if item is None]:
            if key not in blank:
                raise Invalid("the value is missing", key)
            del keys[key]
        return cls._prepare(keys, reading)

    @classmethod
    def _prepare(cls, keys: dict[str, Any], reading: Reading) -> dict[str, Any]:
        """Check which keys go together, and replace files by their contents."""
        return keys

    def written(self) -> dict[str, Any]:
        """The section as plain data that reads back the same."""
        entries = {key: written(getattr(self, name)) for key, name in _layout(type(self))[0].items()}
        return {key: value for key, value in entries.items() if value is not None and value != {}}


def written(value: Any) -> Any:
    if value is None or isinstance(value, float | str | int):
        return value
    if hasattr(value, "written"):
        return value.written()
    if isinstance(value, dict):
        return {key: written(item) for key, item in value.items()}
    return [written(item) for item in value]


def one_of(keys: Mapping[str, Any], choices: tuple[str, ...]) -> None:
    given = [key for key in keys if key in choices]
    if len(given) > 1:
        reason = f"give only one of '{given[0]}' and '{given[1]}' (an override removes a key by setting it to null)"
        raise Invalid(reason, given[1])
    if not given:
        others = f" (or, in its place, {' or '.join(map(repr, choices[1:]))})" if choices[1:] else ""
        raise Invalid(f"the key '{choices[0]}' is missing{others}")
