"""The figures of self-heating, which any analysis may have."""

from __future__ import annotations

import numpy as np

from tcad.figures.curve import Curve
from tcad.figures.record import sensitivity_of
from tcad.figures.sheet import Sheet
from tcad.results.model import AnalysisResult

_FOLD = ("runaway_current", "runaway_voltage")


def heat_names(analysis: AnalysisResult) -> tuple[str, ...]:
    if "temperature" not in analysis.data:
        return ()
    return ("peak_temperature", *(name for name in _FOLD if name in analysis.data))


def heat_figures(curve: Curve, sheet: Sheet) -> None:
    """Record the thermal figures. It must run after the curve's other extractors, whose notes it extends."""
    analysis, ambient = curve.analysis, curve.device.temperature
    with sheet.attempt("peak_temperature"):
        sheet.require(np.atleast_2d(analysis.data["converged"])[curve.row].all(), "not every point has a solution")
        temperatures = curve["temperature"]
        if curve.is_refined and analysis.type == "breakdown":  # the solver's own points may go on past the end
            temperatures = temperatures[curve["added"] == 0]
        record = sheet.put("peak_temperature", temperatures.max())
        record.scale = max(record.value - ambient, 0.01 * ambient)
        record.sensitivity = max(record.value - ambient, 0.0) / record.value
    if _FOLD[0] in curve.data:
        with sheet.attempt(*_FOLD):
            current, voltage = (abs(np.fmax.reduce(np.atleast_2d(curve.data[name])[curve.row])) for name in _FOLD)
            sheet.applies(np.isfinite(current), "the curve does not fold back below the highest temperature")
            sheet.put("runaway_current", current, sensitivity=sensitivity_of(1, -1))  # a ratio of two slopes sets it
            sheet.put("runaway_voltage", voltage, sensitivity=curve.thermal_voltage / voltage)
    for name in ("early_voltage", "reverse_early_voltage"):
        if sheet.is_final and name in sheet.values:
            apparent = "apparent: self-heating adds to the slope"
            sheet[name].note = "; ".join(filter(None, (apparent, sheet[name].note)))
