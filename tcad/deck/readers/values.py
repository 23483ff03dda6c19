"""Lists of values: `[a, b, c]`, `{from, to, step}` and `{from, to, points, scale}`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

from tcad.deck.readers.words import Keyword, read_keys, read_pair
from tcad.errors import Invalid, KeyPath, shown, under
from tcad.limits import MAX_POINTS
from tcad.units import CURRENT, CURRENT_DENSITY, Count, Dimension, read_any

RANGE_KEYS = ("from", "to", "step", "points", "scale")
_SCALE = Keyword(("linear", "log"), {"lin": "linear", "logarithmic": "log"})
_END_SNAP = Decimal("1e-6")  # of a step: a remainder below this is rounding, not one more point


def write_number(number: float, unit: str) -> float | str:
    """A number as a deck writes it. Only currents need their unit, since a bare drive is a voltage."""
    return f"{float(number)!r} {unit}" if unit in (CURRENT.unit, CURRENT_DENSITY.unit) else number


class Values(tuple[float, ...]):
    """Floats in the deck's units, with the range that they were expanded from, if any."""

    unit: str = ""
    span: dict[str, Any] | None = None

    @classmethod
    def of(cls, numbers: Iterable[float], unit: str = "") -> Values:
        values = cls(map(float, numbers))
        values.unit = unit
        return values

    def written(self) -> Any:
        if self.span is None:
            return [write_number(number, self.unit) for number in self]
        return {key: write_number(v, self.unit) if isinstance(v, float) else v for key, v in self.span.items()}


def read_alike(
    items: Iterable[tuple[KeyPath, object]], dimensions: tuple[Dimension, ...], differences: Sequence[KeyPath] = ()
) -> tuple[list[float], Dimension]:
    """Quantities that must share one of `dimensions`. A bare number has the first; a bare 0 goes with any."""
    numbers: list[float] = []
    shared: Dimension | None = None
    for path, item in items:
        with under(*path):
            number, dimension = read_any(item, dimensions, path in differences)
            dimension = dimension or (dimensions[0] if number else shared)
            if shared and dimension and dimension is not shared:
                raise Invalid(
                    f"{shown(item)} is {dimension.name} but an earlier value is {shared.name}: give all the same kind "
                    f"of unit (a bare number is in {dimensions[0].unit})"
                )
        shared = dimension
        numbers.append(number)
    return numbers, shared or dimensions[0]


def read_interval(value: object, dimensions: tuple[Dimension, ...], form: str) -> tuple[float, float, Dimension]:
    """Two quantities that share one of `dimensions`, in their written order."""
    (first, second), dimension = read_alike([((k,), item) for k, item in enumerate(read_pair(value, form))], dimensions)
    return first, second, dimension


def read_values(value: object, dimensions: tuple[Dimension, ...], limit: int = MAX_POINTS) -> Values:
    """A list, a range or a single quantity, expanded."""
    if isinstance(value, dict):
        return _read_range(value, dimensions, limit)
    if isinstance(value, list) and not 0 < len(value) <= limit:
        raise Invalid(
            f"{len(value):,} values are above the limit of {limit:,} points" if value else "the list is empty"
        )
    items = [((index,), item) for index, item in enumerate(value)] if isinstance(value, list) else [((), value)]
    numbers, dimension = read_alike(items, dimensions)
    return Values.of(numbers, dimension.unit)


def _read_range(value: object, dimensions: tuple[Dimension, ...], limit: int) -> Values:
    span = read_keys(value, RANGE_KEYS, required=("from", "to"))
    if ("step" in span) == ("points" in span):
        raise Invalid("a range takes either 'step' or 'points'")
    measured = [key for key in ("from", "to", "step") if key in span]
    numbers, dimension = read_alike([((key,), span[key]) for key in measured], dimensions, [("step",)])
    start, stop = numbers[:2]
    resolved: dict[str, Any] = dict(zip(measured, numbers, strict=True))
    with under("scale"):
        logarithmic = _SCALE(span.get("scale", "linear")) == "log"
        if logarithmic and "step" in span:
            raise Invalid("a logarithmic range takes 'points', not 'step'")
        if logarithmic and start * stop <= 0:
            raise Invalid("a logarithmic range cannot include or cross zero")
    if "step" in span:
        step = abs(numbers[2])
        if step == 0:
            raise Invalid("the step cannot be zero", "step")
        if (count := abs(stop - start) / step + 1) > limit + 0.5:
            raise Invalid(f"a step of {shown(span['step'])} makes {count:.3g} points; the limit is {limit:,}", "step")
        values = Values(_stepped(start, stop, step))
    else:
        with under("points"):
            points = resolved["points"] = Count(1, limit)(span["points"])
            if points == 1 and start != stop:
                raise Invalid("both ends are included, so a range needs at least 2 points")
        values = Values((_equal_ratios if logarithmic else _equal_steps)(start, stop, points))
    values.unit, values.span = dimension.unit, resolved | ({"scale": "log"} if logarithmic else {})
    return values


# Decimal arithmetic gives the floats that the user would have typed: 0.3, not 0.30000000000000004.
@lru_cache(maxsize=32)
def _stepped(start: float, stop: float, step: float) -> tuple[float, ...]:
    first, last = Decimal(repr(start)), Decimal(repr(stop))
    stride = Decimal(repr(step)).copy_sign(last - first)
    count = max(math.ceil((last - first) / stride - _END_SNAP), int(start != stop))
    return (*(float(first + index * stride) + 0.0 for index in range(count)), stop)


@lru_cache(maxsize=32)
def _equal_steps(start: float, stop: float, points: int) -> tuple[float, ...]:
    first, last, cells = Decimal(repr(start)), Decimal(repr(stop)), points - 1
    return (*(float((first * (cells - index) + last * index) / cells) + 0.0 for index in range(cells)), stop)


@lru_cache(maxsize=32)
def _equal_ratios(start: float, stop: float, points: int) -> tuple[float, ...]:
    decades = math.log10(stop / start)
    inner = (float(f"{start * 10 ** (decades * index / (points - 1)):.14g}") for index in range(1, points - 1))
    return (start, *inner, stop)[:points]
