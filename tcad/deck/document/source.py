"""A deck as it was written: a tree of text, with the line and column of every value.

YAML's own typing is never used (it reads 1e17 as text and 1:30 as 90): scalars stay text until the schema reads them.
"""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import yaml

from tcad.errors import DeckError, Invalid, Key, KeyPath, shown
from tcad.limits import MAX_ALIASED_VALUES, MAX_NESTING, MAX_VALUES

LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset(("", "~", "null", "Null", "NULL"))
_PLACED_ITEMS = 5000  # later items of a long list are reported at the list's own place
_TOO_DEEP = f"the nesting is deeper than the limit of {MAX_NESTING} levels"
_TOO_MANY = f"there are more values than the limit of {MAX_VALUES:,}"


@lru_cache(maxsize=1024)
def fold(word: str) -> str:
    """A keyword in its normal spelling: lower case, with underscores."""
    return word.strip().lower().replace("-", "_").replace(" ", "_")


def find_key(node: Any, key: Key) -> Key | None:
    """The key or index under which `node` holds `key`, ignoring letter case. A list's items go by name or index."""
    if isinstance(node, dict):
        return key if key in node else next((own for own in node if fold(own) == fold(str(key))), None)
    if not isinstance(node, list):
        return None
    if isinstance(key, str):
        names = [item.get(find_key(item, "name")) if isinstance(item, dict) else None for item in node]
        for same in (str, fold):
            for index, name in enumerate(names):
                if name is not None and same(str(name)) == same(key):
                    return index
        if not re.fullmatch(r"-?[0-9]{1,9}", key):
            return None
    return int(key) % len(node) if -len(node) <= int(key) < len(node) else None


def dotted(path: KeyPath) -> str:
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key[:70]}" for key in path).removeprefix(".")


@dataclass(frozen=True)
class Source:
    """Nested dicts, lists and scalars, and the text that they came from."""

    tree: Any
    name: str | None = None
    text: str = ""
    places: dict[KeyPath, tuple[int, int]] = field(default_factory=dict)  # line and column, from 1
    overridden: dict[KeyPath, str] = field(default_factory=dict)  # how each override was written

    def _follow(self, path: KeyPath) -> tuple[KeyPath, Any]:
        """The longest part of `path` that the deck has, in the deck's spelling, and the value there."""
        node, found = self.tree, []
        for key in path:
            if (own := find_key(node, key)) is None:
                break
            found.append(own)
            node = node[own]
        return tuple(found), node

    def value(self, path: KeyPath) -> Any:
        """What was written at `path`, or None."""
        found, node = self._follow(path)
        return node if len(found) == len(path) else None

    def error(self, path: KeyPath, message: str) -> DeckError:
        """The error for a fault at `path`, with its place and an excerpt."""
        found, _ = self._follow(path)
        reason = f"{dotted(path)}: {message}" if path else message
        prefixes = [found[:length] for length in range(len(found), -1, -1)]
        override = next((self.overridden[prefix] for prefix in prefixes if prefix in self.overridden), None)
        place = next((self.places[prefix] for prefix in prefixes if prefix in self.places), None)
        error = _at(self.name, self.text, *place, reason) if place and not override else DeckError(reason, self.name)
        below = [text for changed, text in self.overridden.items() if changed[: len(found)] == found]
        if notes := [override] if override else below:
            return DeckError(reason, self.name, error.line, f"{error}\n      with the override {', '.join(notes)}")
        return error

    def warning(self, path: KeyPath, message: str) -> str:
        return str(self.error(path, message)).partition("\n")[0]


def _at(name: str | None, text: str, line: int, column: int, reason: str) -> DeckError:
    lines = text.split("\n", line)
    start = max(0, column - 100)
    excerpt = lines[line - 1][start : start + 160].replace("\t", " ").rstrip() if line <= len(lines) else ""
    message = f"{name}:{line}:{column}: {reason}"
    if excerpt:
        message += f"\n{line:5} | {excerpt}\n      | {' ' * (column - 1 - start)}^"
    return DeckError(reason, name, line, message)


