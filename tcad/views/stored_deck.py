"""The resolved deck that results carry, as plain data. It has what the datasets lack, such as a layout's sizes."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, Any

from tcad.results import Results

if TYPE_CHECKING:
    from tcad.results.sweep import SweepHeader


def deck_entry(results: Results | SweepHeader, *keys: str) -> dict[str, Any]:
    """The mapping under these keys. It is empty if the deck has none: results made by a program may hold any text."""
    entry = _parsed(results.deck)
    for key in keys:
        entry = entry.get(key) if isinstance(entry, dict) else None
    return entry if isinstance(entry, dict) else {}


@lru_cache(maxsize=1)
def _parsed(text: str) -> Any:
    import yaml

    try:
        return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except yaml.YAMLError:
        return None
