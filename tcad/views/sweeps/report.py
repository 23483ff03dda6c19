"""Which pictures a sweep has, and its HTML page."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from tcad.results.model import Array
from tcad.results.sweep import SweepResults
from tcad.views import page
from tcad.views.gallery import Picture
from tcad.views.plots import plot_histogram, plot_trend
from tcad.views.sweeps.cases import case_tables
from tcad.views.sweeps.summary import Series, figure_ranges, outcomes, parameter_text, random_samples, series_of
from tcad.views.sweeps.yields import YIELD_HEADINGS, yield_of
from tcad.views.symbols import with_symbols

_MOST_PARAMETERS = 3  # that one figure is drawn against
_MOST_LINES = 10
_FEWEST_FOR_HISTOGRAM = 5
_BINS = 12
_MOST_DECK_CHARACTERS = 20_000  # a table of cases may be long


def sweep_pictures(sweep: SweepResults) -> list[Picture]:
    """Each figure against the parameters that move it most, and the histogram of its random variation."""
    parameters = {path: sweep.column(path) for path in sweep.header.parameters} if len(sweep) else {}
    bins = {path: _binned(values) for path, values in parameters.items()}
    pictures, samples = [], random_samples(sweep)
    for series, values in _worth_drawing(sweep):
        name = series.label.removeprefix(f"{series.group}.")
        influence = {path: _influence(bins[path], values) for path in parameters}
        first, *others = sorted(influence, key=lambda path: -influence[path])[:_MOST_PARAMETERS]
        for path in (first, *(path for path in others if influence[path] > 1e-12)):
            pictures.append(Picture(series.group, f"{name} vs {path}", partial(_trend, sweep, series, path)))
        if samples > 1 and np.isfinite(values).sum() >= _FEWEST_FOR_HISTOGRAM:
            pictures.append(Picture(series.group, f"{name} histogram", partial(_histogram, sweep, series, samples)))
    return pictures


def _worth_drawing(sweep: SweepResults) -> Iterator[tuple[Series, Array]]:
    """The numeric figures to draw: the analyses', of a family's first curve, and the device's that vary.

    If the analyses have no figures, all of the device's are drawn.
    """
    every = series_of(sweep)
    device_only = all(series.group == "device" for series in every)
    for series in every:
        values = series.over(sweep)
        if values.dtype.kind != "f" or not np.isfinite(values).any():
            continue
        single = f"{series.column}.length" not in sweep.layout and not any(series.item)
        if device_only or (single and (series.group != "device" or np.nanmin(values) < np.nanmax(values))):
            yield series, values


def _binned(values: Array) -> Array:
    """The bin of each case's value, among up to `_BINS` that hold equal numbers of distinct values."""
    distinct, ranks = np.unique(values, return_inverse=True)
    return ranks * _BINS // len(distinct)


def _influence(bins: Array, values: Array) -> float:
    """The share of the variance of a figure's rank that lies between the bins of a parameter."""
    known = np.isfinite(values)
    ranks = np.unique(values[known], return_inverse=True)[1].astype(float)
    ranks -= ranks.mean()
    sums, counts = np.bincount(bins[known], ranks), np.bincount(bins[known])
    return float((sums**2 / np.maximum(counts, 1)).sum() / max((ranks**2).sum(), 1e-300))


def _with_unit(name: str, unit: str) -> str:
    return name if unit in ("", "1") else f"{name} ({with_symbols(f' {unit}').lstrip()})"


def _figure_label(series: Series) -> str:
    return _with_unit(series.label.removeprefix(f"{series.group}."), series.unit)


def _trend(sweep: SweepResults, series: Series, path: str, ax: Axes) -> None:
    parameter = sweep.column(path)
    plot_trend(
        parameter.astype(str) if parameter.dtype.kind == "O" else parameter,
        series.over(sweep),
        ax,
        errors=series.over(sweep, ".error"),
        groups=_line_names(sweep, path),
        parameter_label=_with_unit(path, sweep.header.parameters[path]),
        figure_label=_figure_label(series),
    )


