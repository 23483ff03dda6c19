"""One run as one HTML page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from tcad.figures.extraction import kind_of
from tcad.results import AnalysisResult, DeviceSummary, Results
from tcad.specs.text import verdict_text
from tcad.views import page
from tcad.views.biases import held_biases
from tcad.views.explanation import Unexplained, explain
from tcad.views.figure_rows import analysis_summary
from tcad.views.figure_tables import analysis_table, device_table, messages
from tcad.views.gallery import analysis_pictures, device_pictures
from tcad.views.models import model_rows
from tcad.views.points import Condition
from tcad.views.spec_table import spec_table
from tcad.views.symbols import area_text, typeset_prose, with_symbols


def report_html(results: Results, at: Sequence[Condition] = (), zoom: bool = True) -> str:
    """Every picture, the figures with their errors, and the deck. The page needs no network and runs no script."""
    device = results.device
    sections = [("Device", _device_section(results, zoom))]
    sections += [(name, _analysis_section(results, name, at, zoom)) for name in results]
    if results.specs:
        sections.append(("Specs", [page.paragraph(f"{verdict_text(results.specs)}."), spec_table(results.specs)]))
    sections += [("Models", [_models(results)]), ("Deck", [page.listing(results.deck)])]
    summary = with_symbols(
        f"{device.description}, area {area_text(device.area)}, at {device.temperature:g} K. "
        + (f"Specs: {verdict_text(results.specs)}. " if results.specs else "")
        + f"Simulated with tcad {results.tcad_version}. {page.ERROR_NOTE}"
    )
    return page.page(device.title or "tcad report", summary, sections)


def _device_section(results: Results, zoom: bool) -> list[str]:
    device = results.device
    contacts = ((name, f"{depth:.4g} µm", device.contact_types[name]) for name, depth in device.contacts.items())
    return [
        *map(page.warning, results.warnings),
        page.images(device_pictures(results, zoom)),
        device_table(device),
        page.table(("contact", "depth", "type"), contacts),
    ]


def _analysis_section(results: Results, name: str, at: Sequence[Condition], zoom: bool) -> list[str]:
    analysis = results[name]
    held = ", ".join(map(str, held_biases(results, name)))
    return [
        page.paragraph(analysis_summary(analysis) + (f"; {held}." if held else "."), typeset_prose),
        *map(page.warning, messages(analysis)),
        page.images(analysis_pictures(results, name, at, zoom)),
        analysis_table(results, name),
        *_budgets(analysis, results.device, at),
    ]


def _budgets(analysis: AnalysisResult, device: DeviceSummary, at: Sequence[Condition]) -> Iterator[str]:
    if not analysis.swept or kind_of(analysis, device) in ("gummel", "cut_off"):
        with suppress(Unexplained):
            explanation = explain(analysis, device, at)
            yield page.heading(f"At {explanation.where}", typeset_prose)
            for budget in explanation.budgets:
                yield page.paragraph(f"{budget.heading}. {budget.verdict}", typeset_prose)
                yield page.table(("part", "value", "share", "meaning"), budget.rows, typeset_prose)
            for sentence in filter(None, (explanation.lacking, explanation.rolloff)):
                yield page.paragraph(sentence, typeset_prose)


def _models(results: Results) -> str:
    if rows := model_rows(results.device):
        return page.table(rows[0], rows[1:])
    return page.paragraph(
        f"The models are those of the deck below, and otherwise the defaults of tcad {results.tcad_version}. "
        "This file does not record them: run the deck again to have them listed."
    )
