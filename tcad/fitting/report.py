"""A fit as tables of text, and as one HTML page that lays the measurements over the simulation."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from tcad.deck.sections.fit import DIMENSIONS
from tcad.figures.formatting import format_quantity
from tcad.fitting.misfit import deviations
from tcad.fitting.outcome import Comparison, FitResult
from tcad.results.model import Array
from tcad.version import __version__

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SWEEPS = 30  # drawn as lines of their own


def tables(result: FitResult) -> dict[str, list[list[str]]]:
    """Each table's rows, with its headings first."""
    parameters = [["path", "start", "fitted", ""]]
    for parameter, value, error, remark in result.fitted:
        unit = "" if parameter.dimension.unit == "1" else parameter.dimension.unit
        start, fitted = format_quantity(parameter.start, unit), format_quantity(value, unit, error)
        parameters.append([parameter.path, start, fitted, remark])
    data = [["curve", "dataset", "points", "rms before", "rms", "worst"]]
    for each in result.comparisons:
        before, after = each.statistics(each.before), each.statistics(each.after)
        misfits = (_misfit(each.dataset, size) for size in (before["rms"], after["rms"], after["worst"]))
        data.append([each.curve.name, each.dataset, str(after["points"]), *misfits])
    targets = [["figure", "target", "start", "fitted", ""]]
    for goal in result.goals:
        values = (result.figures_before.get(goal.name), result.figures.get(goal.name))
        start, fitted = (format_quantity(np.nan if value is None else value, goal.figure.unit) for value in values)
        targets.append([goal.name, str(goal), start, fitted, "" if goal.is_met(values[1]) else "missed"])
    return {name: rows for name, rows in (("parameters", parameters), ("data", data), ("targets", targets)) if rows[1:]}


def _misfit(dataset: str, size: float | None) -> str:
    """A logarithm is a percentage while it is small."""
    if size is None:
        return "n/a"
    if dataset[0] == "v":
        return format_quantity(float(f"{size:.2g}"), "V")
    return f"{float(f'{100 * size:.2g}'):g}%" if size < 0.4 else f"{np.exp(size):.3g} times"


def report_html(result: FitResult) -> str:
    from tcad.views import page
    from tcad.views.gallery import Picture

    summary = [*(page.warning(f"Missed: {each}") for each in result.missed), *map(page.warning, result.warnings)]
    for name, (header, *rows) in tables(result).items():
        summary += [page.heading(name.capitalize()), page.table(header, rows)]
    sections = [("Result", summary)]
    for name in result.data:
        views = {"curves": _draw_curves, "residuals": _draw_residuals}
        rows_of_pictures = [
            page.images(Picture(name, f"{each.dataset} {view}", partial(draw, each)) for view, draw in views.items())
            for each in result.comparisons
            if each.curve.name == name
        ]
        sections.append((name, rows_of_pictures))
    sections.append(("Deck", [page.listing(result.text())]))
    note = f"Fitted with tcad {__version__}. ± is one standard deviation, for this model of the device."
    return page.page(result.original.title or "tcad fit", note, sections)


def _axes(ax: Axes, comparison: Comparison, y_label: str) -> Array:
    """Label the axes, and return the swept drive."""
    from tcad.views.plots.style import plain, prepare

    swept = comparison.curve.plan.swept
    title = plain(f"{comparison.curve.name}: {comparison.dataset}")
    prepare(ax, title, plain(f"{swept} ({DIMENSIONS[swept[0]][0].unit})"), plain(y_label))
    return comparison.curve.drives[swept]


def _lines(ax: Axes, comparison: Comparison, x: Array, y: Array, **style: object) -> None:
    """A line for each sweep of a family."""
    sweeps = comparison.curve.plan.curve
    order = np.lexsort((x, sweeps)) if sweeps.max() < _MOST_SWEEPS else np.argsort(x)
    gaps = np.flatnonzero(np.diff(sweeps[order]) if sweeps.max() < _MOST_SWEEPS else []) + 1
    ax.plot(np.insert(x[order], gaps, np.nan), np.insert(y[order], gaps, np.nan), **style)  # type: ignore[arg-type]


def _draw_curves(comparison: Comparison, ax: Axes) -> None:
    from tcad.views.plots.style import prefixed_ticks

    name, measured = comparison.dataset, comparison.measured
    sizes = abs(measured[np.isfinite(measured)])
    is_wide = name[0] != "v" and np.quantile(sizes, 0.9) > 100 * np.quantile(sizes, 0.1)
    shown = abs if is_wide else np.asarray
    x = _axes(ax, comparison, f"{f'|{name}|' if is_wide else name} ({DIMENSIONS[name[0]][0].unit})")
    _lines(ax, comparison, x, shown(comparison.before), color="0.55", linestyle="--", linewidth=1, label="before")
    ax.plot(x, shown(measured), "o", color="C1", markersize=4, fillstyle="none", label="measured")
    _lines(ax, comparison, x, shown(comparison.after), color="C0", label="after")
    if is_wide:
        ax.set_yscale("log")
    else:
        prefixed_ticks(ax, "y")
    ax.legend()


def _draw_residuals(comparison: Comparison, ax: Axes) -> None:
    name = comparison.dataset
    label = "simulated − measured (mV)" if name[0] == "v" else "ln(simulated / measured) (%)"
    x, scale = _axes(ax, comparison, label), 1000 if name[0] == "v" else 100
    ax.axhline(0, color="0.3", linewidth=0.8)
    _lines(
        ax,
        comparison,
        x,
        scale * deviations(name, comparison.after, comparison.measured),
        color="C0",
        marker=".",
        linewidth=0.6,
    )
    ax.set_title(f"{ax.get_title()}, residuals after the fit")
