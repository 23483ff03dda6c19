"""Which figures an analysis has, and their errors from the coarse mesh."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tcad.figures import breakdown, capacitance, diode, gummel, output, small_signal, switching
from tcad.figures.curve import Curve, Sheet, converged_points, curves_of
from tcad.results import AnalysisResult, DeviceSummary, Results

# Halving the mesh quadruples a second-order error, which makes it a third of the difference. A half leaves a margin.
ERROR_PER_DIFFERENCE = 0.5
# Of the currents' error; see `_least_share`.
_LEAST_SHARE = 0.005
_LEAST_SHARE_OF_RIVALS = 0.1

Group = dict[str, Any]


class Extractor(NamedTuple):
    names: tuple[str, ...]
    fill: Callable[[Curve, Sheet], None]


_EXTRACTORS = {
    "diode": Extractor(diode.NAMES, diode.diode_figures),
    "gummel": Extractor(gummel.NAMES, gummel.gummel_figures),
    "output": Extractor(output.NAMES, output.output_figures),
    "breakdown": Extractor(breakdown.NAMES, breakdown.breakdown_figures),
    "junction_cv": Extractor(capacitance.JUNCTION_NAMES, capacitance.junction_figures),
    "mos_cv": Extractor(capacitance.MOS_NAMES, capacitance.mos_figures),
    "cut_off": Extractor(small_signal.NAMES, small_signal.cut_off_figures),
    "diode_switching": Extractor(switching.NAMES, switching.diode_switching_figures),
    "transistor_switching": Extractor(switching.NAMES, switching.transistor_switching_figures),
}


def kind_of(analysis: AnalysisResult, device: DeviceSummary) -> str | None:
    """What an analysis measures, by the name of its extractor; None if it has no figures."""
    if analysis.type == "breakdown":
        return "breakdown"
    if device.is_transistor:
        sweeps = {"base": "gummel", "emitter": "gummel", "collector": "output"}
        kinds = {"dc": sweeps.get(analysis.swept or ""), "ac": "cut_off", "transient": "transistor_switching"}
    elif device.diode_terminals:
        kinds = {"dc": "diode" if analysis.swept else None, "ac": "junction_cv", "transient": "diode_switching"}
    else:
        kinds = {"ac": "mos_cv" if device.surface and len(device.contacts) == 2 else None}
    return kinds.get(analysis.type)


def extract(results: Results) -> dict[str, Group]:
    """`{group: {figure: value, "errors": {...}, "notes": {...}}}`, for `device` and for each analysis.

    A figure that the data cannot support is None, and `notes` says why. With a family, a figure is a list.
    """
    groups = {name: analysis_figures(analysis, results.device) for name, analysis in results.items()}
    return {"device": device_figures(results.device), **groups}


def device_figures(device: DeviceSummary) -> Group:
    """The figures of the doping alone. They do not depend on any analysis's mesh."""
    group: Group = {}
    errors: Group = {}
    notes: dict[str, str] = {}
    for name in ("junctions", "base_width", "base_gummel_number", "sheet_resistances", "built_in_voltages"):
        values = np.asarray(getattr(device, name), float)
        known = np.isfinite(values)
        group[name] = np.where(known, values.astype(object), np.array(None)).tolist()
        errors[name] = np.where(known, 0.0, np.array(None)).tolist()
        if not known.all():
            notes[name] = "a region has no free carriers" if values.ndim else "the device has no base"
    return {**group, "errors": errors, "notes": notes}


def analysis_figures(analysis: AnalysisResult, device: DeviceSummary) -> Group:
    """One analysis's group of `extract`."""
    names, measured = _measure(analysis, device)

    def collect(values: list[Any]) -> Any:
        return values[0] if analysis.family is None else values

    group: Group = {name: collect([sheet.values.get(name) for sheet, _ in measured]) for name in names}
    group["errors"] = {name: collect([errors.get(name) for _, errors in measured]) for name in names}
    notes = {name: _joined([sheet.notes.get(name) for sheet, _ in measured]) for name in names}
    group["notes"] = {name: note for name, note in notes.items() if note}
    return group


