"""The current across an emitter stripe, and among the parts of a layout."""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from tcad.figures.formatting import format_quantity
from tcad.figures.interpolation import spread
from tcad.results import AnalysisResult, Results, ResultsError
from tcad.results.model import MAIN_PART, Array
from tcad.views.plots.legends import legend
from tcad.views.plots.style import line, plain, positive, prepare

_MOST_LINES = 6
_LEAST_CROWDING = 0.01  # of the density across the stripe


def is_crowded(analysis: AnalysisResult) -> bool:
    main = analysis.parts.get(MAIN_PART, {})
    return "position" in main and len(_crowded(_of_curve(analysis, main["j_collector"], -1))) > 0


def _crowded(densities: Array) -> Array:
    """The points at which the current flows one way, and unevenly."""
    one_way = (densities > 0).all(axis=1) | (densities < 0).all(axis=1)
    return np.flatnonzero(one_way & (np.ptp(densities, axis=1) > _LEAST_CROWDING * abs(densities).max(axis=1)))


def _of_curve(analysis: AnalysisResult, values: Array, curve: int) -> Array:
    return values[curve] if analysis.family else values


def plot_stripe(results: Results, name: str, ax: Axes | None = None, curve: int = -1) -> Axes:
    """The collector's current density across the emitter, over its mean, at a few of the points where it is crowded."""
    analysis = results[name]
    if "position" not in analysis.parts.get(MAIN_PART, {}):
        raise ResultsError(f"'{name}' has no emitter stripe. The deck's `geometry` gives it one.")
    main = analysis.parts[MAIN_PART]
    densities, currents = (_of_curve(analysis, main[key], curve) for key in ("j_collector", "i_collector"))
    ax = prepare(ax, "Current across the emitter", "distance from the stripe's edge (µm)", "$J_C$ over its mean (A/A)")
    with np.errstate(all="ignore"):
        shares = densities * results.device.area / currents[:, None]
    crowded = _crowded(densities)
    points = crowded[spread(len(crowded), _MOST_LINES)] if len(crowded) else np.flatnonzero(np.isfinite(currents))[-1:]
    for point, shade in zip(points, np.linspace(0.05, 0.85, len(points)), strict=True):
        label = f"$I_C$ = {format_quantity(abs(currents[point]), 'A', digits=2)}"
        if analysis.type == "transient":
            label += f" at {format_quantity(analysis.data['time'][point], 's', digits=3)}"
        line(ax, main["position"], shares[point], color=colormaps["viridis"](shade), marker=".", label=label)
    ax.set_ylim(0, 1.1 * shares[points].max(initial=1.0))
    legend(ax)
    return ax


def plot_parts(results: Results, name: str, ax: Axes | None = None, curve: int = -1) -> Axes:
    """What each part of the layout carries of the swept contact's current."""
    analysis, contact = results[name], results[name].swept
    if len(analysis.parts) < 2 or contact is None:
        raise ResultsError(
            f"'{name}' has no parts to compare. It takes a deck with `beside`, and a contact that moves."
        )
    in_time = analysis.type == "transient"
    x = analysis.data["time"] if in_time else _of_curve(analysis, analysis.voltage(contact), curve)
    x_label, y_label = "time (s)" if in_time else plain(f"V({contact}) (V)"), plain(f"I({contact})")
    ax = prepare(
        ax, "Current by part", x_label, f"{y_label} (A)" if in_time else f"|{y_label}| (A)", "" if in_time else "y"
    )
    for part, data in analysis.parts.items():
        if f"i_{contact}" in data:
            current = _of_curve(analysis, data[f"i_{contact}"], curve)
            line(ax, x, current if in_time else positive(abs(current)), marker="", label=plain(part))
    legend(ax)
    return ax
