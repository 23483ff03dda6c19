"""The page's plots and tables. A user's text is escaped."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomJSTickFormatter
from bokeh.models.annotations import Legend, LegendItem
from bokeh.models.widgets import Div
from bokeh.plotting import figure

from tcad.explore.charts import Chart, ChartLine
from tcad.results.specs import SpecResult
from tcad.specs.text import row_of, verdict_text
from tcad.views.figure_rows import FigureRow
from tcad.views.symbols import UNIT_IN_LABEL, typeset_html, typeset_prose, with_symbols
from tcad.views.text import one_line

_COLORS = ("#1f77b4", "#d62728", "#2ca02c", "#ff7f0e", "#9467bd", "#8c564b", "#e377c2", "#17becf")
_TABLE_STYLE = """
table { border-collapse: collapse; width: 480px; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: 2px 10px 2px 0; border-bottom: 1px solid #eceff3; }
th, .start, .note { color: #667180; }
.note { display: block; font-size: 11px; }
sub { line-height: 0; }
.missed { color: #a01c10; background: #fde8e6; }
.warning { color: #7a4a00; background: #fff6e0; border-left: 3px solid #e0a020; padding: 4px 8px; margin: 0 0 4px; }
"""
# Ticks such as `800 MHz`, by the rule of `UnitFormatter`. On a logarithmic axis each tick has its own prefix.
_TICKS = """
const size = log ? tick : Math.max(...ticks.map(Math.abs))
const plain = !size || (!log && size >= 0.1 && size < 1e4)
const thousands = plain ? 0 : Math.min(Math.max(Math.floor(Math.log10(size) / 3 + 1e-9), -8), 4)
const number = String(Number((tick / 1000 ** thousands).toPrecision(6))).replace(/^-/, "−")
return thousands || log ? `${number} ${"yzafpnµm kMGT"[thousands + 8].trim()}${unit}` : number
"""


def literal(text: str) -> str:
    """Escape a title or a label, in which Bokeh would read `$$`, `\\(` and `\\[` as the start of mathematics."""
    return one_line(text).replace("$", "$\u200b").replace("\\", "\\\u200b")


def html_box(html: str = "", **layout: Any) -> Div:
    return Div(text=html, disable_math=True, stylesheets=[_TABLE_STYLE], **layout)


def as_html(text: str, tag: str = "span", kind: str = "") -> str:
    return f'<{tag} class="{kind}">{escape(one_line(text))}</{tag}>'


class Plot:
    """One chart, with the starting deck's curves drawn faintly behind it."""

    def __init__(self, chart: Chart, width: int, height: int) -> None:
        self.figure = figure(
            name=chart.title,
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
        for name, label, axis in (("x", chart.x_label, self.figure.xaxis), ("y", chart.y_label, self.figure.yaxis)):
            if unit := UNIT_IN_LABEL.search(label):
                axis.formatter = CustomJSTickFormatter(args={"unit": unit[1], "log": name in chart.log}, code=_TICKS)
        self._start, self._now = (
            ColumnDataSource(_columns([]), name=f"{chart.title} {age}") for age in ("start", "now")
        )
        style: dict[str, Any] = {"xs": "xs", "ys": "ys", "line_color": "color", "line_dash": "dash"}
        self.figure.multi_line(source=self._start, line_width=3, line_alpha=0.22, **style)
        lines: Any = self.figure.multi_line(source=self._now, line_width=2, **style)
        legend = Legend(items=[LegendItem(label={"field": "label"}, renderers=[lines])], margin=0)
        legend.update(border_line_color=None, label_text_font_size="11px", spacing=6, label_height=12, glyph_height=12)
        legend.update(ncols=4 if max(len(line.label) for line in chart.lines) < 14 else 2, location="center", padding=0)
        self.figure.add_layout(legend, "below")
        self._drawn_start: Chart | None = None

    def show(self, now: Chart, start: Chart | None) -> None:
        self.figure.title.text = literal(with_symbols(": ".join(filter(None, (now.title, now.conditions)))))  # type: ignore[union-attr]
        self._now.data = _columns(now.lines)
        if start is not self._drawn_start:
            self._start.data, self._drawn_start = _columns(start.lines if start else []), start


def _columns(lines: list[ChartLine]) -> dict[str, Any]:
    # A line of one point would not show, so it becomes a short dash.
    shown = [line if len(line.x) != 1 else _dash(line) for line in lines]
    return {
        "xs": [line.x for line in shown],
        "ys": [line.y for line in shown],
        "color": [_COLORS[line.color % len(_COLORS)] for line in shown],
        "dash": ["dashed" if line.dashed else "solid" for line in shown],
        "label": [literal(with_symbols(line.label)) for line in shown],
    }


def _dash(line: ChartLine) -> ChartLine:
    half = 0.01 * (abs(line.x[0]) or 1)
    return line._replace(x=line.x + np.array([-half, half]), y=np.repeat(line.y, 2))


def figure_table(now: Sequence[FigureRow], start: Sequence[FigureRow]) -> str:
    """Each figure now and at the start. One that has no value in either is left out."""
    before = {row.name: row for row in start if row.has_value}

    def values(row: FigureRow) -> str:
        return "<br>".join(escape(one_line(text)) if row.is_word else _numbers(text) for text in row.values)

    rows = (
        f'<tr id="{escape(row.name)}"><td title="{escape(row.meaning)}">{escape(row.name)}</td>'
        f"<td>{values(row)}{_note(row.note)}</td>"
        f'<td class="start">{values(before[row.name]) if row.name in before else "n/a"}</td></tr>'
        for row in now
        if row.has_value or row.name in before
    )
    return f"<table><tr><th>figure</th><th>now</th><th>at the start</th></tr>{''.join(rows)}</table>"


def spec_table(now: Mapping[str, SpecResult], start: Mapping[str, SpecResult]) -> str:
    """Each spec now and at the start, with its limits. A missed one is red."""
    headings = "<th>spec</th><th>now</th><th>at the start</th><th>limits</th>"
    rows = "".join(_spec_rows(now, start))
    return f"<strong>Specs: {verdict_text(now)}</strong><table><tr>{headings}</tr>{rows}</table>"


def _spec_rows(now: Mapping[str, SpecResult], start: Mapping[str, SpecResult]) -> Iterator[str]:
    for name, line in now.items():
        row, before = row_of(name, line), row_of(name, start[name]).value if name in start else "n/a"
        limits = [f"{sign} {limit}" for sign, limit in (("≥", row.min), ("≤", row.max)) if limit]
        test = f"{typeset_html(row.symbol)} at {_numbers(row.conditions)}"
        yield (
            f'<tr id="{escape(name)}" class="{"missed" * row.verdict.isupper()}">'
            f'<td>{as_html(name)}<span class="note">{test}</span></td>'
            f"<td>{_numbers(row.value)}{_note(row.note)}</td>"
            f'<td class="start">{_numbers(before)}</td>'
            f'<td class="start">{_numbers(", ".join(limits))}{_note(row.verdict)}</td></tr>'
        )


def _numbers(text: str) -> str:
    """Typeset numbers so that a line breaks only between the items of a list."""
    return ", ".join(item.replace(" ", "&nbsp;") for item in typeset_prose(text).split(", "))


def _note(text: str) -> str:
    return f'<span class="note">{typeset_prose(text)}</span>' if text else ""
