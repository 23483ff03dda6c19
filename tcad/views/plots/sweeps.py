"""Plots of a figure over the cases of a sweep."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from tcad.results.model import Array
from tcad.views.plots.drawing import Drawing
from tcad.views.plots.plotted import quantity
from tcad.views.plots.style import MARK, plain

_MOST_POINTS = 20_000  # more than this would not change the picture
_MOST_ERROR_BARS = 500


def plot_trend(
    parameter: ArrayLike,
    figure: ArrayLike,
    ax: Axes | None = None,
    *,
    errors: ArrayLike | None = None,
    groups: ArrayLike | None = None,
    parameter_label: str = "",
    figure_label: str = "",
    **style: Any,
) -> Axes:
    """Plot a figure against a parameter of a sweep, with `errors` as bars.

    Each array has one value for each case, and NaN for a missing one. The parameter's values may be words. Cases with
    the same entry in `groups` are joined by a line.
    """
    x, y = np.asarray(parameter), np.asarray(figure, float)
    bars = np.full(len(y), np.nan) if errors is None else np.asarray(errors, float)
    known = np.flatnonzero(np.isfinite(y))
    if len(known) > _MOST_POINTS:
        known = np.random.default_rng(0).choice(known, _MOST_POINTS, replace=False)
    numeric = x.dtype.kind in "fiu"
    log = ("x" if numeric and _logarithmic(x) else "") + ("y" if _wide(y[known]) else "")
    drawing = Drawing(ax, "", (plain(parameter_label), plain(figure_label)), log, style=style)
    ax = drawing.ax
    names = np.full(len(known), "") if groups is None else np.asarray(groups)[known]
    for name in dict.fromkeys(names.tolist()):
        cases = known[names == name]
        cases = cases[np.argsort(x[cases], kind="stable")]
        few = len(cases) <= _MOST_ERROR_BARS
        joined = numeric and groups is not None and len(np.unique(x[cases])) == len(cases)
        look = {"markersize": 4 if few else 1.5, "linewidth": 1, "marker": "o", "linestyle": "-" if joined else ""}
        ax.errorbar(
            x[cases] if numeric else [plain(str(word)) for word in x[cases]],
            y[cases],
            yerr=np.nan_to_num(bars[cases]) if few else None,
            label=drawing.named(plain(str(name))),
            **{"rasterized": not few, **look, **drawing.style},
        )
    ax.tick_params("x", which="minor", labelsize="x-small", labelrotation=45)
    return drawing.finish([f"{len(known):,} of {len(y):,} cases"] if len(known) < len(y) else ())


def plot_histogram(
    figure: ArrayLike, ax: Axes | None = None, *, figure_label: str = "", unit: str = "", **style: Any
) -> Axes:
    """Plot the distribution of a figure over a sweep's cases, with its median and the range that holds 90% of them."""
    everything = np.asarray(figure, float)
    values = everything[np.isfinite(everything)]
    wide = _wide(values)
    drawing = Drawing(ax, "", (plain(figure_label), "cases"), "x" if wide else "", style=style)
    ax = drawing.ax
    notes = [f"{len(values):,} of {len(everything):,} cases"]
    if len(values):
        low, high = values.min(), values.max()
        margin = 0.01 * (abs(high) or 1) if high - low <= 1e-9 * abs(high) else 0
        count = int(np.clip(np.sqrt(len(values)), 5, 60))
        edges = (np.geomspace if wide else np.linspace)(low - margin, high + margin, count + 1)
        look = {"fill": True, "alpha": 0.7, "label": drawing.named(""), **drawing.style}
        ax.stairs(np.histogram(values, edges)[0], edges, **look)
        fifth, median, ninety_fifth = np.percentile(values, [5, 50, 95])
        ax.axvline(median, color=MARK, linestyle=":", linewidth=1)
        notes += [
            f"median {quantity(median, unit)}",
            f"90% from {quantity(fifth, unit)} to {quantity(ninety_fifth, unit)}",
        ]
        ax.margins(y=0.3)
        ax.tick_params("x", which="minor", labelsize="x-small", labelrotation=45)  # or a log axis's labels collide
    return drawing.finish(notes)


def _logarithmic(parameter: Array) -> bool:
    """Whether a parameter's values lie in equal ratios, or else span a decade in unequal steps."""
    values = np.unique(parameter)
    if len(values) < 3 or parameter.min() <= 0:
        return _wide(parameter)

    def unevenness(points: Array) -> float:
        return float(np.ptp(np.diff(points)) / np.diff(points).mean())

    if unevenness(values) < 1e-6:
        return False
    return unevenness(np.log(values)) < min(0.05, unevenness(values)) or _wide(values)


def _wide(values: Array) -> bool:
    """Whether values are better seen on a logarithmic axis."""
    return bool(len(values) and values.min() > 0 and values.max() >= 10 * values.min())