class _Reader:
    """Builds the tree from the parser's events, so that size limits are checked before the memory is used."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text, name
        self.events: Iterator[Any] = yaml.parse(text, LOADER)
        self.places: dict[KeyPath, tuple[int, int]] = {}
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.count = self.aliased = 0

    def fail(self, mark: Any, reason: str) -> DeckError:
        return _at(self.name, self.text, mark.line + 1, mark.column + 1, reason)

    def document(self) -> Any:
        tree = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                if tree is not None and getattr(event, "value", None) != "":
                    raise self.fail(event.start_mark, "a second YAML document starts here: remove the '---' above")
                node = self.node(event, ())
                tree = node if tree is None else tree
        return tree

    def node(self, event: Any, path: KeyPath) -> Any:
        first = self.count
        self.count += 1
        if self.count > MAX_VALUES:
            raise self.fail(event.start_mark, _TOO_MANY)
        if len(path) > MAX_NESTING:
            raise self.fail(event.start_mark, _TOO_DEEP)
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NULLS else event.value
        elif isinstance(event, yaml.AliasEvent):
            return self.alias(event)
        else:
            value = self.mapping(path) if isinstance(event, yaml.MappingStartEvent) else self.sequence(path)
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - first
        return value

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            raise self.fail(event.start_mark, f"the alias *{event.anchor} has no complete &{event.anchor} above it")
        value, size = self.anchors[event.anchor]
        self.count += size
        self.aliased += size + (len(value) // 100 if isinstance(value, str) else 0)
        if self.aliased > MAX_ALIASED_VALUES:
            raise self.fail(event.start_mark, f"aliases expand to more than the limit of {MAX_ALIASED_VALUES:,} values")
        return value

    def sequence(self, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            here = (*path, len(items))
            if len(items) < _PLACED_ITEMS:
                self.places[here] = event.start_mark.line + 1, event.start_mark.column + 1
            items.append(self.node(event, here))
        return items

    def mapping(self, path: KeyPath) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            mark = event.start_mark
            if not isinstance(event, yaml.ScalarEvent):
                raise self.fail(mark, "a key must be a plain word")
            here = (*path, event.value)
            if event.value in entries:
                first_line = self.places[here][0]
                raise self.fail(mark, f"the key {shown(event.value)} is repeated from line {first_line}")
            self.places[here] = mark.line + 1, mark.column + 1
            entries[event.value] = self.node(next(self.events), here)
        if "<<" not in entries:
            return entries
        merged = entries.pop("<<")
        for defaults in merged if isinstance(merged, list) else [merged]:
            if not isinstance(defaults, dict):
                raise _at(self.name, self.text, *self.places[*path, "<<"], "'<<' merges mappings only")
            entries = defaults | entries
        return entries


def parse_yaml(text: str, name: str) -> Source:
    reader = _Reader(text, name)
    try:
        return Source(reader.document(), name, text, reader.places)
    except yaml.MarkedYAMLError as error:
        raise reader.fail(*_syntax_fault(error, text)) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise DeckError(f"this is not YAML: {str(error).splitlines()[0]}", name) from None


def _syntax_fault(error: Any, text: str) -> tuple[Any, str]:
    mark, problem = error.problem_mark, str(error.problem)
    line = "".join(text.split("\n", mark.line + 1)[mark.line : mark.line + 1])
    if "nesting" in problem or "depth" in problem:
        return mark, _TOO_DEEP
    if line.lstrip().startswith("```"):
        return mark, "this line is a Markdown fence, not part of the deck: remove it"
    if "\t" in line[: len(line) - len(line.lstrip())]:
        return mark, "this line is indented with a tab: YAML needs spaces"
    if error.context_mark and ("flow" in error.context or "quoted" in error.context):
        opener = "quote" if "quoted" in error.context else "bracket"
        return error.context_mark, f"this {opener} is not closed, or a comma is missing (see line {mark.line + 1})"
    if "mapping values are not allowed" in problem:
        return mark, "unexpected ':'. Check the indentation and the line above; put quotes round text that holds ': '"
    return mark, f"this is not valid YAML ({problem}). Check the indentation, and that a space follows each ':'"


def plain_tree(value: Any) -> Any:
    """A copy of Python data (mappings, sequences, NumPy values, paths) as dicts, lists and scalars."""
    count = 0

    def copy(node: Any, path: KeyPath) -> Any:
        nonlocal count
        count += 1
        if count > MAX_VALUES or len(path) > MAX_NESTING:
            raise Invalid(_TOO_MANY if count > MAX_VALUES else _TOO_DEEP, *path[:2])
        if hasattr(node, "tolist"):
            node = node.tolist()
        if node is None or isinstance(node, str | bool | float):
            return node
        if isinstance(node, int) and node.bit_length() < 1000:
            return node
        if isinstance(node, Mapping):
            return {str(key): copy(item, (*path, str(key))) for key, item in node.items()}
        if isinstance(node, list | tuple | range):
            return [copy(item, (*path, index)) for index, item in enumerate(node)]
        if isinstance(node, os.PathLike) or (isinstance(node, numbers.Number) and not isinstance(node, int)):
            return str(node)
        if hasattr(node, "isoformat"):  # another YAML reader took a title for a date
            return node.isoformat()
        raise Invalid(f"a deck cannot hold this {type(node).__name__}", *path)

    return copy(value, ())
