"""A fit as tables of text, and as one HTML page that lays the measurements over the simulation."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from tcad.deck.sections.fit_words import dimensions_of
from tcad.figures.formatting import format_quantity
from tcad.fitting.misfit import deviations
from tcad.fitting.outcome import DatasetFit, FitResult
from tcad.results.model import Array
from tcad.specs.text import verdict_text
from tcad.version import __version__

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SWEEPS = 30  # drawn as lines of their own


def tables(result: FitResult) -> dict[str, list[list[str]]]:
    """Each table's rows, with its headings first."""
    parameters = [["path", "start", "fitted", ""]]
    for parameter, value, error, remark in result.fitted:
        parameters.append([parameter.path, parameter.text(parameter.start), parameter.text(value, error), remark])
    data = [["curve", "dataset", "points", "rms before", "rms", "worst"]]
    for each in result.comparisons:
        before, after = each.statistics(each.before), each.statistics(each.after)
        misfits = (_misfit(each.dataset, size) for size in (before["rms"], after["rms"], after["worst"]))
        data.append([each.curve.name, each.dataset, str(after["points"]), *misfits])
    targets = [["figure", "target", "start", "fitted", ""]]
    for target in result.targets:
        start, fitted = (found.text(target.goal.figure.unit) for found in (target.before, target.after))
        targets.append([target.goal.name, str(target.goal), start, fitted, "" if target.is_met else "missed"])
    return {name: rows for name, rows in (("parameters", parameters), ("data", data), ("targets", targets)) if rows[1:]}


def _misfit(dataset: str, size: float | None) -> str:
    """A misfit as text: in volts for a voltage, and otherwise as a percentage or, if large, as a factor."""
    if size is None:
        return "n/a"
    if dataset[0] == "v":
        return format_quantity(float(f"{size:.2g}"), "V")
    return f"{float(f'{100 * size:.2g}'):g}%" if size < 0.4 else f"{np.exp(size):.3g} times"


def report_html(result: FitResult) -> str:
    from tcad.views import page
    from tcad.views.gallery import Picture
    from tcad.views.spec_table import spec_table

    summary = [page.warning(f"Missed: {each}") for each in result.missed]
    summary += [*(page.paragraph(f"Why: {each}") for each in result.reasons), *map(page.warning, result.warnings)]
    for name, (header, *rows) in tables(result).items():
        summary += [page.heading(name.capitalize()), page.table(header, rows)]
    sections = [("Result", summary)]
    for title, sheet in (("Data sheet before", result.sheet_before), ("Data sheet after", result.sheet)):
        if sheet:
            sections.append((title, [page.paragraph(verdict_text(sheet)), spec_table(sheet)]))
    for name in result.data:
        views = {"curves": _draw_curves, "residuals": _draw_residuals}
        rows_of_pictures = [
            page.images(Picture(name, f"{each.dataset} {view}", partial(draw, each)) for view, draw in views.items())
            for each in result.comparisons
            if each.curve.name == name
        ]
        sections.append((name, rows_of_pictures))
    sections.append(("Deck", [page.listing(result.text())]))
    note = f"Fitted with tcad {__version__}."
    if any(each.error for each in result.fitted):
        note += " A parameter's ± is one standard deviation, for this model of the device."
    return page.page(result.original.title or "tcad fit", note, sections)


def _labelled(label: str, dataset: str) -> str:
    unit = dimensions_of(dataset)[0].unit
    return label if unit == "1" else f"{label} ({unit})"


def _axes(ax: Axes, comparison: DatasetFit, y_label: str) -> Array:
    """Label the axes, and return the swept drive."""
    from tcad.views.plots.style import plain, prepare

    swept = comparison.curve.plan.swept
    title = plain(f"{comparison.curve.name}: {comparison.dataset}")
    prepare(ax, title, plain(_labelled(swept, swept)), plain(y_label))
    drive = comparison.curve.drives[swept]
    if swept[0] != "v" and drive.min() > 0 and drive.max() > 30 * drive.min():
        ax.set_xscale("log")
    return drive


def _lines(ax: Axes, comparison: DatasetFit, x: Array, y: Array, **style: object) -> None:
    """Draw a line for each sweep of a family."""
    sweeps = comparison.curve.plan.curve
    order = np.lexsort((x, sweeps)) if sweeps.max() < _MOST_SWEEPS else np.argsort(x)
    gaps = np.flatnonzero(np.diff(sweeps[order]) if sweeps.max() < _MOST_SWEEPS else []) + 1
    ax.plot(np.insert(x[order], gaps, np.nan), np.insert(y[order], gaps, np.nan), **style)  # type: ignore[arg-type]


def _draw_curves(comparison: DatasetFit, ax: Axes) -> None:
    name, measured = comparison.dataset, comparison.measured
    sizes = abs(measured[np.isfinite(measured)])
    is_wide = name[0] != "v" and np.quantile(sizes, 0.9) > 100 * np.quantile(sizes, 0.1)
    shown = abs if is_wide else np.asarray
    x = _axes(ax, comparison, _labelled(f"|{name}|" if is_wide else name, name))
    _lines(ax, comparison, x, shown(comparison.before), color="0.55", linestyle="--", linewidth=1, label="before")
    ax.plot(x, shown(measured), "o", color="C1", markersize=4, fillstyle="none", label="measured")
    _lines(ax, comparison, x, shown(comparison.after), color="C0", label="after")
    if is_wide:
        ax.set_yscale("log")
    ax.legend()


def _draw_residuals(comparison: DatasetFit, ax: Axes) -> None:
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
