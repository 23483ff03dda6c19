"""A run's figures and messages as parts of an HTML page."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from tcad.figures import figure_of, format_figure
from tcad.figures.curve import curves_of
from tcad.figures.extraction import names_that_apply
from tcad.figures.formatting import format_quantity
from tcad.results import AnalysisResult, DeviceSummary
from tcad.results.datasets import units_of
from tcad.views import page
from tcad.views.text import family_value

_MOST_MESSAGES = 10


def messages(analysis: AnalysisResult) -> Iterator[str]:
    yield from analysis.warnings
    if not analysis.converged:
        yield f"Points that did not converge: {(analysis.data['converged'] == 0).sum()}."
    yield from analysis.failures[:_MOST_MESSAGES]


def analysis_table(group: dict[str, Any], analysis: AnalysisResult, device: DeviceSummary) -> str:
    values = [family_value(curve) for curve in curves_of(analysis, device)] if analysis.family else None
    shown = {**group, "errors": {name: group["errors"][name] for name in names_that_apply(analysis, device)}}
    return figure_table(shown, values) + _operating_point(analysis, group)


def figure_table(group: dict[str, Any], family: list[str] | None = None) -> str:
    """A row for each figure, and a column for each curve of a family."""

    def cells(name: str) -> list[str]:
        value, error = group[name], group["errors"][name]
        return [format_figure(name, *pair) for pair in (zip(value, error, strict=True) if family else [(value, error)])]

    def meaning(name: str) -> str:
        return figure_of(name).meaning + (f" ({group['notes'][name]})" if name in group["notes"] else "")

    rows = ((name, *cells(name), meaning(name)) for name in group["errors"])
    return page.table(("figure", *(family or ["value"]), "meaning"), rows)


def _operating_point(analysis: AnalysisResult, figures: dict[str, Any]) -> str:
    """The datasets that are not figures too, for an analysis of one point, which has no curve to draw."""
    if analysis.data["converged"].size != 1:
        return ""
    names = (name for name, values in analysis.data.items() if values.shape == analysis.data["converged"].shape)
    shown = (name for name in names if units_of(name) != "1" and name != "frequency" and name not in figures)
    return page.table(
        ("quantity", "value"), ((n, format_quantity(analysis.data[n].item(), units_of(n))) for n in shown)
    )
