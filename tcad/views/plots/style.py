"""What all the plots share: axes with units, curve labels, and figures written on the picture."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter

from tcad.figures import format_figure
from tcad.figures.curve import Curve, curves_of
from tcad.figures.extraction import curve_figures, kind_of
from tcad.results import Results, ResultsError
from tcad.results.model import Array
from tcad.views.text import family_value, one_line

SIZE = (6.4, 4.9)  # inches
MARK = "0.15"  # the colour of what is extracted, as against simulated
DASHES = ("-", "--", ":", "-.")
_DISTINCT_COLORS = 10

Reading = tuple[float, float | None]  # a value and its error
Figures = dict[str, tuple[Any, Any]]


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
    kind = (kind_of(analysis, results.device) or "").removeprefix("inverse_").replace("transistor_cv", "cut_off")
    if kinds and not {analysis.type, kind} & set(kinds):
        wanted = " or ".join(kind.replace("_", " ") for kind in kinds)
        raise ResultsError(f"This plot is for {wanted} analyses, and '{name}' is not one.")
    points = np.arange(analysis.data["converged"].shape[-1])
    return [Curve(analysis, results.device, analysis.data, c.row, points) for c in curves_of(analysis, results.device)]


def family_label(curve: Curve) -> str:
    return plain(family_value(curve))


def family_style(curve: Curve) -> dict[str, Any]:
    """A colour for each curve. Those of a long family shade from dark to light, so that none is met twice."""
    count = len(np.atleast_2d(curve.analysis.data["converged"]))
    if count <= _DISTINCT_COLORS:
        return {"color": f"C{curve.row}"}
    return {"color": colormaps["viridis"](0.9 * curve.row / (count - 1)), "gid": "family"}


def labelled(*parts: str) -> str:
    return ", ".join(part for part in parts if part)


def figures_of(results: Results, name: str) -> list[Figures]:
    """For each curve, also of an analysis that has none."""
    return curve_figures(results[name], results.device) or [{} for _ in curves(results, name)]


def figure_lines(figures: Figures, *names: str) -> list[str]:
    """`name = value` for those of `names` that the curve has or, without names, for all that it has."""
    return [f"{plain(name)} = {format_figure(name, *figures[name])}" for name in names or figures if name in figures]


def mark(ax: Axes, x: Reading, y: Reading, label: str, shape: str = "o") -> None:
    """A point that a figure is read at."""
    style: dict[str, Any] = {"color": MARK, "markersize": 5, "fillstyle": "none", "zorder": 4}
    ax.errorbar(x[0], y[0], xerr=x[1], yerr=y[1], fmt=shape, label=label, **style)


def rule(ax: Axes, x: float, label: str, dashes: str = ":") -> None:
    """An upright line at a figure."""
    ax.axvline(x, color=MARK, linestyle=dashes, linewidth=1, label=label)


def caption(figures: Figures, name: str, curve: Curve) -> str:
    """The label of a figure's mark: with its value, unless a family has one for each curve."""
    return name if curve.analysis.family else figure_lines(figures, name)[0]
