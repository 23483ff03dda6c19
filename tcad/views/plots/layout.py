"""The current across an emitter stripe, and among the parts of a layout."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from tcad.figures.interpolation import spread
from tcad.results import AnalysisResult, Results, ResultsError
from tcad.results.model import MAIN_PART, Array
from tcad.views.plots.plotted import PlottedAnalysis, quantity
from tcad.views.plots.style import plain, positive
from tcad.views.symbols import typeset_label

_MOST_LINES = 6
_LEAST_CROWDING = 0.01  # the relative spread of the current density that counts as crowding


def is_crowded(analysis: AnalysisResult) -> bool:
    main = analysis.parts.get(MAIN_PART, {})
    return "position" in main and len(_crowded(_of_curve(analysis, main["j_collector"], -1))) > 0


def _crowded(densities: Array) -> Array:
    """The points at which the current flows one way, and unevenly."""
    one_way = (densities > 0).all(axis=1) | (densities < 0).all(axis=1)
    return np.flatnonzero(one_way & (np.ptp(densities, axis=1) > _LEAST_CROWDING * abs(densities).max(axis=1)))


def _of_curve(analysis: AnalysisResult, values: Array, curve: int) -> Array:
    return values[curve] if analysis.family else values


def plot_stripe(results: Results, name: str, ax: Axes | None = None, curve: int = -1, **style: Any) -> Axes:
    """Plot the collector current density across an emitter stripe, divided by its mean, to show current crowding.

    Up to six of the crowded bias points are drawn. `curve` chooses a curve of a family.
    """
    plotted = PlottedAnalysis(results, name)
    analysis = plotted.analysis
    if "position" not in analysis.parts.get(MAIN_PART, {}):
        raise ResultsError(f"'{name}' has no emitter stripe. The deck's `geometry` gives it one.")
    main, family = analysis.parts[MAIN_PART], plotted.family(plotted.curves[curve])
    densities, currents = (_of_curve(analysis, main[key], curve) for key in ("j_collector", "i_collector"))
    labels = "distance from the stripe's edge (µm)", typeset_label("J_C / mean J_C (A/A)")
    drawing = plotted.drawing(ax, "Current crowding across the emitter", labels, "", style, [family])
    with np.errstate(all="ignore"):
        shares = densities * results.device.area / currents[:, None]
    crowded = _crowded(densities)
    points = crowded[spread(len(crowded), _MOST_LINES)] if len(crowded) else np.flatnonzero(np.isfinite(currents))[-1:]
    for point, shade in zip(points, np.linspace(0.05, 0.85, len(points)), strict=True):
        label = f"|{plotted.current('collector')}| = {quantity(abs(currents[point]), 'A', digits=2)}"
        if analysis.type == "transient":
            label += f" at {quantity(analysis.data['time'][point], 's', digits=3)}"
        drawing.line(main["position"], shares[point], label, color=colormaps["viridis"](shade), marker=".")
    drawing.ax.set_ylim(0, 1.1 * shares[points].max(initial=1.0))
    return drawing.finish()


def plot_parts(results: Results, name: str, ax: Axes | None = None, curve: int = -1, **style: Any) -> Axes:
    """Plot each part's share of the swept contact's current, for a deck with `beside`.

    `curve` chooses a curve of a family. After a breakdown, the legend names the part that broke down.
    """
    plotted = PlottedAnalysis(results, name)
    analysis, contact = plotted.analysis, plotted.analysis.swept
    if len(analysis.parts) < 2 or contact is None:
        raise ResultsError(f"'{name}' has no parts to compare. That needs a deck with `beside`, and a swept contact.")
    one, in_time, current = plotted.curves[curve], analysis.type == "transient", plotted.current(contact)
    if in_time:
        x, labels = one["time"], ("time (s)", f"{current} (A)")
    else:
        x, labels = one[f"v_{contact}"], (f"{plotted.voltage(contact)} (V)", f"|{current}| (A)")
    drawing = plotted.drawing(ax, "Current by part", labels, "" if in_time else "y", style, [plotted.family(one)])
    for number, (part, data) in enumerate(analysis.parts.items()):
        if f"i_{contact}" in data:
            values = _of_curve(analysis, data[f"i_{contact}"], curve)
            drawing.line(x, values if in_time else positive(abs(values)), plain(part), marker="", color=f"C{number}")
    return drawing.finish(plotted.notes("breakdown_part"))
