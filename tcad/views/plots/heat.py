"""The temperature of a device that heats itself."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from tcad.results import Results
from tcad.views.plots.plotted import PlottedAnalysis
from tcad.views.plots.style import positive


def plot_temperature(results: Results, name: str, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot the temperature of a self-heated device against time, or against the swept voltage or current."""
    plotted = PlottedAnalysis(results, name)
    analysis, contact = plotted.analysis, plotted.swept
    if "temperature" not in analysis.data:
        raise ValueError(f"'{name}' has no temperature to plot, since its deck has no `thermal`.")
    if analysis.type == "transient":
        dataset, x_label, log = "time", "time (s)", ""
    elif analysis.type == "breakdown" or analysis.drives[contact] == "current":
        dataset, x_label, log = f"i_{contact}", f"|{plotted.current(contact)}| (A)", "x"
    else:
        dataset, x_label, log = f"v_{contact}", f"{plotted.voltage(contact)} (V)", ""
    drawing = plotted.drawing(ax, "Device temperature", (x_label, "temperature (K)"), log, style)
    for curve in plotted.curves:
        x = positive(np.abs(curve[dataset])) if log else curve[dataset]
        drawing.family_line(x, curve["temperature"], plotted.family(curve) or "device", curve.row, len(plotted.curves))
    drawing.rule(plotted.device.temperature, "ambient", level=True)
    return drawing.finish(plotted.notes("peak_temperature", "runaway_voltage", "runaway_current"))
