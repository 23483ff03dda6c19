"""Values replaced at dotted paths, as `--set` and sweeps do."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tcad.deck.document.source import Source, dotted, find_key, fold, parse_yaml, plain_tree
from tcad.errors import DeckError, Invalid, Key, KeyPath, did_you_mean, shown, suggest
from tcad.limits import MAX_NESTING

HERE = Path()  # the working folder, whichever it is when a file is named


def split_path(path: str) -> list[str]:
    """The keys of `layers.wafer.thickness` or `layers[0].thickness`."""
    if "[" in path:
        path = re.sub(r"\[([^\[\]]*)\]", r".\1", path)
    keys = [key.strip() for key in path.split(".")]
    if not all(keys) or len(keys) > MAX_NESTING:
        raise Invalid("expected a dotted path such as doping.base.peak")
    return keys


def apply_overrides(source: Source, overrides: Mapping[str, Any], folder: Path | None = None) -> Source:
    """A source with `overrides` set, sharing all that they leave alone.

    File names in the values are relative to `folder` or, without one, to the deck.
    """
    tree, overridden = source.tree, dict(source.overridden)
    for path, given in overrides.items():
        try:
            keys = split_path(str(path))
            value = _read_value(given, keys[-1])
            if folder:
                value = _anchor_files(value, keys[-1], folder)
            tree, where = _set(tree, keys, value, ())
        except Invalid as error:
            raise DeckError(f"cannot set {shown(path)}: {error}", source.name) from None
        overridden[where] = f"{path}={given if isinstance(given, str) and len(given) < 80 else shown(value)}"
    return Source(tree, source.name, source.text, source.places, overridden)


def value_at(tree: Any, path: str) -> Any:
    """What stands at a dotted path; None if nothing does."""
    try:
        keys = split_path(path)
        while keys and isinstance(tree, dict | list):
            key, keys = _next_key(tree, keys, ())
            tree = tree[key]  # type: ignore[index]
    except (Invalid, KeyError):
        return None
    return None if keys else tree


def _read_value(value: Any, key: str) -> Any:
    if not isinstance(value, str):
        return plain_tree(value)
    if value.strip() in ("null", "~"):
        return None
    if value.lstrip()[:1] in ("[", "{", "'", '"') and fold(key) != "title":
        try:
            return parse_yaml(value, "").tree
        except DeckError as error:
            raise Invalid(f"{shown(value)}: {error.reason}") from None
    return value


def _anchor_files(value: Any, key: str, folder: Path) -> Any:
    if isinstance(value, dict):
        return {name: _anchor_files(item, name, folder) for name, item in value.items()}
    if isinstance(value, str) and value and fold(key) in ("file", "cases") and not value.startswith("~"):
        return str(folder.absolute() / value)
    return value


def _next_key(node: Any, keys: list[str], path: KeyPath) -> tuple[Key, list[str]]:
    """The key of `node` that `keys` start with, and the rest. A name, or a sweep's path, may hold dots itself."""
    for length in range(1, len(keys) + 1):
        if (own := find_key(node, ".".join(keys[:length]))) is not None:
            return own, keys[length:]
    if isinstance(node, list):
        names = [str(item[key]) for item in node if isinstance(item, dict) and (key := find_key(item, "name"))]
        hint = suggest(keys[0], names) if names else f"Its entries go by index, from 0 to {len(node) - 1}."
        raise Invalid(f"{dotted(path)} has no entry {shown(keys[0])}. {hint}")
    if [fold(str(key)) for key in path] in (["sweep", "grid"], ["sweep", "random", "vary"]):
        return ".".join(keys), []
    hint = did_you_mean(keys[0], node) if len(keys) > 1 and len(path) == 1 else ""
    if hint and fold(str(path[0])) in ("doping", "analyses") and fold(keys[1]) not in ("type", "profile"):
        raise Invalid(f"{dotted(path)} has no entry {shown(keys[0])}. {hint}")
    return keys[0], keys[1:]


def _set(node: Any, keys: list[str], value: Any, path: KeyPath) -> tuple[Any, KeyPath]:
    if not keys:
        return value, path
    if node is None:
        node = {}
    if not isinstance(node, dict | list):
        if len(path) != 4 or fold(str(path[2])) != "bias":
            raise Invalid(f"{dotted(path)} is the single value {shown(node)}, with no {shown(keys[0])} inside it")
        node = {"voltage": node} if fold(keys[0]) == "resistance" else {}
    key, rest = _next_key(node, keys, path)
    copy: Any = node.copy()
    present = isinstance(node, list) or key in node
    if value is None and not present:
        raise Invalid(f"there is no {dotted((*path, key))} to remove")
    if value is None and not rest:
        del copy[key]
        return copy, (*path, key)
    copy[key], where = _set(copy[key] if present else None, rest, value, (*path, key))
    return copy, where
