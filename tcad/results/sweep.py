"""A sweep of decks as one HDF5 file, written and read a few cases at a time."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from tcad.results.files import SWEEP_FORMAT, FilePath, ResultsError, create_file, open_file
from tcad.results.labelled import LabelledGroup
from tcad.results.model import Array, unknown_name
from tcad.results.sweep_block import KINDS, Block, Form, Layout, regroup
from tcad.results.sweep_columns import figure_names, find_path, parameter_column, read_cases

if TYPE_CHECKING:
    import h5py
    import pandas as pd

_BLOCK_BYTES = 2**20  # how much is in memory at once
_TILE_VALUES = 8192  # in one HDF5 chunk. A chunk that holds only padding takes no space
_TILE_WIDTH = 256


@dataclass(frozen=True)
class SweepHeader:
    """The description of a sweep, and which shard of it a file holds."""

    deck: str  # the resolved deck as YAML, with its `sweep`
    title: str
    fingerprint: str  # of the deck and of the files that it names
    tcad_version: str
    count: int  # of the cases in the whole sweep
    shard: int
    shard_count: int
    parameters: dict[str, str]  # path: unit, which is empty for words
    grid: list[str]  # the paths that are axes of a grid
    analyses: dict[str, str]  # name: type
    specs: dict[str, str] = field(default_factory=dict)  # name: measure. Files of format 1 have none

    @property
    def cases(self) -> range:
        return range(self.count * self.shard // self.shard_count, self.count * (self.shard + 1) // self.shard_count)


def write_sweep(path: FilePath, header: SweepHeader, layout: Layout, blocks: Iterable[Block]) -> None:
    """Write a sweep's file. `blocks` hold all of the header's cases in order, and `layout` is wide enough for each."""
    with create_file(path, SWEEP_FORMAT) as file:
        setup = asdict(header)
        file.attrs.update({name: setup.pop(name) for name in ("deck", "tcad_version")}, setup=json.dumps(setup))
        folder = file.create_group("analyses", track_order=True)
        for name, kind in header.analyses.items():
            folder.create_group(name, track_order=True).attrs["type"] = kind
        for group in (file, *folder.values()):
            LabelledGroup(group).write_axis("case", np.arange(header.cases.start, header.cases.stop), "1")
        for name, form in layout.items():
            _create_column(file, name, form, len(header.cases))
        for block in regroup(blocks, _BLOCK_BYTES):
            for name in block.layout:
                where, values = block.placed(name, layout[name], block.start - header.cases.start)
                if values.size:
                    file[name][where] = values  # the dataset is reopened each time, so that HDF5 caches nothing


def _create_column(file: h5py.File, path: str, form: Form, cases: int) -> None:
    import h5py

    folder, _, name = path.rpartition("/")
    group = file[folder or "/"]
    labelled = LabelledGroup(group)
    for dim, size in zip(form.dims, form.shape, strict=True):
        if not labelled.has_axis(dim):
            labelled.write_axis(dim, np.arange(size), "1")
    dtype, fill = KINDS[form.kind]
    options = {"dtype": h5py.string_dtype()} if form.kind == "text" else {"dtype": dtype, "fillvalue": fill}
    if form.shape and all(form.shape):
        tile = [math.ceil(size / math.ceil(size / _TILE_WIDTH)) for size in form.shape]
        rows = math.ceil(cases / math.ceil(cases * math.prod(tile) / _TILE_VALUES))
        options["chunks"] = (rows, *tile)
    dataset = group.create_dataset(name, (cases, *form.shape), **options)
    labelled.label(dataset.id, ("case", *form.dims), form.units)


@dataclass(frozen=True)
class SweepResults:
    """The file of a sweep.

    Iterating gives each case's ``case``, ``parameters``, ``status``, ``reason`` and ``figures``.
    """

    path: FilePath
    header: SweepHeader
    layout: Layout

    def __len__(self) -> int:
        return len(self.header.cases)

    def __repr__(self) -> str:
        return f"<Sweep of {self.header.title!r}: {len(self):,} cases over {', '.join(self.header.parameters)}>"

    def __iter__(self) -> Iterator[dict[str, Any]]:
        figures = self.figures
        for block in self.blocks([name for name in self.layout if "/" not in name]):
            yield from read_cases(block, self.header.parameters, figures)

    @property
    def figures(self) -> dict[str, list[str]]:
        """The names of the figures of `device`, of each analysis and of any `specs`."""
        return figure_names(self.layout, ["device", *self.header.analyses, *(["specs"] if self.header.specs else [])])

    def column(self, name: str) -> Array:
        """A whole dataset, such as `status`, `temperature`, `gummel.beta_max` or `analyses/gummel/i_base`."""
        if name not in self.layout and (path := find_path(name, self.header.parameters)):
            name = parameter_column(path)
        if name not in self.layout:
            raise unknown_name("column", name, self.layout)
        with open_file(self.path) as file:
            return _read(file[name], slice(None))

    def to_pandas(self) -> pd.DataFrame:
        """A DataFrame with a row for each case, as ``tcad extract --csv`` prints it. Needs the extra ``notebook``."""
        from tcad.views.notebook import sweep_table

        return sweep_table(self)

    def blocks(self, names: Sequence[str] | None = None) -> Iterator[Block]:
        """All the cases, a block at a time, with the named columns or all columns."""
        layout = self.layout if names is None else {name: self.layout[name] for name in names}
        step = max(_BLOCK_BYTES // max(8 * sum(math.prod(form.shape) for form in layout.values()), 1), 1)
        first = self.header.cases.start
        with open_file(self.path) as file:
            for row in range(0, len(self), step):
                rows = slice(row, min(row + step, len(self)))
                columns = {name: _read(file[name], rows) for name in layout}
                yield Block(first + rows.start, first + rows.stop, layout, columns)


def open_sweep(path: FilePath) -> SweepResults:
    """Open the file of a sweep. Its cases stay on disk until they are asked for.

    Raises:
        ResultsError: The file is damaged, or holds no sweep.

    >>> [case["status"] for case in tcad.open_sweep("corners.h5")]
    ['ok', 'ok']
    """
    with open_file(path) as file:
        if file.attrs["format"] != SWEEP_FORMAT:
            raise ResultsError(f"{path} holds the results of one run, not a sweep.")
        stamps: dict[str, Any] = {name: str(file.attrs[name]) for name in ("deck", "tcad_version")}
        header = SweepHeader(**stamps, **json.loads(file.attrs["setup"]))
        layout: Layout = {}
        for group in (file, *file["analyses"].values()):
            for dataset in (group[name] for name in group if name != "analyses"):
                if not dataset.is_scale:
                    layout[dataset.name[1:]] = _form(dataset)
        return SweepResults(path, header, layout)


def _form(dataset: h5py.Dataset) -> Form:
    kind = {np.dtype(dtype): kind for kind, (dtype, _) in KINDS.items()}[dataset.dtype]
    dims = tuple(map(str, dataset.attrs["DIMENSION_LABELS"][1:]))
    return Form(kind, str(dataset.attrs["units"]), dims, dataset.shape[1:])


def _read(dataset: h5py.Dataset, rows: slice) -> Array:
    return (dataset.asstr() if dataset.dtype.kind == "O" else dataset)[rows]
