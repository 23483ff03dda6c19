"""A data sheet as one HTML page: the table, and then the curves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter

from tcad.results import DeviceSummary
from tcad.results.specs import SpecResult
from tcad.specs.charts import Graph
from tcad.specs.text import condition_text, verdict_text
from tcad.version import __version__
from tcad.views import page
from tcad.views.gallery import Picture
from tcad.views.plots.style import DASHES, prepare
from tcad.views.spec_table import spec_table
from tcad.views.symbols import typeset_label, with_symbols

_CHART_SIZE = (4.6, 3.5)  # inches
_FEW_DECADES = 2.5  # a vertical axis that spans fewer has ticks at 2 and 5 too


def datasheet_html(
    title: str, device: DeviceSummary, lines: Mapping[str, SpecResult], charts: Sequence[Graph], warnings: Sequence[str]
) -> str:
    """The whole page, which needs no network and runs no script."""
    temperature = with_symbols(condition_text("temperature", device.temperature))
    signs = " Voltages and currents are magnitudes." if device.is_transistor and device.transistor_sign < 0 else ""
    table = [
        page.paragraph(f"{temperature} unless a line says otherwise; pulse tests.{signs} {verdict_text(lines)}."),
        spec_table(lines),
        *map(page.warning, dict.fromkeys(warnings)),
    ]
    drawn = (chart for chart in charts if any(np.isfinite(curve.y).any() for curve in chart.curves))
    pictures = (Picture("data sheet", chart.title, partial(_draw, chart), _CHART_SIZE) for chart in drawn)
    curves = [page.paragraph(f"{temperature} unless a curve says otherwise."), page.images(pictures)]
    summary = f"{device.description}, simulated with tcad {__version__}. {page.ERROR_NOTE}"
    return page.page(title, summary, [("Electrical characteristics", table), ("Typical characteristics", curves)])


def _draw(chart: Graph, ax: Axes) -> None:
    (x_name, x_unit), (y_name, y_unit) = (_name_and_unit(label) for label in (chart.x_label, chart.y_label))
    prepare(ax, "", typeset_label(x_name), typeset_label(y_name), chart.log)
    ax.set_title(typeset_label(chart.title), fontsize="medium")
    for curve, dashes in zip(chart.curves, DASHES, strict=False):
        ax.plot(curve.x, curve.y, dashes, linewidth=1.6, label=typeset_label(curve.label))
    if "y" not in chart.log and y_unit != "V":
        ax.set_ylim(0, 1.08 * max(np.fmax.reduce(curve.y, initial=0.0) for curve in chart.curves))
    for name, unit in (("x", x_unit), ("y", y_unit)):
        axis = getattr(ax, f"{name}axis")
        if name == "y" and name in chart.log and np.ptp(np.log10(axis.get_view_interval())) < _FEW_DECADES:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        if unit:
            axis.set_major_formatter(EngFormatter(with_symbols(unit)))
        axis.set_minor_formatter(NullFormatter())
    ax.grid(True, which="minor", color="0.95", linewidth=0.5)
    if len(chart.curves) > 1:
        ax.legend()


def _name_and_unit(label: str) -> tuple[str, str]:
    name, _, unit = label.partition(" (")
    return name, unit.removesuffix(")")