def curve_figures(analysis: AnalysisResult, device: DeviceSummary) -> list[dict[str, tuple[Any, Any]]]:
    """For each curve, the (value, error) of every figure that it supports."""
    _, measured = _measure(analysis, device)
    return [{name: (value, errors.get(name)) for name, value in sheet.values.items()} for sheet, errors in measured]


def worst_relative_error(analysis: AnalysisResult, device: DeviceSummary) -> float:
    """The largest error of any figure, as a share of that figure's natural scale; 0 if none has an error."""
    _, measured = _measure(analysis, device)
    shares = (
        errors[name] / scale
        for sheet, errors in measured
        for name, scale in sheet.scales.items()
        if name in errors and scale > 0
    )
    return max(shares, default=0.0)


def _measure(analysis: AnalysisResult, device: DeviceSummary) -> tuple[tuple[str, ...], list[tuple[Sheet, Group]]]:
    """The figures' names, and each curve's sheet and errors."""
    kind = kind_of(analysis, device)
    if kind is None:
        return (), []
    extractor = _EXTRACTORS[kind]
    with np.errstate(all="ignore"):  # a NaN or an infinity ends as a null figure
        sheets = [(curve, _fill(extractor, curve, Sheet())) for curve in curves_of(analysis, device)]
        return extractor.names, [(sheet, _errors(extractor, curve, sheet)) for curve, sheet in sheets]


def _fill(extractor: Extractor, curve: Curve, sheet: Sheet) -> Sheet:
    with sheet.attempt(*extractor.names):
        sheet.require(len(curve), "no point converged")
        extractor.fill(curve, sheet)
    return sheet


def _errors(extractor: Extractor, curve: Curve, fine: Sheet) -> Group:
    analysis, wanted = curve.analysis, fine.values
    if analysis.coarse is None or not wanted:
        return {}
    on_both = converged_points(analysis, analysis.coarse)[curve.row][curve.points]
    if not on_both.all():  # compare like with like
        curve = curve.select(on_both)
        fine = _fill(extractor, curve, Sheet())
    coarse = _fill(extractor, replace(curve, data={**analysis.data, **analysis.coarse}), fine.again())
    errors: Group = {}
    for name in wanted.keys() & fine.values.keys() & coarse.values.keys():
        value = fine.values[name]
        if isinstance(value, list):  # a window is a choice, and has no error
            errors[name] = [0.0] * len(value)
        elif math.isfinite(difference := abs(value - coarse.values[name])):
            least = _least_share(analysis) * abs(value) if difference else 0.0  # no mesh changes an oxide's capacitance
            errors[name] = max(ERROR_PER_DIFFERENCE * difference, least)
    return errors


def _least_share(analysis: AnalysisResult) -> float:
    """Errors of both signs can cancel in the difference of two runs, so a figure is trusted no further than this.

    Those of the cells across a peak always can. A transient has two large rivals, the mesh's and the time steps', and
    so has a floating base: those of beta's two currents.
    """
    floating = analysis.type == "breakdown" and analysis.drives.get("base", "voltage") != "voltage"
    share = _LEAST_SHARE_OF_RIVALS if floating or analysis.type == "transient" else _LEAST_SHARE
    return share * analysis.mesh_error if math.isfinite(analysis.mesh_error) else 0.0


def _joined(notes: list[str | None]) -> str | None:
    """One note for a family: each reason once, with the curves that it is about."""
    if len(set(notes)) == 1:
        return notes[0]
    rows: dict[str, list[str]] = {}
    for row, note in enumerate(notes):
        if note:
            rows.setdefault(note, []).append(str(row))
    return "; ".join(f"curve {', '.join(numbers)}: {note}" for note, numbers in rows.items())
