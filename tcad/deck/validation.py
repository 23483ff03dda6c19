"""A deck's tree to the values of its sections.

Each section is validated by itself. So pydantic builds no schema for one that the deck leaves out, and a deck that
differs from an earlier one reads only what has changed.
"""

from __future__ import annotations

from functools import cache
from typing import Annotated, Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from tcad.deck.readers.fields import FrozenDict, Reading
from tcad.deck.sections.root import DeckSections
from tcad.errors import Invalid, KeyPath
from tcad.tables.text import Files

_FIELDS = dict(DeckSections.model_fields)
_ABSENT = object()


class Validated(NamedTuple):
    written: dict[str, Any]  # the tree's node for each section that it has
    values: dict[str, Any]  # of every section


def validate(tree: Any, files: Files, earlier: Validated | None = None) -> Validated:
    """Raises `Invalid`. Trees are never changed in place, so a node that `earlier` also has keeps its value."""
    reading = Reading(files)
    written, values = DeckSections.read_keys(tree, reading), {}
    for name, field in _FIELDS.items():
        node = written.get(name, _ABSENT)
        if earlier and node is earlier.written.get(name, _ABSENT):
            values[name] = earlier.values[name]
        elif node is _ABSENT:
            values[name] = field.default_factory() if field.default_factory else field.default  # type: ignore[call-arg]
        elif earlier and _has_same_entries(node, earlier.written.get(name), earlier.values[name]):
            changed = {key: entry for key, entry in node.items() if entry is not earlier.written[name][key]}
            values[name] = FrozenDict(earlier.values[name] | (_read(name, changed, reading) if changed else {}))
        else:
            values[name] = _read(name, node, reading)
        if name == "contacts":
            reading.contacts = tuple(values[name])
            if earlier and reading.contacts != tuple(earlier.values[name]):
                earlier = None  # the later sections refer to the contacts by name
    return Validated(written, values)


def _has_same_entries(node: Any, earlier_node: Any, earlier_value: Any) -> bool:
    """Whether this is a section of named entries, with the same names in the same order as before."""
    named = isinstance(earlier_value, FrozenDict) and isinstance(node, dict) and isinstance(earlier_node, dict)
    return named and list(node) == list(earlier_node)


def _read(name: str, node: Any, reading: Reading) -> Any:
    try:
        return _adapter(name).validate_python(node, context=reading)
    except ValidationError as error:
        path, message = _first_fault(name, error)
        raise Invalid(message, *path) from None


@cache
def _adapter(name: str) -> TypeAdapter[Any]:
    field = _FIELDS[name]
    kind: Any = Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
    return TypeAdapter(kind)


def _first_fault(section: str, error: ValidationError) -> tuple[KeyPath, str]:
    fault = error.errors(include_url=False, include_input=False)[0]
    path = (section, *fault["loc"])
    if section in ("doping", "analyses"):
        path = path[:2] + path[3:]  # pydantic puts the union's tag after the entry's name
    cause = fault.get("ctx", {}).get("error")
    return ((*path, *cause.path), str(cause)) if isinstance(cause, Invalid) else (path, fault["msg"])
