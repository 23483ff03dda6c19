"""Figures as rows of text. The terminal, the report, a notebook and the live page all show these rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from tcad.figures import analysis_figures, device_figures, figure_of, format_figure
from tcad.figures.extraction import names_that_apply
from tcad.results import AnalysisResult, DeviceSummary, Results


class FigureRow(NamedTuple):
    name: str
    values: list[str]  # with their errors and units, one for each curve
    note: str  # why a value is missing, or the conditions that it holds for
    has_value: bool  # on at least one curve

    @property
    def meaning(self) -> str:
        return figure_of(self.name).meaning

    @property
    def is_word(self) -> bool:
        """Whether the values are words, which may be the user's own, and not numbers."""
        return self.name in ("rolloff_cause", "mechanism", "breakdown_part")


def device_rows(device: DeviceSummary) -> list[FigureRow]:
    """The figures of the doping. Those that do not apply, such as a diode's base width, are left out."""
    group = device_figures(device)
    return [row for row in _rows(group, group["errors"], family=False) if row.has_value]


def analysis_rows(results: Results, name: str) -> list[FigureRow]:
    """The figures that apply to one analysis, including those that are withheld."""
    analysis, device = results[name], results.device
    return _rows(analysis_figures(analysis, device), names_that_apply(analysis, device), analysis.family is not None)


def _rows(group: dict[str, Any], names: Iterable[str], family: bool) -> list[FigureRow]:
    def row(name: str, values: Sequence[Any], errors: Sequence[Any]) -> FigureRow:
        texts = [format_figure(name, *pair) for pair in zip(values, errors, strict=True)]
        return FigureRow(name, texts, group["notes"].get(name, ""), any(value is not None for value in values))

    if family:
        return [row(name, group[name], group["errors"][name]) for name in names]
    return [row(name, [group[name]], [group["errors"][name]]) for name in names]


def analysis_summary(analysis: AnalysisResult) -> str:
    """Such as `dc, 81 points, 343 nodes, mesh error 0.35%`."""
    converged = analysis.data["converged"]
    parts = [analysis.type, f"{converged.size} point{'s' * (converged.size != 1)}"]
    if failed := converged.size - np.count_nonzero(converged):
        parts.append(f"{failed} FAILED")
    if "x" in analysis.data:
        parts.append(f"{len(analysis.data['x'])} nodes")
    known = np.isfinite(analysis.mesh_error)
    return ", ".join([*parts, f"mesh error {100 * analysis.mesh_error:.2g}%" if known else "no error estimate"])
