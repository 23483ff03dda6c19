"""The `mesh` section, and fixed meshes: lists of depths, and recipes of graded segments."""

from __future__ import annotations

import math
import re
from itertools import accumulate, pairwise
from typing import Annotated, Any

from tcad import units
from tcad.deck.document.source import parse_yaml
from tcad.deck.readers.fields import (
    MAX_DEPTH,
    PAIR_SCHEMA,
    QUANTITY_SCHEMA,
    Read,
    Reading,
    Section,
    Text,
    array_schema,
    count,
    object_schema,
    one_of,
    quantity,
)
from tcad.deck.readers.words import read_keys, read_line, read_pair, take
from tcad.errors import DeckError, Invalid, shown, under
from tcad.limits import MAX_NODES

_DEPTH = units.Quantity(units.LENGTH, 0, MAX_DEPTH)
_SIZE = units.Quantity(units.LENGTH, 1e-8, MAX_DEPTH)
_SEGMENT_KEYS = ("from", "to", "thickness", "cells", "ratio", "spacing")
_SPACING_SCHEMA = {"anyOf": [QUANTITY_SCHEMA, PAIR_SCHEMA]}
_SEGMENT_SCHEMA = object_schema(dict.fromkeys(_SEGMENT_KEYS, QUANTITY_SCHEMA) | {"spacing": _SPACING_SCHEMA})
_RECIPE = re.compile(r"""(?im)^[ {]*["']?(segments|nodes)["']? *:(?! *\d)""")
_TOO_MANY = f"the mesh has more nodes than the limit of {MAX_NODES:,}"


class Nodes(tuple[float, ...]):
    """Increasing depths in um."""

    def written(self) -> list[float]:
        return list(self)


def _increasing(depths: list[float]) -> Nodes:
    """The depths from top to bottom. An error's path is the index of the depth."""
    if not 3 <= len(depths) <= MAX_NODES:
        raise Invalid(_TOO_MANY if len(depths) > MAX_NODES else "a mesh needs at least 3 nodes")
    sign = 1 if depths[-1] > depths[0] else -1
    for index, (before, depth) in enumerate(pairwise(depths), 1):
        if sign * (depth - before) <= 0:
            fault = "is repeated" if depth == before else f"is out of order, after {before:.10g} um"
            raise Invalid(f"the depth {depth:.10g} um {fault}", index)
    return Nodes(depths[::sign])


def _read_nodes(value: object) -> Nodes:
    if isinstance(value, Nodes):
        return value
    if not isinstance(value, list):
        raise Invalid(f"expected a list of depths, not {shown(value)}. The automatic mesh takes 'max_nodes'")
    depths = []
    for index, item in enumerate(value):
        with under(index):
            depths.append(_DEPTH(item))
    return _increasing(depths)


def _cells_and_ratio(keys: dict[str, Any], thickness: float) -> tuple[int, float]:
    """The number of cells in a segment, and the size of each over the one before."""
    one_of(keys, ("cells", "spacing"))
    if "cells" in keys:
        cells = take(keys, "cells", units.Count(1, MAX_NODES))
        ratio = take(keys, "ratio", units.Quantity(units.NUMBER, positive=True), 1.0)
        if abs(math.log10(ratio)) * (cells - 1) > 9:
            raise Invalid(f"over {cells} cells, a ratio of {ratio:g} changes their size more than 1e9 times", "ratio")
        return cells, ratio
    one_of(keys, ("spacing", "ratio"))
    with under("spacing"):
        ends = keys["spacing"] if isinstance(keys["spacing"], list) else [keys["spacing"]] * 2
        first, last = map(_SIZE, read_pair(ends, "a size or [first, last]"))
    growth = math.log(last / first)
    mean = (last - first) / growth if abs(growth) > 1e-9 else first
    cells = max(1, math.ceil(thickness / mean - 1e-6))
    return cells, math.exp(growth / max(cells - 1, 1))


def _read_segments(value: object) -> Nodes:
    if not isinstance(value, list):
        raise Invalid(f"expected a list of segments, not {shown(value)}")
    depths = [0.0]
    for index, segment in enumerate(value):
        with under(index):
            keys, top = read_keys(segment, _SEGMENT_KEYS), depths[-1]
            one_of(keys, ("to", "thickness"))
            if not math.isclose(take(keys, "from", _DEPTH, top), top):
                raise Invalid(f"this segment must start at {top:g} um, where the mesh above it ends", "from")
            with under("to" if "to" in keys else "thickness"):
                bottom = _DEPTH(keys["to"]) if "to" in keys else float(f"{top + _SIZE(keys['thickness']):.13g}")
                if bottom <= top:
                    raise Invalid(f"the segment starts at {top:g} um, so it must end below that")
            cells, ratio = _cells_and_ratio(keys, bottom - top)
            if len(depths) + cells > MAX_NODES:
                raise Invalid(_TOO_MANY)
            edges = list(accumulate(ratio**cell for cell in range(cells)))
            depths += [float(f"{top + (bottom - top) * edge / edges[-1]:.13g}") for edge in edges[:-1]] + [bottom]
    try:
        return _increasing(depths)
    except Invalid as error:
        raise Invalid(str(error)) from None


def parse_mesh_file(text: str, name: str) -> Nodes:
    if _RECIPE.search(text) or name.lower().endswith((".yaml", ".yml")):
        source = parse_yaml(text, name)
        try:
            keys = read_keys(source.tree, ("segments", "nodes", "title"))
            one_of(keys, ("segments", "nodes"))
            return take(keys, "nodes", _read_nodes) or take(keys, "segments", _read_segments)
        except Invalid as error:
            raise source.error(error.path, str(error)) from None
    from tcad.deck.readers.depth_tables import parse_depths  # a deck without files starts sooner

    lines, depths = zip(*parse_depths(text, name), strict=True)
    try:
        return _increasing(list(depths))
    except Invalid as error:
        raise DeckError(str(error), name, lines[int(error.path[0])] if error.path else None) from None


class Mesh(Section):
    """The mesh is automatic unless `file`, `segments` or `nodes` fixes it. All three are converted to `nodes`."""

    tolerance: Annotated[float, quantity(units.NUMBER, 1e-8, 0.5)] = 0.005
    max_nodes: Annotated[int, count(10, MAX_NODES)] = 20_000
    file: Annotated[str, Read(str, {"type": "string"})] | None = None
    sheet: Text | None = None  # of a workbook
    segments: Annotated[Nodes, Read(_read_segments, array_schema(_SEGMENT_SCHEMA))] | None = None
    nodes: Annotated[Nodes, Read(_read_nodes, array_schema(QUANTITY_SCHEMA))] | None = None

    @classmethod
    def _prepare(cls, keys: dict[str, Any], reading: Reading) -> dict[str, Any]:
        if keys.keys() & {"file", "segments", "nodes"}:
            one_of(keys, ("file", "segments", "nodes"))
        if "file" in keys:
            sheet = take(keys, "sheet", read_line)
            with under("file"):
                keys["nodes"] = reading.files.parsed(keys.pop("file"), parse_mesh_file, sheet=sheet)
        if "sheet" in keys:
            raise Invalid("'sheet' describes a 'file', and there is none", "sheet")
        if "segments" in keys:
            keys["nodes"] = take(keys, "segments", _read_segments)
        return keys
