"""The user's own text with its overrides written in. Comments, layout and all else stay as they were."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from tcad.deck.document.emit import flow, to_yaml
from tcad.deck.document.source import LOADER, Source, fold, parse_yaml
from tcad.errors import DeckError

_PLAIN = re.compile(r"(?!(?i:null)$)-?[\w.][\w.^/+°-]*( [\w.^/+°-]+)*")


@dataclass
class _Node:
    """A value's place in the text. A mapping's children are its keys and values in turn."""

    event: Any
    end: int
    children: list[_Node] = field(default_factory=list)

    @property
    def start(self) -> int:
        return int(self.event.start_mark.index)


def rewrite(source: Source) -> str:
    """Text that reads as `source.tree`, and differs from `source.text` only where it has to."""
    if source.text:
        text = _Editor(source.text).edited(source.tree)
        with suppress(DeckError):
            if parse_yaml(text, "").tree == parse_yaml(_inline(source.tree), "").tree:
                return text
    return to_yaml(source.tree)


def with_files_from(tree: Any, old: Path, new: Path, key: str = "") -> Any:
    """The tree with its relative file names changed, so that they lead from the folder `new` instead of `old`."""
    if isinstance(tree, dict):
        return {name: with_files_from(item, old, new, name) for name, item in tree.items()}
    if isinstance(tree, list):
        return [with_files_from(item, old, new, key) for item in tree]
    names_file = fold(key).rpartition(".")[2] in ("file", "cases")
    if names_file and isinstance(tree, str) and not tree.startswith("~") and not Path(tree).is_absolute():
        return Path(os.path.relpath(old.resolve() / tree, new.resolve())).as_posix()
    return tree


def _inline(value: Any) -> str:
    return flow(value, _PLAIN)


def _compose(event: Any, events: Iterator[Any]) -> _Node:
    node = _Node(event, event.end_mark.index)
    if isinstance(event, yaml.CollectionStartEvent):
        while not isinstance(inner := next(events), yaml.CollectionEndEvent):
            node.children.append(_compose(inner, events))
        closing: Any = inner
        node.end = closing.end_mark.index if event.flow_style else node.children[-1].end
    return node


class _Editor:
    def __init__(self, text: str) -> None:
        self.text = text if text.endswith("\n") else text + "\n"
        self.edits: list[tuple[int, int, str]] = []
        self.changed_anchors: set[str] = set()

    def edited(self, tree: Any) -> str:
        events: Iterator[Any] = iter(yaml.parse(self.text, LOADER))
        root = _compose(next(event for event in events if isinstance(event, yaml.NodeEvent)), events)
        self._value(root, parse_yaml(self.text, "").tree, tree)
        pieces, position = [], 0
        for start, end, text in sorted(self.edits, key=lambda edit: edit[:2]):
            pieces += [self.text[position:start], text]
            position = end
        return "".join(pieces) + self.text[position:]

    def _is_stale(self, node: _Node) -> bool:
        """Whether a node is, or contains, an alias of a value that has changed."""
        if isinstance(node.event, yaml.AliasEvent):
            return node.event.anchor in self.changed_anchors
        return any(map(self._is_stale, node.children))

    def _value(self, node: _Node, old: Any, new: Any, colon: int | None = None) -> None:
        event = node.event
        if old == new and not self._is_stale(node):
            return
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.changed_anchors.add(event.anchor)
        if isinstance(event, yaml.MappingStartEvent) and isinstance(new, dict) and self._mapping(node, old, new):
            return
        if isinstance(event, yaml.SequenceStartEvent) and isinstance(new, list) and len(new) == len(old):
            for child, before, after in zip(node.children, old, new, strict=True):
                self._value(child, before, after)
        elif colon is not None and (node.start == node.end or "\n" in self.text[colon : node.start]):
            self.edits.append((colon + 1, node.end, f" {_inline(new)}"))
        else:
            self.edits.append((node.start, node.end, _inline(new)))

    def _mapping(self, node: _Node, old: dict[str, Any], new: dict[str, Any]) -> bool:
        """Edit a mapping entry by entry; False if it has to be written anew."""
        entries = {
            key.event.value: (key, value) for key, value in zip(node.children[::2], node.children[1::2], strict=True)
        }
        merge, removed = entries.pop("<<", None), old.keys() - new.keys()
        if not entries.keys() & new.keys() or (merge and (removed or self._is_stale(merge[1]))):
            return False
        if removed and (node.event.flow_style or any(self._before(entries[name][0]).strip() for name in removed)):
            return False
        for name, (key, value) in entries.items():
            if name in removed:
                self.edits.append((key.start - len(self._before(key)), self._next_line(value.end), ""))
            else:
                self._value(value, old[name], new[name], self.text.find(":", key.end))
        for name in new:
            if name not in entries and (name not in old or old[name] != new[name]):
                entry = f"{_inline(name)}: {_inline(new[name])}"
                if node.event.flow_style:
                    at, entry = node.children[-1].end, f", {entry}"
                else:
                    indent = " " * len(self._before(node.children[0]))
                    at, entry = self._next_line(node.end), f"{indent}{entry}\n"
                self.edits.append((at, at, entry))
        return True

    def _before(self, node: _Node) -> str:
        """What stands before a node on its line."""
        return self.text[self.text.rfind("\n", 0, node.start) + 1 : node.start]

    def _next_line(self, position: int) -> int:
        return self.text.index("\n", position - 1) + 1
