"""One run as one HTML page."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from tcad.figures import FIGURES, extract, format_figure
from tcad.figures.curve import curves_of
from tcad.figures.formatting import format_quantity
from tcad.results import AnalysisResult, Results
from tcad.results.datasets import units_of
from tcad.views import page
from tcad.views.gallery import pictures_of
from tcad.views.text import family_value

_MOST_MESSAGES = 10


def report_html(results: Results) -> str:
    """The figures with their errors, every picture, and the deck. The page needs no network and runs no script."""
    device, figures, pictures = results.device, extract(results), pictures_of(results)
    contacts = ((name, f"{depth:.4g} um", device.contact_types[name]) for name, depth in device.contacts.items())
    sections = [
        (
            "Device",
            [
                *map(page.warning, results.warnings),
                _figure_table(figures["device"]),
                page.table(("contact", "depth", "type"), contacts),
                page.images(pictures[:1]),
            ],
        )
    ]
    for name, analysis in results.items():
        values = [family_value(curve) for curve in curves_of(analysis, device)] if analysis.family else None
        parts = [
            page.paragraph(_description(analysis)),
            *map(page.warning, _messages(analysis)),
            _figure_table(figures[name], values),
            _operating_point(analysis),
            page.images(picture for picture in pictures[1:] if picture.group == name),
        ]
        sections.append((name, parts))
    sections.append(("Deck", [page.listing(results.deck)]))
    summary = (
        f"{device.temperature:g} K, area {device.area:.4g} cm², tcad {results.tcad_version}. "
        "± is the estimated error that the mesh leaves in a figure."
    )
    return page.page(device.title or "tcad report", summary, sections)


def _description(analysis: AnalysisResult) -> str:
    what = f"{analysis.type} analysis" + (f" of {analysis.swept}" if analysis.swept else "")
    mesh = f"mesh error {100 * analysis.mesh_error:.2g}%" if math.isfinite(analysis.mesh_error) else "no error estimate"
    points = analysis.data["converged"].size
    return f"{what}: {points} point{'s' * (points != 1)} on {len(analysis.data['x'])} nodes, {mesh}."


def _messages(analysis: AnalysisResult) -> Iterator[str]:
    yield from analysis.warnings
    if not analysis.converged:
        yield f"Points that did not converge: {(analysis.data['converged'] == 0).sum()}."
    yield from analysis.failures[:_MOST_MESSAGES]


def _figure_table(group: dict[str, Any], family: list[str] | None = None) -> str:
    """A row for each figure, and a column for each curve of a family."""

    def cells(name: str) -> list[str]:
        value, error = group[name], group["errors"][name]
        return [format_figure(name, *pair) for pair in (zip(value, error, strict=True) if family else [(value, error)])]

    def meaning(name: str) -> str:
        return FIGURES[name].meaning + (f" ({group['notes'][name]})" if name in group["notes"] else "")

    rows = ((name, *cells(name), meaning(name)) for name in group["errors"])
    return page.table(("figure", *(family or ["value"]), "meaning"), rows)


def _operating_point(analysis: AnalysisResult) -> str:
    """The terminals' values, for an analysis of one point, which has no curve to draw."""
    if analysis.data["converged"].size != 1:
        return ""
    names = (name for name, values in analysis.data.items() if values.shape == analysis.data["converged"].shape)
    shown = (name for name in names if units_of(name) != "1" and name != "frequency")
    return page.table(
        ("quantity", "value"), ((n, format_quantity(analysis.data[n].item(), units_of(n))) for n in shown)
    )
