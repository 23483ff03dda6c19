"""Keys, keywords and names."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from tcad.deck.document.source import fold
from tcad.errors import Invalid, shown, suggest, under
from tcad.limits import MAX_ENTRIES, MAX_NAME_LENGTH

T = TypeVar("T")

_FLAGS = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}
_SPELLINGS = {"ionisation": "ionization", "tunnelling": "tunneling", "band_gap_narrowing": "bandgap_narrowing"}


def read_keys(
    value: object, keys: Collection[str], required: Iterable[str] = (), aliases: Mapping[str, str] = _SPELLINGS
) -> dict[str, Any]:
    """A mapping with its keys in their proper spelling. An unknown, repeated or missing key is refused."""
    if not isinstance(value, dict):
        hint = " (a space must follow each ':')" if isinstance(value, str) and re.search(r":\S", value) else ""
        raise Invalid(f"expected keys and values ({', '.join(list(keys)[:5])}...), not {shown(value)}{hint}")
    entries: dict[str, Any] = {}
    for written, item in value.items():
        key = written if written in keys else aliases.get(fold(written), fold(written))
        if key not in keys:
            raise Invalid(f"unknown key {shown(written)}. {_hint(written, item, keys)}", written)
        if key in entries:
            raise Invalid(f"the key '{key}' is repeated", written)
        entries[key] = item
    for key in required:
        if key not in entries:
            raise Invalid(f"the key '{key}' is missing")
    return entries


def take(keys: dict[str, Any], key: str, read: Callable[[Any], T], default: Any = None) -> T:
    """Remove `key` from `keys` and read its value; `default` if it is absent. An error gets the key in its path."""
    with under(key):
        return read(keys.pop(key)) if key in keys else default


def read_pair(value: object, form: str) -> list[Any]:
    """A list of two values. `form` shows them in the message, as in "[low, high]"."""
    if not isinstance(value, list) or len(value) != 2:
        raise Invalid(f"expected {form}, not {shown(value)}")
    return value


def _hint(key: str, item: object, keys: Collection[str]) -> str:
    if item is None and key[:1].isdigit():
        return "A comma ends a value: write numbers with a decimal point."
    if item is None and re.search("[:=]", key):
        return "Write 'key: value', with a space after the colon."
    return suggest(key, keys)


@dataclass(frozen=True)
class Keyword:
    """Reads one word out of several, in any letter case."""

    choices: tuple[str, ...]
    aliases: Mapping[str, str] = field(default_factory=dict, compare=False)

    def __call__(self, value: object) -> str:
        word = fold(value) if isinstance(value, str) else "none" if value is False else ""
        word = self.aliases.get(word, "none" if word in ("off", "false") else word)
        if word not in self.choices:
            raise Invalid(f"{shown(value)} is not a choice here. {suggest(value, self.choices)}")
        return word


def read_flag(value: object) -> bool:
    word = str(value).strip().lower() if isinstance(value, str | int) else ""
    if word not in _FLAGS:
        raise Invalid(f"expected true or false, not {shown(value)}")
    return _FLAGS[word]


def read_line(value: object) -> str:
    """Free text, on one line."""
    if not isinstance(value, str | int | float):
        raise Invalid(f"expected text, not {shown(value)}. Put it in quotes")
    line = " ".join(str(value).split())
    if not line.isprintable() and any(unicodedata.category(letter) in ("Cc", "Cs") for letter in line):
        raise Invalid(f"{shown(value)} holds a control character")
    return line


def read_name(value: object) -> str:
    """A name that can also name an HDF5 dataset or a file."""
    name = read_line(value)
    if not name.strip("."):
        raise Invalid(f"{shown(value)} cannot be a name")
    if len(name) > MAX_NAME_LENGTH:
        raise Invalid(f"the name {shown(name)} is longer than the limit of {MAX_NAME_LENGTH} characters")
    return name


def read_names(value: object) -> tuple[str, ...]:
    """One name, or a list of names."""
    names = []
    for index, item in enumerate(value if isinstance(value, list) else [value]):
        with under(index):
            if index == MAX_ENTRIES:
                raise Invalid(f"the list is longer than the limit of {MAX_ENTRIES:,}")
            names.append(read_name(item))
    return tuple(names)


def read_stored_name(value: object) -> str:
    name = read_name(value)
    if "/" in name or "\\" in name:
        raise Invalid(f"the name {shown(name)} cannot hold a slash, because results are stored under it")
    return name


def match_name(written: object, names: Collection[str], what: str) -> str:
    """The one of `names` that matches `written`, ignoring letter case."""
    name = read_line(written)
    matches = [name] if name in names else [known for known in names if known.lower() == name.lower()]
    if len(matches) != 1:
        raise Invalid(f"there is no {what} {shown(name)}. {suggest(name, names)}")
    return matches[0]
