"""Figures as a table for people."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from tcad.cli.console import print_table
from tcad.figures import extract, format_figure
from tcad.figures.curve import curves_of
from tcad.figures.extraction import names_that_apply
from tcad.figures.formatting import format_quantity
from tcad.results import AnalysisResult, DeviceSummary, Results
from tcad.views.text import family_value

_ANNOTATIONS = ("errors", "notes")


def print_figures(results: Results) -> None:
    groups = extract(results)
    print_table(f"device: {results.device.title}".removesuffix(": "), list(device_rows(groups["device"])))
    for name, analysis in results.items():
        print()
        rows = list(_analysis_rows(groups[name], analysis, results.device))
        print_table(f"{name}: {_describe(analysis)}", rows or [["(curves only: see tcad plot and tcad export)"]])
    if results.specs:
        from tcad.cli.specs import print_specs

        print()
        print_specs("specs", results.specs)


def figure_names(group: dict[str, Any]) -> list[str]:
    return [name for name in group if name not in _ANNOTATIONS]


def device_rows(group: dict[str, Any]) -> Iterator[list[str]]:
    for name in figure_names(group):
        if group[name] is not None:
            yield [name, format_figure(name, group[name])]


def _describe(analysis: AnalysisResult) -> str:
    converged = analysis.data["converged"]
    parts = [analysis.type, f"{converged.size} point{'s' * (converged.size != 1)}"]
    if failed := converged.size - np.count_nonzero(converged):
        parts.append(f"{failed} FAILED")
    if "x" in analysis.data:
        parts.append(f"{len(analysis.data['x'])} nodes")
    known = np.isfinite(analysis.mesh_error)
    parts.append(f"mesh error {100 * analysis.mesh_error:.2g}%" if known else "no error estimate")
    conditions = ", ".join(_conditions(analysis))
    return ", ".join(parts) + (f"; {conditions}" if conditions else "")


def _conditions(analysis: AnalysisResult) -> Iterator[str]:
    """The test conditions of a sweep's figures: what is held, unless it is at 0 V."""
    if analysis.type not in ("dc", "ac") or not analysis.swept or not analysis.data["converged"].any():
        return
    for contact, drive in analysis.drives.items():
        if contact in (analysis.swept, analysis.family):
            continue
        if drive == "open":
            yield f"{contact} open"
        elif drive == "voltage" and (voltage := np.nanmax(analysis.voltage(contact))):
            yield f"V({contact}) = {format_quantity(voltage, 'V')}"
        elif drive == "current":
            yield f"I({contact}) = {format_quantity(np.nanmax(analysis.current(contact)), 'A')}"


def _analysis_rows(group: dict[str, Any], analysis: AnalysisResult, device: DeviceSummary) -> Iterator[list[str]]:
    """A row for each figure; a family gets a column for each curve."""
    names = names_that_apply(analysis, device)
    if analysis.family and names:
        yield ["", *(family_value(curve) for curve in curves_of(analysis, device))]
    for name in names:
        values, errors = group[name], group["errors"].get(name)
        pairs = list(zip(values, errors, strict=True)) if analysis.family else [(values, errors)]
        reason = group["notes"].get(name)
        if reason and all(value is None for value, _ in pairs):
            yield [name, f"n/a: {reason}"]
        else:
            yield [name, *(format_figure(name, *pair) for pair in pairs), *([f"({reason})"] if reason else [])]
