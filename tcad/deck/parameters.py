"""The numbers that describe a deck's device, by their dotted paths."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from tcad.deck.sections.root import DeckSections

AsWritten = Callable[[str], Any]


def device_numbers(deck: DeckSections, as_written: AsWritten) -> dict[str, float]:
    resolved = deck.written()
    layers = {
        layer.name if layer.name and not layer.name.isdigit() else str(index): keys
        for index, (layer, keys) in enumerate(zip(deck.layers, resolved["layers"], strict=True))
    }
    sections = {
        "layers": layers,
        "doping": resolved.get("doping"),
        "area": deck.area,
        "geometry": resolved.get("geometry"),
        "thermal": resolved.get("thermal"),
        "beside": {name: {"area": part.area, "length": part.length} for name, part in deck.beside.items()},
        "contacts": {name: keys | {"at": None} for name, keys in resolved["contacts"].items()},
    }
    return dict(_numbers(sections, "", as_written))


def _numbers(node: Any, path: str, as_written: AsWritten) -> Iterator[tuple[str, float]]:
    if path.endswith(".germanium") and isinstance(node, list) and not isinstance(as_written(path), list):
        node = node[0]  # one fraction, which was resolved into those at the top and the bottom
    if isinstance(node, float):
        yield path, node
    elif isinstance(node, list):
        is_bare = isinstance(as_written(path), dict)  # a single cycle may be written without its list
        for index, item in enumerate(node):
            yield from _numbers(item, path if is_bare else f"{path}.{index}", as_written)
    elif isinstance(node, dict):
        for key, item in node.items():
            if key != "points" or isinstance(item, dict):  # the rows of a table are too many
                yield from _numbers(item, f"{path}.{key}".lstrip("."), as_written)
