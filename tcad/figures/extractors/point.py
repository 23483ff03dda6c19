"""The figures of an analysis of one point: the terminals' voltages, currents and capacitances."""

from __future__ import annotations

import math

import numpy as np

from tcad.figures.curve import Curve
from tcad.figures.formatting import format_quantity
from tcad.figures.laws.admittances import capacitance_of
from tcad.figures.sheet import Sheet
from tcad.results.model import AnalysisResult, DeviceSummary

_NO_REFINING = math.inf  # as a figure's scale: the mesh is already refined for the terminals' values


def is_one_point(analysis: AnalysisResult) -> bool:
    """Whether each curve of a dc or ac analysis has a single point."""
    return analysis.type in ("dc", "ac") and analysis.data["converged"].shape[-1] == 1


def point_names(analysis: AnalysisResult, device: DeviceSummary) -> tuple[str, ...]:
    kinds = "vic" if analysis.type == "ac" else "vi"
    gain = ("h_fe",) if device.is_transistor else ()
    return (*(f"{kind}_{contact}" for kind in kinds for contact in analysis.contacts), *gain)


def point_figures(curve: Curve, sheet: Sheet) -> None:
    analysis = curve.analysis
    for contact in analysis.contacts:
        sheet.put(f"v_{contact}", curve[f"v_{contact}"][0], _NO_REFINING)
        sheet.put(f"i_{contact}", curve.current(contact)[0], _NO_REFINING)
    if analysis.type == "ac":
        _capacitances(curve, sheet)
    if curve.device.is_transistor:
        with sheet.attempt("h_fe"):
            base, collector = (curve.device.transistor_sign * curve.current(name)[0] for name in ("base", "collector"))
            sheet.applies(base > 0 and collector > 0, "the base and the collector do not both carry a forward current")
            sheet.put("h_fe", collector / base, _NO_REFINING)


def _capacitances(curve: Curve, sheet: Sheet) -> None:
    """Record each contact's capacitance at the deck's lowest frequency."""
    asked = curve.analysis.data["frequency"]
    lowest = int(np.argmin(abs(curve.data["frequency"] - asked.min())))
    for contact in curve.analysis.contacts:
        sheet.put(
            f"c_{contact}", capacitance_of(curve.admittance(contact, contact)[0, lowest], asked.min()), _NO_REFINING
        )
        if len(asked) > 1:
            sheet[f"c_{contact}"].note = f"at {format_quantity(asked.min(), 'Hz')}"
