"""Curves and profiles as CSV."""

from __future__ import annotations

import csv
from collections.abc import Mapping
from typing import TextIO

import numpy as np

from tcad.results import AnalysisResult, ResultsError
from tcad.results.datasets import dimensions_of
from tcad.results.model import Array
from tcad.views.text import csv_cell

_ROWS_AT_ONCE = 10_000


def write_csv(analyses: Mapping[str, AnalysisResult], stream: TextIO, profiles: bool = False) -> None:
    """A row for each point (and frequency, or with `profiles` depth), under the datasets' stored names.

    Several analyses share one table, whose first column names them.
    """
    tables = {name: _columns(analysis, profiles) for name, analysis in analyses.items()}
    if not tables:
        raise ResultsError("The results hold no analysis, so there is no curve to export.")
    header = list(dict.fromkeys(column for table in tables.values() for column in table))
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(["analysis"] * (len(tables) > 1) + header)
    for name, table in tables.items():
        label = [csv_cell(name)] * (len(tables) > 1)
        count = len(next(iter(table.values())))
        for start in range(0, count, _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            blank = [""] * min(_ROWS_AT_ONCE, count - start)
            cells = (table[column][rows].tolist() if column in table else blank for column in header)
            writer.writerows([*label, *row] for row in zip(*cells, strict=True))


def _columns(analysis: AnalysisResult, profiles: bool) -> dict[str, Array]:
    """Each dataset, repeated along the dimensions that it lacks, as one flat column."""
    data = dict(analysis.data)
    dims = {name: dimensions_of(name, values.ndim, analysis.family is not None) for name, values in data.items()}
    table_dims = dims["converged"] + ("frequency",) * ("frequency" in data)
    if profiles:
        table_dims = dims.get("potential", ("x",))
    sizes = {dim: size for name in data for dim, size in zip(dims[name], data[name].shape, strict=True)}
    counters = {dim: np.arange(sizes[dim]) for dim in table_dims if dim == "curve" or (profiles and dim == "point")}
    data, dims = {**counters, **data}, {**{dim: (dim,) for dim in counters}, **dims}
    shape = [sizes[dim] for dim in table_dims]
    first = [name for name in ("curve", "point", "time", "frequency", "x") if name in data]
    return {
        name: np.broadcast_to(
            data[name].reshape([sizes[dim] if dim in dims[name] else 1 for dim in table_dims]), shape
        ).ravel()
        for name in dict.fromkeys([*first, *data])
        if set(dims[name]) <= set(table_dims)
    }
