"""One run as one HTML page."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from tcad.figures import extract
from tcad.figures.extraction import kind_of
from tcad.results import AnalysisResult, DeviceSummary, Results
from tcad.specs.text import verdict_text
from tcad.views import page
from tcad.views.explanation import Unexplained, explain
from tcad.views.figure_tables import analysis_table, figure_table, messages
from tcad.views.gallery import pictures_of
from tcad.views.models import model_rows
from tcad.views.points import Condition
from tcad.views.spec_table import spec_table


def report_html(results: Results, at: Sequence[Condition] = (), zoom: bool = True) -> str:
    """The figures with their errors, every picture, and the deck. The page needs no network and runs no script."""
    device, figures, pictures = results.device, extract(results), pictures_of(results, at, zoom)
    contacts = ((name, f"{depth:.4g} um", device.contact_types[name]) for name, depth in device.contacts.items())
    sections = [
        (
            "Device",
            [
                *map(page.warning, results.warnings),
                figure_table(figures["device"]),
                page.table(("contact", "depth", "type"), contacts),
                _models(results),
                page.images(pictures[:1]),
            ],
        )
    ]
    if results.specs:
        sections.append(("specs", [page.paragraph(f"{verdict_text(results.specs)}."), spec_table(results.specs)]))
    for name, analysis in results.items():
        parts = [
            page.paragraph(_description(analysis)),
            *map(page.warning, messages(analysis)),
            analysis_table(figures[name], analysis, device),
            *_budgets(analysis, device, at),
            page.images(picture for picture in pictures[1:] if picture.group == name),
        ]
        sections.append((name, parts))
    sections.append(("Deck", [page.listing(results.deck)]))
    summary = (
        f"{device.temperature:g} K, area {device.area:.4g} cm², tcad {results.tcad_version}. "
        "± is the estimated numerical error of a figure; that of the physical models is not in it."
    )
    return page.page(device.title or "tcad report", summary, sections)


def _description(analysis: AnalysisResult) -> str:
    what = f"{analysis.type} analysis" + (f" of {analysis.swept}" if analysis.swept else "")
    mesh = f"mesh error {100 * analysis.mesh_error:.2g}%" if math.isfinite(analysis.mesh_error) else "no error estimate"
    points = analysis.data["converged"].size
    return f"{what}: {points} point{'s' * (points != 1)} on {len(analysis.data['x'])} nodes, {mesh}."


def _budgets(analysis: AnalysisResult, device: DeviceSummary, at: Sequence[Condition]) -> Iterator[str]:
    if not analysis.swept or kind_of(analysis, device) in ("gummel", "cut_off"):
        with suppress(Unexplained):
            explanation = explain(analysis, device, at)
            yield page.heading(f"At {explanation.where}")
            for budget in explanation.budgets:
                yield page.paragraph(f"{budget.heading}. {budget.verdict}")
                yield page.table(("part", "value", "share", "meaning"), budget.rows)
            yield from map(page.paragraph, filter(None, (explanation.lacking, explanation.rolloff)))


def _models(results: Results) -> str:
    if rows := model_rows(results.device):
        return page.table(rows[0], rows[1:])
    return page.paragraph(
        f"The models are those of the deck below, and otherwise the defaults of tcad {results.tcad_version}. "
        "This file does not record them: run the deck again to have them listed."
    )
