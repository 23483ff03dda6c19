"""Curves and profiles as CSV."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TextIO

from tcad.results import AnalysisResult, ResultsError
from tcad.results.frames import Columns, flat_columns
from tcad.results.sweep import SweepResults
from tcad.views.text import csv_cell

_ROWS_AT_ONCE = 10_000


def write_csv(analyses: Mapping[str, AnalysisResult], stream: TextIO, profiles: bool = False) -> None:
    """Write a row for each point and frequency or, with `profiles`, for each point and depth.

    The columns have the datasets' stored names. Several analyses share one table, whose first column names them.
    """
    tables = [flat_columns(each.data, profiles, _label(name, len(analyses))) for name, each in analyses.items()]
    _write(stream, tables, tables)


def write_sweep_csv(sweep: SweepResults, analyses: Sequence[str], stream: TextIO, profiles: bool = False) -> None:
    """Write the rows of `write_csv` for each case of a sweep, with a column `case`."""
    blanks, columns = {}, {}
    for name in analyses:
        folder = f"analyses/{name}/"
        columns[name] = {path.removeprefix(folder): path for path in sweep.layout if path.startswith(folder)}
        if profiles and "x" not in columns[name]:
            raise ResultsError(
                f"The sweep kept no profiles of '{name}'. Set `profiles: last` or `all` in the analysis."
            )
        if columns[name]:
            forms = {dataset: sweep.layout[path] for dataset, path in columns[name].items()}
            blanks[name] = {dataset: form.blank(1)[0] for dataset, form in forms.items() if form.dims}

    def tables(name: str) -> Iterator[Columns]:
        for block in sweep.blocks(list(columns[name].values())):
            for row in range(len(block)):
                data = {dataset: block.columns[path][row] for dataset, path in columns[name].items()}
                if data["points"] > 0:
                    sizes = {"point": data["points"], "node": data["nodes"]}  # the rest is padding
                    dims = {dataset: sweep.layout[columns[name][dataset]].dims for dataset in blanks[name]}
                    data = {key: data[key][tuple(slice(sizes.get(dim)) for dim in dims[key])] for key in dims}
                    yield flat_columns(data, profiles, {"case": block.start + row, **_label(name, len(analyses))})

    patterns = [
        flat_columns(data, profiles, {"case": 0, **_label(name, len(analyses))}) for name, data in blanks.items()
    ]
    _write(stream, patterns, (table for name in blanks for table in tables(name)))


def _label(analysis: str, count: int) -> dict[str, object]:
    return {"analysis": csv_cell(analysis)} if count > 1 else {}


def _write(stream: TextIO, patterns: Sequence[Columns], tables: Iterable[Columns]) -> None:
    """Write one table after another, under all the columns of `patterns`."""
    if not patterns:
        raise ResultsError("The results hold no curve to export.")
    header = list(dict.fromkeys(column for table in patterns for column in table))
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(header)
    for table in tables:
        count = len(next(iter(table.values())))
        for start in range(0, count, _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            blank = [""] * min(_ROWS_AT_ONCE, count - start)
            cells = (table[column][rows].tolist() if column in table else blank for column in header)
            writer.writerows(zip(*cells, strict=True))
