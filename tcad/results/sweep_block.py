"""Consecutive cases of a sweep as columns, which are padded where the cases differ in shape."""

from __future__ import annotations

import json
import math
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tcad.results.model import Array

# For each kind of column: its dtype, and the fill value for a case that has none.
KINDS: dict[str, tuple[Any, Any]] = {
    "number": (np.float64, np.nan),
    "count": (np.int32, -1),
    "flag": (np.int8, 0),
    "text": (object, ""),
}
_DIMENSION_ORDER = ("curve", "point", "item", "frequency_index", "node")
_CHECKSUM_BYTES = 4


class Form(NamedTuple):
    """The kind, the units and the shape of one case's entry in a column."""

    kind: str
    units: str
    dims: tuple[str, ...] = ()
    shape: tuple[int, ...] = ()

    def widened(self, other: Form) -> Form:
        """The smallest form that holds both. A column that mixes numbers with words becomes text."""
        if self == other:
            return self
        sizes = [dict(zip(form.dims, form.shape, strict=True)) for form in (self, other)]
        dims = sorted({*self.dims, *other.dims}, key=lambda dim: _DIMENSION_ORDER.index(dim.rpartition(".")[2]))
        shape = tuple(max(size.get(dim, 1) for size in sizes) for dim in dims)
        return Form(self.kind if self.kind == other.kind else "text", self.units, tuple(dims), shape)

    def blank(self, cases: int) -> Array:
        dtype, fill = KINDS[self.kind]
        return np.full((cases, *self.shape), fill, dtype)


Layout = dict[str, Form]  # by the column's path in the file


def widest(layouts: Iterable[Layout]) -> Layout:
    merged: Layout = {}
    for layout in layouts:
        for name, form in layout.items():
            merged[name] = merged.get(name, form).widened(form)
    return merged


@dataclass
class Block:
    """Cases `start` to `stop`. Each column has the case as its first axis."""

    start: int
    stop: int
    layout: Layout
    columns: dict[str, Array]

    def __len__(self) -> int:
        return self.stop - self.start

    @property
    def nbytes(self) -> int:
        return sum(values.nbytes for values in self.columns.values())

    def add(self, name: str, value: Any, kind: str, units: str = "1", dims: tuple[str, ...] = ()) -> None:
        """Add a column to a block that holds a single case."""
        self.columns[name] = values = np.array([value], KINDS[kind][0])
        self.layout[name] = Form(kind, units, dims, values.shape[1:])

    def placed(self, name: str, target: Form, row: int) -> tuple[tuple[slice, ...], Array]:
        """The slices and the values that put a column into the wider form `target`, starting at `row`."""
        values, form = self.columns[name], self.layout[name]
        if form.dims != target.dims:
            sizes = dict(zip(form.dims, form.shape, strict=True))
            values = values.reshape(len(self), *(sizes.get(dim, 1) for dim in target.dims))
        if form.kind != target.kind:
            words = ["" if math.isnan(number) else repr(number) for number in values.ravel().tolist()]
            values = np.array(words, object).reshape(values.shape)
        return (slice(row, row + len(self)), *map(slice, values.shape[1:])), values

    def to_bytes(self) -> bytes:
        """A checksum, a line of JSON, then the numbers. Unlike a pickle, it cannot carry code."""
        words = {name: self.columns[name].ravel().tolist() for name, form in self.layout.items() if form.kind == "text"}
        head = json.dumps([self.start, self.stop, self.layout, words]).encode() + b"\n"
        body = b"".join([head, *(self.columns[name].tobytes() for name in self.layout if name not in words)])
        return zlib.crc32(body).to_bytes(_CHECKSUM_BYTES) + body

    @classmethod
    def from_bytes(cls, content: bytes) -> Block:
        """The inverse of `to_bytes`. Raises ValueError if the content is damaged."""
        if zlib.crc32(memoryview(content)[_CHECKSUM_BYTES:]).to_bytes(_CHECKSUM_BYTES) != content[:_CHECKSUM_BYTES]:
            raise ValueError("wrong checksum")
        offset = content.index(b"\n", _CHECKSUM_BYTES) + 1
        start, stop, forms, words = json.loads(content[_CHECKSUM_BYTES:offset])
        block = cls(start, stop, {}, {})
        for name, (kind, units, dims, shape) in forms.items():
            if name in words:
                values = np.array(words[name], object)
            else:
                values = np.frombuffer(content, KINDS[kind][0], len(block) * math.prod(shape), offset)
                offset += values.nbytes
            block.layout[name] = Form(kind, units, tuple(dims), tuple(shape))
            block.columns[name] = values.reshape(len(block), *shape)
        return block


def join(blocks: Sequence[Block]) -> Block:
    """Join consecutive blocks into one."""
    start, stop, layout = blocks[0].start, blocks[-1].stop, widest(block.layout for block in blocks)
    columns = {name: form.blank(stop - start) for name, form in layout.items()}
    for block in blocks:
        for name in block.layout:
            where, values = block.placed(name, layout[name], block.start - start)
            columns[name][where] = values
    return Block(start, stop, layout, columns)


def regroup(blocks: Iterable[Block], size: int) -> Iterator[Block]:
    """The same cases, with small blocks joined until they hold `size` bytes."""
    held: list[Block] = []
    held_bytes = 0
    for block in blocks:
        held.append(block)
        held_bytes += block.nbytes
        if held_bytes >= size:
            yield join(held)
            held, held_bytes = [], 0
    if held:
        yield join(held)
