"""What all the plots share: their size, their labelled axes, and the handling of a user's text."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from tcad.results.model import Array
from tcad.views.plots.ticks import UnitFormatter
from tcad.views.text import one_line

SIZE = (6.4, 4.9)  # inches
MARK = "0.15"  # the colour of extracted figures, as against simulated curves
DASHES = ("-", "--", ":", "-.")


def plain(text: str) -> str:
    """Escape a user's text, which Matplotlib must not read as mathematics."""
    text = one_line(text)
    return (text if len(text) <= 60 else text[:59] + "…").replace("$", r"\$")


def prepare(ax: Axes | None, title: str, x_label: str, y_label: str, log: str = "") -> Axes:
    """Label the axes, or new ones. `log` names the logarithmic ones: `x`, `y` or `xy`."""
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(figsize=SIZE, layout="constrained")
    ax.set(title=title, xlabel=x_label, ylabel=y_label)
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        if name in log:
            ax.set(**{f"{name}scale": "log"})
        elif axis.get_scale() == "linear" and axis.isDefault_majfmt:
            axis.set_major_formatter(UnitFormatter())
            axis.isDefault_majfmt = True  # so that words on this axis, or another scale, still bring their own ticks
    ax.grid(True, color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)
    return ax


def positive(values: Array) -> Array:
    """Replace values that are not positive by NaN, which a logarithmic axis shows as gaps."""
    return np.where(values > 0, values, np.nan)


def labelled(*parts: str) -> str:
    return ", ".join(part for part in parts if part)
