"""The parts of a self-contained HTML page. Text is escaped, unless a `markup` function replaces that."""

from __future__ import annotations

import base64
from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from tcad.views.text import one_line

if TYPE_CHECKING:
    from tcad.views.gallery import Picture

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 1280px; margin: 2rem auto;
       padding: 0 1.5rem; overflow-wrap: anywhere; }
h1 { margin-bottom: .2rem; }
h2 { margin: 2.5rem 0 .2rem; padding-top: 1rem; border-top: 1px solid #d8dde4; }
p { color: #566170; margin: .2rem 0 .8rem; }
nav a { margin-right: 1rem; color: #1f66a8; display: inline-block; }
.table { overflow-x: auto; margin-bottom: 1rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { text-align: left; vertical-align: top; padding: .2rem 1.6rem .2rem 0; border-bottom: 1px solid #eceff3; }
sub { line-height: 0; }
th { color: #566170; font-weight: 600; }
td:not(:last-child) { white-space: nowrap; }
.warning { color: #7a4a00; background: #fff6e0; border-left: 3px solid #e0a020; padding: .4rem .8rem; }
.pictures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(var(--width), 100%), 1fr));
            gap: 1.2rem; align-items: start; margin-bottom: 1.2rem; }
img { width: 100%; break-inside: avoid; }
pre { background: #f5f7fa; padding: 1rem; overflow-x: auto; font-size: 13px; }
"""
ERROR_NOTE = "± is a value's estimated numerical error, and does not include the error of the physical models."
_LEAST_DPI = 80  # the least scale at which a picture is shown, so that its text can be read
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"  # nothing runs and nothing is fetched


def escaped(text: str) -> str:
    return escape(one_line(text))


def page(title: str, summary: str, sections: Sequence[tuple[str, Iterable[str]]]) -> str:
    """A whole page. Each section is a heading and its parts, as made by the other functions here."""
    links = "".join(f'<a href="#s{k}">{escaped(heading)}</a>' for k, (heading, _) in enumerate(sections))
    body = "\n".join(
        f'<h2 id="s{k}">{escaped(heading)}</h2>\n' + "\n".join(parts) for k, (heading, parts) in enumerate(sections)
    )
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escaped(title)}</title>
<style>{_STYLE}</style>
</head>
<body>
<h1>{escaped(title)}</h1>
{paragraph(summary)}
<nav>{links}</nav>
{body}
</body>
</html>
"""


def heading(text: str, markup: Callable[[str], str] = escaped) -> str:
    return f"<h4>{markup(text)}</h4>"


def paragraph(text: str, markup: Callable[[str], str] = escaped) -> str:
    return f"<p>{markup(text)}</p>"


def warning(text: str, markup: Callable[[str], str] = escaped) -> str:
    return f'<p class="warning">{markup(text)}</p>'


def listing(text: str) -> str:
    return "<pre>" + "\n".join(escaped(line) for line in text.splitlines()) + "</pre>"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], markup: Callable[[str], str] = escaped) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{markup(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "\n".join(row("td", cells) for cells in rows)
    return f'<div class="table"><table>{row("th", header)}\n{body}</table></div>' if body else ""


def images(pictures: Iterable[Picture]) -> str:
    def image(picture: Picture) -> str:
        data = base64.b64encode(picture.render("svg")).decode()
        return f'<img alt="{escaped(f"{picture.group}: {picture.name}")}" src="data:image/svg+xml;base64,{data}">'

    pictures = list(pictures)
    width = _LEAST_DPI * max((picture.size[0] for picture in pictures), default=1)
    return f'<div class="pictures" style="--width: {width:.0f}px">' + "\n".join(map(image, pictures)) + "</div>"
