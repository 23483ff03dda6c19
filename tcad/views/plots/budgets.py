"""Plots of the components of the base current and of the delay."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from tcad.figures.budgets import base_current, delay
from tcad.figures.curve import Curve
from tcad.results import Results, ResultsError
from tcad.results.model import Array
from tcad.views.plots.plotted import PlottedAnalysis
from tcad.views.plots.steady import COLLECTOR_CURRENT
from tcad.views.plots.style import positive
from tcad.views.symbols import typeset_label

_LEAST_SHARE = 3e-3  # a part is drawn if it reaches this share of the total
_COLORS = {  # the same in both budgets: blues for the emitter, greens for the base, and reds for the collector
    "emitter_contact": "#17becf",
    "emitter": "#1f77b4",
    "emitter_junction": "#9467bd",
    "base": "#2ca02c",
    "base_contact": "#bcbd22",
    "collector_junction": "#ff7f0e",
    "collector": "#d62728",
    "collector_contact": "#e377c2",
    "avalanche": "#7f7f7f",
    "light": "#e6b800",
    "substrate": "#8c564b",
    "resistances": "#8c564b",
}


def plot_base_current(results: Results, name: str, ax: Axes | None = None, curve: int = -1, **style: Any) -> Axes:
    """Plot each component of a transistor's base current, divided by I_C, against I_C.

    The components add up to 1/β, so the highest one limits the gain. `curve` chooses a curve of a family.
    """
    plotted = PlottedAnalysis(results, name, "dc", "ac")
    one = plotted.curves[curve]
    parts = _of_curve(one, base_current.stored_current_parts(one.analysis, one.device), name)
    with np.errstate(all="ignore"):
        shares = {part: values / one.current("collector") for part, values in parts.items()}
    return _plot(plotted, one, shares, ("Components of the base current", "I_B / I_C (A/A)", "1/β"), ax, style)


def plot_delay(results: Results, name: str, ax: Axes | None = None, curve: int = -1, **style: Any) -> Axes:
    """Plot each component of a transistor's delay 1/(2π f_T) against I_C. `curve` chooses a curve of a family."""
    plotted = PlottedAnalysis(results, name, "cut_off")
    one = plotted.curves[curve]
    parts = _of_curve(one, delay.stored_delay_parts(one.analysis), name)
    return _plot(plotted, one, parts, ("Components of the delay", "delay (s)", "1/(2π f_T)"), ax, style)


def _of_curve(curve: Curve, parts: dict[str, Array], name: str) -> dict[str, Array]:
    if not parts:
        raise ResultsError(f"'{name}' was stored without this budget. Run the deck with `profiles: all`, the default.")
    return {part: np.atleast_2d(values)[curve.row] for part, values in parts.items()}


def _plot(
    plotted: PlottedAnalysis,
    curve: Curve,
    parts: dict[str, Array],
    texts: tuple[str, str, str],
    ax: Axes | None,
    style: dict[str, Any],
) -> Axes:
    title, y_label, total_label = map(typeset_label, texts)
    x, x_label, log = positive(curve.device.transistor_sign * curve.current("collector")), COLLECTOR_CURRENT, "xy"
    if curve.analysis.swept == "collector":  # the current hardly moves
        x, x_label, log = curve["v_collector"] + 0 * x, f"{plotted.voltage('collector')} (V)", "y"
    drawing = plotted.drawing(ax, title, (x_label, y_label), log, style, [plotted.family(curve)])
    total = np.where(np.isfinite(x), np.sum(list(parts.values()), axis=0), np.nan)
    drawing.line(x, positive(total), f"total, {total_label}", color="0.15", linewidth=2.5)
    for part, values in parts.items():
        for sign, dashes, suffix in ((1, "-", ""), (-1, "--", ", negative")):
            if np.any(sign * values > _LEAST_SHARE * abs(total)):
                label = part.replace("_", " ") + suffix
                drawing.line(x, positive(sign * values), label, part, color=_COLORS[part], linestyle=dashes)
    if np.any(total > 0):
        drawing.ax.set_ylim(bottom=np.nanmin(positive(total)) * _LEAST_SHARE)
    return drawing.finish()
