"""The temperature of a device that heats itself."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from tcad.figures.curve import curves_of
from tcad.results import Results
from tcad.views.plots.legends import legend
from tcad.views.plots.style import (
    MARK,
    family_label,
    family_style,
    figure_lines,
    figures_of,
    line,
    plain,
    positive,
    prefixed_ticks,
    prepare,
)


def plot_temperature(results: Results, name: str, ax: Axes | None = None) -> Axes:
    """Against time, or against what is swept. On a breakdown trace, that is the current."""
    analysis, figures = results[name], figures_of(results, name)
    if "temperature" not in analysis.data:
        raise ValueError(f"'{name}' has no temperature to plot, since its deck has no `thermal`.")
    contact = analysis.swept or analysis.family or analysis.contacts[0]
    by_current = analysis.type == "breakdown" or analysis.drives[contact] == "current"
    if analysis.type == "transient":
        dataset, axis = "time", "time (s)"
    elif by_current:
        dataset, axis = f"i_{contact}", f"|I({plain(contact)})| (A)"
    else:
        dataset, axis = f"v_{contact}", f"V({plain(contact)}) (V)"
    is_logarithmic = dataset.startswith("i_")
    ax = prepare(ax, "Temperature", axis, "temperature (K)", log="x" if is_logarithmic else "")
    for curve in curves_of(analysis, results.device):
        x = positive(np.abs(curve[dataset])) if is_logarithmic else curve[dataset]
        line(ax, x, curve["temperature"], label=family_label(curve) or "device", **family_style(curve))
    ax.axhline(results.device.temperature, color=MARK, linestyle=":", linewidth=1, label="ambient")
    ax.ticklabel_format(axis="y", useOffset=False)
    if dataset == "time":
        prefixed_ticks(ax, "x")
    shown = "peak_temperature", "runaway_voltage", "runaway_current"
    legend(ax, figure_lines(figures[0], *shown) if len(figures) == 1 else ())
    return ax
