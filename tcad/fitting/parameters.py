"""The numbers that a fit varies, each mapped onto the share of its range from 0 to 1."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from tcad.deck import Deck
from tcad.deck.document.overrides import split_path, value_at
from tcad.deck.document.source import fold
from tcad.deck.readers.values import write_number
from tcad.deck.sections.dimensions import dimensions_at
from tcad.deck.sections.fit import Bounds
from tcad.device.material_numbers import material_numbers
from tcad.units import Dimension, read_any, with_unit, write_like

_LOG_RATIO = 5.0  # of the bounds, from which on the scale is logarithmic
_STEP = 2e-3  # of a value, for its derivative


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
        folded = ".".join(map(fold, split_path(path)))
        defaults = {".".join(map(fold, split_path(own))): number for own, number in material_numbers(deck).items()}
        return 0.0 if folded.endswith(".plateau") else defaults.get(folded)
    if isinstance(value, list) and len(set(value)) == 1:  # a fraction that is the same at the top and the bottom
        value = value[0]
    if isinstance(value, str) and value[:1] in "-0123456789":
        return read_any(value, dimensions_at(path))[0]
    return float(value) if isinstance(value, int | float) else None
