"""What all the plots share: axes with units, curve labels, and figures written on the picture."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter

from tcad.figures import format_figure
from tcad.figures.curve import Curve, curves_of
from tcad.figures.extraction import curve_figures, kind_of
from tcad.results import Results, ResultsError
from tcad.results.model import Array
from tcad.views.text import family_value, one_line

SIZE = (6.4, 4.4)  # inches
MARK = "0.15"  # the colour of what is extracted, as against simulated
_MOST_LEGEND_ENTRIES = 12


def plain(text: str) -> str:
    """A user's text, which Matplotlib must not read as mathematics."""
    text = one_line(text)
    return (text if len(text) <= 60 else text[:59] + "…").replace("$", r"\$")


def prepare(ax: Axes | None, title: str, x_label: str, y_label: str, log: str = "") -> Axes:
    """Labelled axes, logarithmic along those of x and y that `log` names."""
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(figsize=SIZE, layout="constrained")
    ax.set(title=title, xlabel=x_label, ylabel=y_label)
    for name in log:
        ax.set(**{f"{name}scale": "log"})
    ax.grid(True, color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)
    return ax


def prefixed_ticks(ax: Axes, which: str) -> None:
    """Ticks such as `200 µ`, in place of a factor in the corner."""
    for name in which:
        getattr(ax, f"{name}axis").set_major_formatter(EngFormatter())


def positive(values: Array) -> Array:
    """For a logarithmic axis: gaps where there is nothing to show."""
    return np.where(values > 0, values, np.nan)


def line(ax: Axes, x: Array, y: Array, **style: Any) -> None:
    """A curve. Few points are marked, so that the sweep's step can be seen."""
    ax.plot(x, y, **{"marker": "." if len(x) <= 30 else "", "linewidth": 1.5, **style})


def curves(results: Results, name: str, *kinds: str) -> list[Curve]:
    """The curves of an analysis, failed points included: they show as gaps."""
    analysis = results[name]
    if kinds and not {analysis.type, kind_of(analysis, results.device)} & set(kinds):
        wanted = " or ".join(kind.replace("_", " ") for kind in kinds)
        raise ResultsError(f"This plot is for {wanted} analyses, and '{name}' is not one.")
    points = np.arange(analysis.data["converged"].shape[-1])
    return [Curve(analysis, results.device, analysis.data, c.row, points) for c in curves_of(analysis, results.device)]


def family_label(curve: Curve) -> str:
    return plain(family_value(curve))


def labelled(*parts: str) -> str:
    return ", ".join(part for part in parts if part)


def figures_of(results: Results, name: str) -> list[dict[str, tuple[Any, Any]]]:
    return curve_figures(results[name], results.device)


def figure_lines(figures: dict[str, tuple[Any, Any]], *names: str) -> list[str]:
    return [f"{name} = {format_figure(name, *figures[name])}" for name in names if name in figures]


def mark(ax: Axes, x: tuple[float, float | None], y: tuple[float, float | None]) -> None:
    """A point given as (value, error) along each axis."""
    ax.errorbar(x[0], y[0], xerr=x[1], yerr=y[1], fmt="o", color=MARK, markersize=5, fillstyle="none", zorder=4)


def legend(ax: Axes, notes: Sequence[str] = ()) -> None:
    """The curves' labels and then the notes, wherever they cover least."""
    handles, labels = ax.get_legend_handles_labels()
    every = -(-len(labels) // _MOST_LEGEND_ENTRIES) or 1
    blanks = [ax.plot([], [], " ", color=MARK)[0] for _ in notes]
    if handles or notes:
        ax.legend(
            [*handles[::every], *blanks],
            [*labels[::every], *notes],
            loc="best",
            fontsize="small",
            framealpha=0.85,
            handlelength=1.8 if handles else 0,
        )
