"""The lines of a data sheet as a table of an HTML page."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape
from itertools import groupby

from tcad.results.specs import SpecResult
from tcad.specs.text import LineText, row_of
from tcad.views.symbols import typeset_html
from tcad.views.text import one_line

_STYLE = """<style>
table.sheet { width: 100%; border: 1.5px solid #1c2430; }
.sheet th { background: #e9edf2; color: #1c2430; border-bottom: 1.5px solid #1c2430; }
.sheet th, .sheet td { padding: .25rem .7rem; border-right: 1px solid #c6ccd5; white-space: nowrap; }
.sheet td { border-bottom: 1px solid #c6ccd5; }
.sheet td.title, .sheet td.conditions { white-space: normal; }
.sheet .number { text-align: right; }
.sheet .name, .sheet small { color: #566170; font-size: 12px; }
.sheet small { display: block; }
.sheet .missed td.number, .sheet .missed td.verdict { background: #fde8e6; color: #a01c10; font-weight: 600; }
</style>"""
_LIMITS = ("min", "typ", "max")


def spec_table(lines: Mapping[str, SpecResult]) -> str:
    """The table as HTML. Adjacent lines of one quantity share its name, and a column that no line fills is left out."""
    rows = [row_of(name, line) for name, line in lines.items()]
    numbers = [column for column in (*_LIMITS, "value") if any(getattr(row, column) for row in rows)]
    judged = any(row.verdict for row in rows)
    headings = "".join(f"<th>{text}</th>" for text in ("Characteristic", "Symbol", "Test conditions"))
    headings += "".join(f'<th class="number">{column.capitalize()}</th>' for column in numbers)
    html = [f"<tr>{headings}{'<th>Verdict</th>' * judged}<th>Line</th></tr>"]
    for (title, symbol), same in groupby(rows, lambda row: (row.title, row.symbol)):
        group = list(same)
        span = f'rowspan="{len(group)}"'
        shared = f'<td class="title" {span}>{title}</td><td {span}>{typeset_html(symbol)}</td>'
        for row in group:
            kind = "missed" if row.verdict.isupper() else ""
            html.append(f'<tr class="{kind}">{shared if row is group[0] else ""}{_cells(row, numbers, judged)}</tr>')
    return _STYLE + '<div class="table"><table class="sheet">' + "\n".join(html) + "</table></div>"


def _cells(row: LineText, numbers: list[str], judged: bool) -> str:
    note = f"<small>{escape(one_line(row.note))}</small>" if row.note else ""
    conditions = ", ".join(typeset_html(each).replace(" ", "&nbsp;") for each in row.conditions.split(", "))
    cells = [f'<td class="conditions">{conditions}{note}</td>']
    cells += [f'<td class="number">{typeset_html(getattr(row, column))}</td>' for column in numbers]
    cells += [f'<td class="verdict">{row.verdict}</td>'] * judged
    return "".join(cells) + f'<td class="name">{escape(one_line(row.name))}</td>'
