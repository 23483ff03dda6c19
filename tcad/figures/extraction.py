"""The figures of a run, with their errors and notes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from tcad.figures.catalog import figure_of
from tcad.figures.curve import curves_of
from tcad.figures.kinds import extractor_of, kind_of
from tcad.figures.reading import CurveReading, least_curve_error
from tcad.figures.record import FigureRecord
from tcad.results import AnalysisResult, DeviceSummary, Results
from tcad.results.run import ResultsLike, as_results
from tcad.results.specs import SpecResult

__all__ = ["analysis_figures", "curve_figures", "device_figures", "extract", "kind_of", "names_that_apply"]

Group = dict[str, Any]

_BASE = ("base_width", "base_gummel_number", "neutral_base_width", "neutral_gummel_number")


def extract(results: ResultsLike) -> dict[str, Group]:
    """Read the figures of merit from a run's results, or from the path of their file.

    Returns:
        ``{GROUP: {FIGURE: value, "errors": {...}, "notes": {...}}}``, where a group is ``device``, an analysis or
        ``specs``. A figure that the data cannot support is None, and ``notes`` says why. With a family, a figure is a
        list with a value for each curve.

    >>> gummel = tcad.extract(results)["gummel"]
    >>> gummel["errors"]["beta_max"] < 0.01 * gummel["beta_max"]
    True
    """
    results = as_results(results)
    groups = {name: analysis_figures(analysis, results.device) for name, analysis in results.items()}
    specs = {"specs": _spec_figures(results.specs)} if results.specs else {}
    return {"device": device_figures(results.device), **groups, **specs}


def figure_units(results: Results, title: str, group: Group) -> dict[str, str]:
    """The unit of each figure in one group of `extract`. A spec's unit cannot be told from its name."""
    if results.specs and title == "specs":
        return {name: line.unit for name, line in results.specs.items()}
    return {name: figure_of(name).unit for name in group["errors"]}


def _spec_figures(lines: dict[str, SpecResult]) -> Group:
    errors = {name: line.error for name, line in lines.items()}
    notes = {name: line.note for name, line in lines.items() if line.note}
    return {**{name: line.value for name, line in lines.items()}, "errors": errors, "notes": notes}


def device_figures(device: DeviceSummary) -> Group:
    """The figures of the doping alone. They do not depend on any analysis's mesh."""
    group: Group = {}
    errors: Group = {}
    notes: dict[str, str] = {}
    for name in ("junctions", *_BASE, "sheet_resistances", "built_in_voltages"):
        values = np.asarray(getattr(device, name), float).tolist()
        if isinstance(values, list):
            group[name] = [value if math.isfinite(value) else None for value in values]
            errors[name] = [0.0 if math.isfinite(value) else None for value in values]
            if None in errors[name]:
                notes[name] = "a region has no free carriers"
        elif math.isfinite(values):
            group[name], errors[name] = values, 0.0
        else:
            group[name] = errors[name] = None
            notes[name] = _why_no_base(device)
    return {**group, "errors": errors, "notes": notes}


def _why_no_base(device: DeviceSummary) -> str:
    if math.isnan(device.base_width):
        return "the device has no base"
    if not device.contact_resistances:
        return "this file was stored without the depletion layers"
    return "the base does not lie between two barriers"


def analysis_figures(analysis: AnalysisResult, device: DeviceSummary) -> Group:
    """One analysis's group of `extract`."""
    curve_error = least_curve_error(analysis)
    group: Group = {}
    errors: Group = {}
    notes: dict[str, str] = {}
    for name, records in _records(analysis, device).items():
        if analysis.family is None:
            group[name], errors[name], note = _copied(records[0].value), records[0].error(curve_error), records[0].note
        else:
            group[name] = [_copied(record.value) for record in records]
            errors[name] = [record.error(curve_error) for record in records]
            note = _joined([record.note for record in records])
        if note:
            notes[name] = note
    return {**group, "errors": errors, "notes": notes}


def names_that_apply(analysis: AnalysisResult, device: DeviceSummary) -> list[str]:
    """The figures to show a reader. A curve that never snaps back, say, does not lack a sustaining voltage."""
    return [name for name, by_curve in _records(analysis, device).items() if any(each.applies for each in by_curve)]


def curve_figures(analysis: AnalysisResult, device: DeviceSummary) -> list[dict[str, tuple[Any, Any]]]:
    """For each curve, the (value, error) of every figure that is not withheld."""
    sheets, curve_error = (each.sheet for each in readings_of(analysis, device)), least_curve_error(analysis)
    return [{name: (value, each[name].error(curve_error)) for name, value in each.values.items()} for each in sheets]


def worst_relative_error(analysis: AnalysisResult, device: DeviceSummary) -> float:
    """The largest error that the mesh gives any figure, as a share of that figure's natural scale."""
    return max((each.mesh_share() for each in readings_of(analysis, device)), default=0.0)


def _records(analysis: AnalysisResult, device: DeviceSummary) -> dict[str, list[FigureRecord]]:
    """Each figure's records, one for each curve."""
    readings = readings_of(analysis, device)
    return {name: [each.sheet[name] for each in readings] for name in readings[0].extractor.names} if readings else {}


def readings_of(analysis: AnalysisResult, device: DeviceSummary) -> Sequence[CurveReading]:
    """A reading of each curve, or none if the analysis has no figures."""
    if analysis.readings and analysis.readings[0].curve.device is device:
        return analysis.readings
    extractor = extractor_of(analysis, device)
    if extractor is None:
        return []
    readings = [CurveReading.of(extractor, curve) for curve in curves_of(analysis, device, refined=True)]
    coarse = analysis.refined_coarse if analysis.refined else analysis.coarse
    if coarse is not None:
        for reading in readings:
            reading.thin()
            reading.compare(coarse)
    return readings


def _copied(value: Any) -> Any:
    """A copy of a list, so that a caller cannot change a stored reading."""
    return list(value) if isinstance(value, list) else value


def _joined(notes: list[str | None]) -> str | None:
    """One note for a family: each reason once, with the curves that it is about."""
    if len(set(notes)) == 1:
        return notes[0]
    rows: dict[str, list[str]] = {}
    for row, note in enumerate(notes):
        if note:
            rows.setdefault(note, []).append(str(row))
    return "; ".join(f"curve {', '.join(numbers)}: {note}" for note, numbers in rows.items())
