"""The kind of an analysis, which its drives and voltages decide, and the extractors of its figures."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from tcad.figures.arrays import count
from tcad.figures.curve import Curve, idle_pair, joined_pair
from tcad.figures.extractors import (
    breakdown,
    capacitance,
    diode,
    gummel,
    heat,
    mos,
    noise,
    output,
    point,
    recovery,
    small_signal,
    switching,
)
from tcad.figures.laws import power_gain
from tcad.figures.sheet import Sheet
from tcad.results.model import AnalysisResult, DeviceSummary


class Extractor(NamedTuple):
    names: tuple[str, ...]
    fill: Callable[[Curve, Sheet], None]


_EXTRACTORS = {
    "diode": Extractor(diode.NAMES, diode.diode_figures),
    "photodiode": Extractor(diode.LIGHT_NAMES, diode.photodiode_figures),
    "gummel": Extractor(gummel.NAMES, gummel.gummel_figures),
    "inverse_gummel": Extractor(gummel.INVERSE_NAMES, gummel.inverse_gummel_figures),
    "output": Extractor(output.NAMES, output.output_figures),
    "inverse_output": Extractor(output.INVERSE_NAMES, output.inverse_output_figures),
    "breakdown": Extractor(breakdown.NAMES, breakdown.breakdown_figures),
    "junction_cv": Extractor(capacitance.JUNCTION_NAMES, capacitance.junction_figures),
    "transistor_cv": Extractor((), capacitance.transistor_figures),
    "mos_cv": Extractor(mos.NAMES, mos.mos_figures),
    "cut_off": Extractor(small_signal.NAMES, small_signal.cut_off_figures),
    "diode_switching": Extractor(recovery.NAMES, recovery.recovery_figures),
    "transistor_switching": Extractor(switching.NAMES, switching.switching_figures),
}
# Programs may look up the forward figures in these kinds too, so they are present as nulls that are never shown.
_NOT_FORWARD = {
    "inverse_gummel": (gummel.NAMES, "the transistor is inverted"),
    "inverse_output": (output.NAMES, "the transistor is inverted"),
    "transistor_cv": (small_signal.NAMES, "the emitter junction does not conduct"),
}


def kind_of(analysis: AnalysisResult, device: DeviceSummary) -> str | None:
    """The name of an analysis's extractor; None if it has no figures."""
    if analysis.type == "breakdown":
        return "breakdown"
    in_light = analysis.options.get("light")
    if analysis.type == "transient" and in_light and not analysis.swept:
        return None
    if device.is_transistor:
        if analysis.type == "transient":
            return "diode_switching" if idle_pair(analysis) else "transistor_switching"
        return _dc_kind(analysis, device) if analysis.type == "dc" else _ac_kind(analysis, device)
    if device.diode_terminals:
        sweep = "photodiode" if in_light else "diode"
        kinds = {"dc": sweep if analysis.swept else None, "ac": "junction_cv", "transient": "diode_switching"}
    else:
        kinds = {"ac": "mos_cv" if device.surface and len(device.contacts) == 2 else None}
    return kinds.get(analysis.type)


def extractor_of(analysis: AnalysisResult, device: DeviceSummary) -> Extractor | None:
    """The extractor of all of an analysis's figures; None if it has none."""
    parts = _curve_extractors(analysis, device)
    if point.is_one_point(analysis):
        parts.insert(0, Extractor(point.point_names(analysis, device), point.point_figures))
    if of_heat := heat.heat_names(analysis):
        parts.append(Extractor(of_heat, heat.heat_figures))
    if len(parts) < 2:
        return parts[0] if parts else None
    return Extractor(tuple(name for part in parts for name in part.names), partial(_fill_each, parts))


def _fill_each(parts: list[Extractor], curve: Curve, sheet: Sheet) -> None:
    for names, fill in parts:
        with sheet.attempt(*names):
            fill(curve, sheet)


def _curve_extractors(analysis: AnalysisResult, device: DeviceSummary) -> list[Extractor]:
    kind = kind_of(analysis, device)
    if kind is None:
        return []
    names, fill = _EXTRACTORS[kind]
    if kind.endswith("gummel") and analysis.options.get("light"):
        return [_inapplicable(names, "light adds to both currents, and these figures are defined in the dark")]
    if kind == "breakdown":
        part = ("breakdown_part",) if len(analysis.parts) > 1 else ()
        names = (*breakdown.data_sheet_names(analysis, device), *names, *part)
    if kind == "cut_off":
        names += power_gain.NAMES * ("f_max" in analysis.data) + noise.NAMES * ("nf_min" in analysis.data)
    parts = [Extractor(names, fill)] if names else []
    if kind in ("cut_off", "transistor_cv") and (junctions := capacitance.transistor_names(analysis, device)):
        parts.append(Extractor(junctions, capacitance.transistor_figures))
    return [*parts, _inapplicable(*_NOT_FORWARD[kind])] if kind in _NOT_FORWARD else parts


def _inapplicable(names: tuple[str, ...], reason: str) -> Extractor:
    return Extractor(names, lambda curve, sheet: sheet.applies(False, reason))


def _dc_kind(analysis: AnalysisResult, device: DeviceSummary) -> str | None:
    if analysis.swept not in ("emitter", "base", "collector"):
        return None
    vce = device.transistor_sign * (analysis.voltage("collector") - analysis.voltage("emitter"))
    least = 4 * device.thermal_voltage
    inverse = not count(vce >= least) and count(vce < -least)
    collecting = "emitter" if inverse else "collector"
    base_is_fed = analysis.swept != "base" and analysis.drives["base"] == "current"
    kind = "output" if analysis.swept == collecting or base_is_fed else "gummel"
    if pair := joined_pair(analysis):  # with the base, a junction is held at zero bias, as for a Gummel plot
        return None if "base" not in pair else "gummel" if "collector" in pair else "inverse_gummel"
    return f"inverse_{kind}" if inverse else kind


def _ac_kind(analysis: AnalysisResult, device: DeviceSummary) -> str:
    vbe = device.transistor_sign * (analysis.voltage("base") - analysis.voltage("emitter"))
    vbe = vbe[np.isfinite(vbe)]
    return "transistor_cv" if len(vbe) and vbe.max() < capacitance.conduction_onset(device) else "cut_off"
