"""The page's plots and tables. Whatever text they are given stays text."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource
from bokeh.models.annotations import Legend, LegendItem
from bokeh.models.widgets import Div
from bokeh.plotting import figure

from tcad.explore.charts import Chart, Trace
from tcad.figures import figure_of, format_figure
from tcad.views.text import one_line

_COLORS = ("#1f77b4", "#d62728", "#2ca02c", "#ff7f0e", "#9467bd", "#8c564b", "#e377c2", "#17becf")
_TABLE_STYLE = """
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: 2px 14px 2px 0; border-bottom: 1px solid #eceff3; }
th, .start, .note { color: #667180; }
.warning { color: #7a4a00; background: #fff6e0; border-left: 3px solid #e0a020; padding: 4px 8px; margin: 0 0 4px; }
"""


def literal(text: str) -> str:
    """For a title or a label, where Bokeh would read `$$`, `\\(` and `\\[` as the start of mathematics."""
    return one_line(text).replace("$", "$\u200b").replace("\\", "\\\u200b")


def html_box(html: str = "", **layout: Any) -> Div:
    return Div(text=html, disable_math=True, stylesheets=[_TABLE_STYLE], **layout)


def as_html(text: str, tag: str = "span", kind: str = "") -> str:
    return f'<{tag} class="{kind}">{escape(one_line(text))}</{tag}>'


class Plot:
    """One chart, with that of the starting deck faint behind it."""

    def __init__(self, chart: Chart, name: str, width: int, height: int) -> None:
        self.figure = figure(
            name=name,
            width=width,
            height=height,
            title=" ",
            x_axis_label=literal(chart.x_label),
            y_axis_label=literal(chart.y_label),
            x_axis_type="log" if "x" in chart.log else "linear",
            y_axis_type="log" if "y" in chart.log else "linear",
            tools="box_zoom,pan,reset",
        )
        self.figure.toolbar.update(logo=None, autohide=True)
        self.figure.axis.axis_label_text_font_style = "normal"
        self._start, self._now = (ColumnDataSource(_columns([]), name=f"{name} {age}") for age in ("start", "now"))
        style: dict[str, Any] = {"xs": "xs", "ys": "ys", "line_color": "color", "line_dash": "dash"}
        self.figure.multi_line(source=self._start, line_width=3, line_alpha=0.22, **style)
        lines: Any = self.figure.multi_line(source=self._now, line_width=2, **style)
        legend = Legend(items=[LegendItem(label={"field": "label"}, renderers=[lines])], margin=0)
        legend.update(border_line_color=None, label_text_font_size="11px", spacing=6, label_height=12, glyph_height=12)
        legend.update(
            ncols=4 if max(len(trace.label) for trace in chart.traces) < 14 else 2, location="center", padding=0
        )
        self.figure.add_layout(legend, "below")
        self._drawn_start: Chart | None = None

    def show(self, now: Chart, start: Chart | None) -> None:
        self.figure.title.text = literal(now.title)  # type: ignore[union-attr]
        self._now.data = _columns(now.traces)
        if start is not self._drawn_start:
            self._start.data, self._drawn_start = _columns(start.traces if start else []), start


def _columns(traces: list[Trace]) -> dict[str, Any]:
    # A line of one point would not show, so it becomes a short dash.
    shown = [trace if len(trace.x) != 1 else _dash(trace) for trace in traces]
    return {
        "xs": [trace.x for trace in shown],
        "ys": [trace.y for trace in shown],
        "color": [_COLORS[trace.color % len(_COLORS)] for trace in shown],
        "dash": ["dashed" if trace.dashed else "solid" for trace in shown],
        "label": [literal(trace.label) for trace in shown],
    }


def _dash(trace: Trace) -> Trace:
    half = 0.01 * (abs(trace.x[0]) or 1)
    return trace._replace(x=trace.x + np.array([-half, half]), y=np.repeat(trace.y, 2))


def figure_table(now: dict[str, dict[str, Any]], start: dict[str, dict[str, Any]]) -> str:
    """Each figure now and at the start: the analysis's first, and then the device's."""
    return f"<table><tr><th>figure</th><th>now</th><th>at the start</th></tr>{''.join(_rows(now, start))}</table>"


def _rows(now: dict[str, dict[str, Any]], start: dict[str, dict[str, Any]]) -> Iterator[str]:
    for title in reversed(now):
        group, first = now[title], start.get(title, {})
        for name in group["errors"]:
            if group[name] is None and first.get(name) is None:
                continue
            hint = escape(figure_of(name).meaning)
            note = f" ({group['notes'][name]})" if name in group["notes"] else ""
            value = as_html(format_figure(name, group[name], group["errors"][name])) + as_html(note, kind="note")
            before = as_html(format_figure(name, first.get(name), first.get("errors", {}).get(name)), "td", "start")
            yield f'<tr id="{escape(name)}"><td title="{hint}">{escape(name)}</td><td>{value}</td>{before}</tr>'
