"""The numbers that a fit varies, each mapped onto the share of its range from 0 to 1."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from tcad.deck import Deck
from tcad.deck.document.overrides import split_path, value_at
from tcad.deck.document.source import fold
from tcad.deck.readers.values import write_number
from tcad.deck.sections.dimensions import dimensions_at
from tcad.deck.sections.fit import Bounds
from tcad.device.models import layer_physics
from tcad.units import Dimension, read_any, with_unit, write_like

_LOG_RATIO = 5.0  # of the bounds, from which on the scale is logarithmic
_STEP = 2e-3  # of a value, for its derivative
_CARRIER_KEYS = {"conduction_dos": "electron_states", "valence_dos": "hole_states"}


@dataclass(frozen=True)
class Parameter:
    path: str
    low: float
    high: float
    dimension: Dimension
    start: float

    @property
    def is_logarithmic(self) -> bool:
        return self.low * self.high > 0 and abs(math.log(self.high / self.low)) >= math.log(_LOG_RATIO)

    def value(self, share: float) -> float:
        if self.is_logarithmic:
            value = self.low * (self.high / self.low) ** share
        else:
            value = self.low + share * (self.high - self.low)
        return float(min(max(value, self.low), self.high))

    def share(self, value: float) -> float:
        if self.is_logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def slope(self, share: float) -> float:
        """The size of d value / d share."""
        return abs(self.value(share) * math.log(self.high / self.low)) if self.is_logarithmic else self.high - self.low

    def written(self, deck: Deck, value: float) -> str:
        """A value in the unit that the deck has at this path."""
        return write_like(value, deck.as_written(self.path), (self.dimension,))

    def step(self, share: float) -> float:
        """A change of share that is small for the device and large for rounding."""
        return min(max(_STEP * abs(self.value(share)) / self.slope(share), 1e-4), 5e-3)


def overrides_at(parameters: Sequence[Parameter], shares: Iterable[float]) -> dict[str, Any]:
    pairs = zip(parameters, shares, strict=True)
    return {each.path: write_number(each.value(share), each.dimension.unit) for each, share in pairs}


def parameter_of(deck: Deck, path: str, bounds: Bounds, warnings: list[str]) -> Parameter:
    place, (low, high, dimension) = ("fit", "vary", path), bounds
    start = deck_value(deck, path)
    if start is None or not low <= start <= high:
        if start is not None and deck.as_written(path) is not None:
            reason = f"the deck's value, {with_unit(start, dimension)}, is outside these bounds. The fit starts from it"
            raise deck.error(place, reason)
        start = Parameter(path, low, high, dimension, low).value(0.5) if start is None else min(max(start, low), high)
        warnings.append(deck.warning(place, f"the deck gives no value, so it starts at {with_unit(start, dimension)}."))
    return Parameter(path, low, high, dimension, start)


def deck_value(deck: Deck, path: str) -> float | None:
    """The number at a path, in the deck's units, whether written or a default; None if there is none."""
    value = value_at(deck.written(), path)
    if value is None:
        return _material_default(deck, [fold(key) for key in split_path(path)])
    if isinstance(value, list) and len(set(value)) == 1:  # a fraction that is the same at the top and the bottom
        value = value[0]
    if isinstance(value, str) and value[:1] in "-0123456789":
        return read_any(value, dimensions_at(path))[0]
    return float(value) if isinstance(value, int | float) else None


def _material_default(deck: Deck, keys: list[str]) -> float | None:
    if len(keys) != 3 or keys[0] != "materials":
        return 0.0 if keys[-1] == "plateau" else None
    carrier, _, name = _CARRIER_KEYS.get(keys[2], keys[2]).partition("_")
    for layer, physics in zip(deck.layers, layer_physics(deck), strict=True):
        if fold(layer.material) == keys[1]:
            pair = getattr(physics.material, name, None) if carrier in ("electron", "hole") else None
            value = pair[("electron", "hole").index(carrier)] if pair else getattr(physics.material, keys[2], None)
            return float(value) if isinstance(value, int | float) else None
    return None


def device_paths(deck: Deck) -> list[str]:
    """The path of every number of the layers and the doping, other than a zero or a table's rows."""
    resolved = deck.written()
    layers = {
        layer.name or str(index): keys
        for index, (layer, keys) in enumerate(zip(deck.layers, resolved["layers"], strict=True))
    }
    return list(_numbers({"layers": layers, "doping": resolved.get("doping", {})}, "", deck))


def _numbers(node: Any, path: str, deck: Deck) -> Iterator[str]:
    if isinstance(node, list) and not isinstance(deck.as_written(path), list) and len(node) == 2:
        node = node[0]  # one fraction, resolved into those at the top and the bottom
    if isinstance(node, dict | list):
        for key, item in node.items() if isinstance(node, dict) else enumerate(node):
            # A single cycle may be written without its list.
            is_bare = isinstance(node, list) and isinstance(deck.as_written(path), dict)
            if key != "points":
                yield from _numbers(item, path if is_bare else f"{path}.{key}".lstrip("."), deck)
    elif isinstance(node, float) and node:
        yield path
