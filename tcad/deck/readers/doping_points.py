"""A doping table, and the deck's keys that describe one. `depth_tables.py` reads a table from a file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from tcad.deck.readers.fields import MAX_CONCENTRATION, MAX_DEPTH
from tcad.deck.readers.words import read_line, read_pair
from tcad.errors import Invalid, shown, under
from tcad.limits import MAX_TABLE_ROWS
from tcad.units import CONCENTRATION, LENGTH, Quantity, read_any

READ_DEPTH = Quantity(LENGTH, -MAX_DEPTH, MAX_DEPTH)
READ_CONCENTRATION = Quantity(CONCENTRATION, -MAX_CONCENTRATION, MAX_CONCENTRATION)
_LEAST_RUN = 5  # this many ordered rows after a turn count as a second profile
NEGATIVE = "a concentration cannot be negative. If donors are positive and acceptors negative, write 'type: net'"


@dataclass(frozen=True)
class DopingTable:
    """Concentrations at depths that never decrease. A depth given twice is a step."""

    depths: tuple[float, ...]
    concentrations: tuple[float, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)  # what had to be assumed in reading it

    def written(self) -> list[list[float]]:
        return [list(point) for point in zip(self.depths, self.concentrations, strict=True)]


class TableKeys(NamedTuple):
    """The deck's keys that say how to read a doping table."""

    columns: tuple[str, str] | None = None
    depth_unit: Decimal | None = None
    signed: bool = False
    scaled: bool = False  # to a dose, so that the values may be in any unit


def in_order(points: Sequence[tuple[float, float]], has_parts: bool = False) -> DopingTable:
    """Sort the points by depth. They may run either way, or be unordered if no depth is repeated."""
    if points and points[0][0] > points[-1][0]:
        points = points[::-1]
    ordered = sorted(points, key=lambda point: point[0])
    ordered = [point for index, point in enumerate(ordered) if not index or point != ordered[index - 1]]
    repeated = [above[0] for above, below in pairwise(ordered) if above[0] == below[0]]
    shuffled = any(above[0] > below[0] for above, below in pairwise(points))
    if repeated and (shuffled or len(set(repeated)) < len(repeated)):
        raise Invalid(f"the depth {repeated[0]:g} um is given several concentrations: keep one profile to a table")
    turns = [index for index, (above, below) in enumerate(pairwise(points), 1) if above[0] > below[0]]
    if turns and (has_parts or min(b - a for a, b in pairwise([0, *turns, len(points)])) >= _LEAST_RUN):
        raise Invalid(f"the depths start again at {points[turns[0]][0]:g} um: keep one profile to a table")
    if len({depth for depth, _ in ordered}) < 2:
        raise Invalid("a table needs at least two depths")
    depths, concentrations = zip(*ordered, strict=True)
    return DopingTable(depths, concentrations)


def read_points(value: object) -> DopingTable:
    if isinstance(value, DopingTable):
        return value
    if not isinstance(value, list):
        raise Invalid(f"expected [[depth, concentration], ...], not {shown(value)}")
    if len(value) > MAX_TABLE_ROWS:
        raise Invalid(f"there are more rows than the limit of {MAX_TABLE_ROWS:,}")
    points = []
    for index, pair in enumerate(value):
        with under(index):
            depth, concentration = read_pair(pair, "[depth, concentration]")
            points.append((READ_DEPTH(depth), READ_CONCENTRATION(concentration)))
    return in_order(points)


def read_columns(value: object) -> tuple[str, str]:
    depth, concentration = read_pair(value, "[depth, concentration], each a heading or a number from 1")
    return read_line(depth), read_line(concentration)


def read_unit(value: object) -> Decimal:
    """The size in um of a unit of length."""
    return Decimal(repr(read_any(f"1 {read_line(value)}", (LENGTH,))[0]))