def _line_names(sweep: SweepResults, along: str) -> Array | None:
    """Each case's values on the grid's other axes, as many of those axes as a legend can hold."""
    names, lines = np.full(len(sweep), "", object), 1
    for path in sweep.header.grid:
        distinct, which = np.unique(sweep.column(path), return_inverse=True)
        if path != along and len(distinct) > 1 and lines * len(distinct) <= _MOST_LINES:
            key, unit = ".".join(path.split(".")[-2:]), sweep.header.parameters[path]
            words = [f"{', ' if lines > 1 else ''}{key} = {parameter_text(value, unit)}" for value in distinct.tolist()]
            names, lines = names + np.array(words, object)[which], lines * len(distinct)
    return names if along in sweep.header.grid or lines > 1 else None


def _histogram(sweep: SweepResults, series: Series, samples: int, ax: Axes) -> None:
    """Draw a histogram. With a grid or a table, it shows each case's offset from the median of its own samples."""
    values, label, unit = series.over(sweep), _figure_label(series), series.unit
    known = np.flatnonzero(np.isfinite(values))
    points = (sweep.header.cases.start + known) // samples
    if points[0] != points[-1]:
        groups = np.split(values[known], np.flatnonzero(np.diff(points)) + 1)
        medians = np.concatenate([np.full(len(group), np.median(group)) for group in groups])
        relative = bool(values[known].min() > 0 or values[known].max() < 0)
        values[known] = 100 * (values[known] / medians - 1) if relative else values[known] - medians
        unit = "%" if relative else unit
        label = _with_unit(f"{series.figure}: from the median of its samples", unit)
    plot_histogram(values, ax, figure_label=label, unit=unit)


def sweep_html(sweep: SweepResults) -> str:
    """The page of a sweep: the yield, what failed, each figure's pictures and range, the cases and the deck."""
    header, outcome, pictures = sweep.header, outcomes(sweep), sweep_pictures(sweep)
    ranges = list(figure_ranges(sweep))
    overview = [
        page.table(("parameter", "values"), _parameter_rows(sweep)),
        *map(page.warning, filter(None, [*outcome.messages(), outcome.warning])),
    ]
    sections = [("Parameters", overview)]
    if found := yield_of(sweep):
        sections.insert(0, ("Yield", [page.paragraph(f"{found.sentence}."), page.table(YIELD_HEADINGS, found.rows())]))
    for group in (*list(sweep.figures)[1:], "device"):
        rows = [
            (series.label.removeprefix(f"{group}."), *cells, series.meaning)
            for series, cells in ranges
            if series.group == group
        ]
        table = page.table(("figure", "least", "median", "greatest", "cases", "meaning"), rows)
        images = page.images(picture for picture in pictures if picture.group == group)
        sections.append((group, [images, table or page.paragraph("No figures: the file holds the curves.")]))
    shown = header.deck[:_MOST_DECK_CHARACTERS] + (" ..." if len(header.deck) > _MOST_DECK_CHARACTERS else "")
    summary = f"{outcome.sentence}; tcad {header.tcad_version}. Error bars are the estimated numerical error."
    return page.page(
        header.title or "tcad sweep",
        summary,
        [*sections, ("Cases", case_tables(sweep)), ("Deck", [page.listing(shown)])],
    )


def _parameter_rows(sweep: SweepResults) -> Iterator[tuple[str, str]]:
    for path, unit in sweep.header.parameters.items() if len(sweep) else ():
        distinct = np.unique(sweep.column(path))
        if len(distinct) <= _MOST_LINES or distinct.dtype.kind == "O":
            words = [parameter_text(value, unit) for value in distinct[:_MOST_LINES].tolist()]
            yield path, ", ".join(words) + (", ..." if len(distinct) > _MOST_LINES else "")
        else:
            low, high = (parameter_text(value, unit) for value in distinct[[0, -1]].tolist())
            yield path, f"{len(distinct):,} values from {low} to {high}"
