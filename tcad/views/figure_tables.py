"""A run's figures and messages as parts of an HTML page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from tcad.figures.formatting import format_quantity
from tcad.results import AnalysisResult, DeviceSummary, Results
from tcad.results.datasets import units_of
from tcad.views import page
from tcad.views.biases import family_biases
from tcad.views.figure_rows import FigureRow, analysis_rows, device_rows
from tcad.views.symbols import FIGURE_SYMBOLS, typeset_html, typeset_prose

_MOST_MESSAGES = 10


def messages(analysis: AnalysisResult) -> Iterator[str]:
    """An analysis's warnings, and the first reasons for points that failed."""
    yield from analysis.warnings
    if not analysis.converged:
        yield f"Points that did not converge: {(analysis.data['converged'] == 0).sum()}."
    yield from analysis.failures[:_MOST_MESSAGES]


def device_table(device: DeviceSummary) -> str:
    return _table(device_rows(device), ["value"])


def analysis_table(results: Results, name: str) -> str:
    """A row for each figure, and a column for each curve of a family."""
    rows = analysis_rows(results, name)
    columns = [str(bias) for bias in family_biases(results, name)] or ["value"]
    return _table(rows, columns) + _operating_point(results[name], [row.name for row in rows])


def _table(rows: Sequence[FigureRow], columns: Sequence[str]) -> str:
    def cells(row: FigureRow) -> list[str]:
        values = map(page.escaped if row.is_word else typeset_prose, row.values)
        meaning = typeset_html(row.meaning) + (f" ({typeset_prose(row.note)})" if row.note else "")
        return [page.escaped(row.name), *values, typeset_html(FIGURE_SYMBOLS.get(row.name, "")), meaning]

    return page.table(("figure", *map(typeset_prose, columns), "symbol", "meaning"), map(cells, rows), str)


def _operating_point(analysis: AnalysisResult, figures: Sequence[str]) -> str:
    """An analysis of one point has no curve to draw, so its datasets are listed too, unless they are figures."""
    if analysis.data["converged"].size != 1:
        return ""
    names = (name for name, values in analysis.data.items() if values.shape == analysis.data["converged"].shape)
    shown = (name for name in names if units_of(name) != "1" and name != "frequency" and name not in figures)
    rows = ((name, format_quantity(analysis.data[name].item(), units_of(name))) for name in shown)
    return page.table(("quantity", "value"), rows, typeset_prose)
