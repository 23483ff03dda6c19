"""Where the base current and the delay go, against the collector current."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from tcad.figures.budgets import base_current, delay
from tcad.figures.curve import Curve
from tcad.results import Results, ResultsError
from tcad.results.model import Array
from tcad.views.plots.legends import legend
from tcad.views.plots.style import curves, family_label, labelled, line, plain, positive, prepare

_LEAST_SHARE = 3e-3  # of the whole, somewhere along the sweep, for a part to be drawn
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


def plot_base_current(results: Results, name: str, ax: Axes | None = None, curve: int = -1) -> Axes:
    """Each part of the base current over I_C. They add up to 1 / beta, so the highest is what limits the gain."""
    one = curves(results, name, "dc", "ac")[curve]
    parts = _of_curve(one, base_current.stored_current_parts(one.analysis, one.device), name)
    with np.errstate(all="ignore"):
        shares = {part: values / one.current("collector") for part, values in parts.items()}
    return _plot(ax, one, "Where the base current goes", "part of $I_B$ / $I_C$ (A/A)", r"$1/\beta$", shares)


def plot_delay(results: Results, name: str, ax: Axes | None = None, curve: int = -1) -> Axes:
    """Each part of the delay 1 / (2 pi f_T)."""
    one = curves(results, name, "cut_off")[curve]
    parts = _of_curve(one, delay.stored_delay_parts(one.analysis), name)
    return _plot(ax, one, "Where the delay goes", "delay (s)", r"$1 / (2 \pi f_T)$", parts)


def _of_curve(curve: Curve, parts: dict[str, Array], name: str) -> dict[str, Array]:
    if not parts:
        raise ResultsError(f"'{name}' was stored without this budget. Run the deck with `profiles: all`, the default.")
    return {part: np.atleast_2d(values)[curve.row] for part, values in parts.items()}


def _plot(ax: Axes | None, curve: Curve, title: str, y_label: str, whole: str, parts: dict[str, Array]) -> Axes:
    title, ic = (
        labelled(title, family_label(curve)),
        positive(curve.device.transistor_sign * curve.current("collector")),
    )
    if curve.analysis.swept == "collector":  # the current hardly moves
        x, ax = curve["v_collector"] + 0 * ic, prepare(ax, title, "V(collector) (V)", y_label, log="y")
    else:
        x, ax = ic, prepare(ax, title, "$|I_C|$ (A)", y_label, log="xy")
    total = np.where(np.isfinite(x), np.sum(list(parts.values()), axis=0), np.nan)
    line(ax, x, positive(total), color="0.15", linewidth=2.5, label=f"all: {whole}")
    for part, values in parts.items():
        for sign, dashes, label in ((1, "-", part), (-1, "--", f"{part}, negative")):
            if np.any(sign * values > _LEAST_SHARE * abs(total)):
                line(ax, x, positive(sign * values), color=_COLORS[part], linestyle=dashes, label=plain(label))
    if np.any(total > 0):
        ax.set_ylim(bottom=np.nanmin(positive(total)) * _LEAST_SHARE)
    legend(ax)
    return ax
