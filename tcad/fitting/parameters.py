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
from tcad.deck.sections.fit import ParameterBounds
from tcad.deck.sections.materials import read_material_name
from tcad.device.material_numbers import material_numbers
from tcad.figures.formatting import format_quantity
from tcad.units import AREA, NUMBER, Dimension, read_any, split_quantity, with_unit, write_like

ON_BOUND = 2e-3  # of a range: a value this near to a bound counts as on it
_LOG_RATIO = 5.0  # the ratio of the bounds from which the scale is logarithmic
_STEP = 2e-3  # the relative step for a derivative


@dataclass(frozen=True)
class Parameter:
    path: str
    low: float
    high: float
    dimension: Dimension
    start: float
    area_unit: str = "cm^2"  # as the deck writes it; other units get a prefix to suit the value

    @property
    def is_logarithmic(self) -> bool:
        return self.low * self.high > 0 and abs(math.log(self.high / self.low)) >= math.log(_LOG_RATIO)

    def value(self, share: float) -> float:
        if self.is_logarithmic:
            value = self.low * (self.high / self.low) ** share
        else:
            value = self.low + share * (self.high - self.low)
        return float(min(max(value, self.low), self.high))

    def rounded_value(self, share: float) -> float:
        """The value, rounded to the six digits that a fitted deck is written with."""
        return float(f"{self.value(share):.6g}")

    def is_at(self, deck: Deck, path: str) -> bool:
        """Whether a path names this number, however it is spelt."""
        return _proper_keys(deck, self.path) == _proper_keys(deck, path)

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

    def text(self, value: float, error: float | None = None) -> str:
        if self.dimension is not AREA:
            return format_quantity(value, "" if self.dimension is NUMBER else self.dimension.unit, error)
        size = read_any(f"1 {self.area_unit}", (AREA,))[0]
        return format_quantity(value / size, self.area_unit, error and error / size)

    def step(self, share: float) -> float:
        """The step in share for a derivative: small enough to be linear, and well above rounding errors."""
        return min(max(_STEP * abs(self.value(share)) / self.slope(share), 1e-4), 5e-3)


def _proper_keys(deck: Deck, path: str) -> list[str]:
    """A path's keys in a normal form, with a layer by its index and a material by its proper name."""
    keys = [fold(key) for key in split_path(path)]
    if keys[0] == "layers" and len(keys) > 1:
        names = {fold(layer.name): str(index) for index, layer in enumerate(deck.layers) if layer.name}
        keys[1] = names.get(keys[1], keys[1])
    if keys[0] == "materials" and len(keys) > 1:
        keys[1] = read_material_name(keys[1])
    return keys


def nearer_bound(parameter: Parameter, share: float) -> tuple[str, str]:
    """The side and the value of the nearer bound, such as ("upper", "25 um")."""
    side, bound = ("lower", parameter.low) if share < 0.5 else ("upper", parameter.high)
    return side, parameter.text(bound)


def overrides_at(parameters: Sequence[Parameter], shares: Iterable[float]) -> dict[str, Any]:
    pairs = zip(parameters, shares, strict=True)
    return {each.path: write_number(each.value(share), each.dimension.unit) for each, share in pairs}


def parameter_of(deck: Deck, path: str, bounds: ParameterBounds, warnings: list[str]) -> Parameter:
    place, (low, high, dimension) = ("fit", "vary", path), bounds
    start = deck_value(deck, path)
    if start is None or not low <= start <= high:
        if start is not None and deck.as_written(path) is not None:
            reason = f"the deck's value, {with_unit(start, dimension)}, is outside these bounds. The fit starts from it"
            raise deck.error(place, reason)
        start = Parameter(path, low, high, dimension, low).value(0.5) if start is None else min(max(start, low), high)
        warnings.append(deck.warning(place, f"the deck gives no value, so it starts at {with_unit(start, dimension)}."))
    written = split_quantity(str(deck.as_written(path)))
    return Parameter(path, low, high, dimension, start, written[1] if written and written[1] else AREA.unit)


def deck_value(deck: Deck, path: str) -> float | None:
    """The number at a path, in the deck's units, whether written or a default; None if there is none."""
    value = value_at(deck.written(), path)
    if value is None:
        keys = _proper_keys(deck, path)
        defaults = (number for own, number in material_numbers(deck).items() if _proper_keys(deck, own) == keys)
        return 0.0 if keys[-1] == "plateau" else next(defaults, None)
    if isinstance(value, list) and len(set(value)) == 1:  # a fraction that is the same at the top and the bottom
        value = value[0]
    if isinstance(value, str) and value[:1] in "-0123456789":
        return read_any(value, dimensions_at(path))[0]
    return float(value) if isinstance(value, int | float) else None
