"""One curve's figures, read three times: from all its points, from every second point, and from the coarse mesh."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tcad.figures.arrays import count
from tcad.figures.curve import Curve, converged_points
from tcad.figures.kinds import Extractor
from tcad.figures.sheet import Sheet
from tcad.figures.wants import WantedPoints
from tcad.results.model import MAIN_PART, AnalysisResult, Array

# Halving a step quadruples a second-order error, which makes it a third of the difference. A half leaves a margin.
ERROR_PER_DIFFERENCE = 0.5
# Shares of the mesh's tolerance, or of its error if that is larger; see `least_curve_error`.
_LEAST_SHARE = 0.1
_LEAST_SHARE_WITH_TWO_SOURCES = 0.25


@dataclass
class CurveReading:
    """The figures of one curve. `thin` estimates their spacing errors, and `compare` their mesh errors."""

    extractor: Extractor
    curve: Curve
    sheet: Sheet

    @classmethod
    def of(cls, extractor: Extractor, curve: Curve, listening: bool = False, may_draft: bool = False) -> CurveReading:
        """Read a curve. `listening` collects the points that it needs, and `may_draft` stops early if it needs any."""
        tolerance = curve.analysis.options.get("tolerance", 0.0)
        sheet = Sheet(wants=WantedPoints(listening), tolerance=tolerance, may_draft=may_draft)
        return cls(extractor, curve, _fill(extractor, curve, sheet))

    def thin(self) -> None:
        if self.sheet.values:
            thinned = _fill(self.extractor, self.curve.thinned(self.sheet.summit), self.sheet.for_check())
            for name, error in _differences(self.sheet, thinned):
                record = self.sheet[name]
                record.spacing_error = max(error, record.least_spacing_error)

    def compare(self, coarse: dict[str, Array]) -> None:
        curve, fine = self.curve, self.sheet
        if not fine.values:
            return
        on_both = converged_points(curve.analysis, coarse)[curve.row][curve.points]
        if count(on_both) < len(curve):  # compare the same points on both meshes
            curve = curve.select(on_both)
            fine = _fill(self.extractor, curve, self.sheet.for_check())
        on_coarse = Curve(curve.analysis, curve.device, curve.data | coarse, curve.row, curve.points)
        repeated = _fill(self.extractor, on_coarse, fine.again())
        for name, error in _differences(fine, repeated):
            if self.sheet[name].value is not None:
                self.sheet[name].mesh_error = error

    def rough_spans(self, tolerance: float) -> list[tuple[float, float]]:
        """The spans of the figures whose points are still too far apart."""
        return [
            record.span
            for record in self.sheet.records.values()
            if record.span and (record.spacing_error is None or record.spacing_error > tolerance * record.scale)
        ]

    def mesh_share(self) -> float:
        """The largest error that the mesh gives a figure, as a share of that figure's natural scale."""
        records = self.sheet.records.values()
        return max(((record.mesh_error or 0.0) / record.scale for record in records if record.scale > 0), default=0.0)


@np.errstate(all="ignore")  # a NaN or an infinity ends as a null figure
def _fill(extractor: Extractor, curve: Curve, sheet: Sheet) -> Sheet:
    with sheet.attempt(*extractor.names):
        sheet.require(len(curve), "no point converged")
        extractor.fill(curve, sheet)
    return sheet


def _differences(first: Sheet, second: Sheet) -> Iterator[tuple[str, float]]:
    """The error that the difference implies, for each number and window that both sheets have."""
    for name, other in second.values.items():
        value = first[name].value
        if isinstance(value, float):
            yield name, ERROR_PER_DIFFERENCE * abs(value - other)
        elif isinstance(value, list):
            yield name, 0.0


def least_curve_error(analysis: AnalysisResult) -> float:
    """The least relative error that a curve is given, since errors can cancel in the difference of two meshes.

    The floor is higher where two large errors may cancel: the mesh's and the time steps' in a transient, the mesh's and
    the columns' in a stripe, and those of the two base currents if the base floats.
    """
    floating = analysis.type == "breakdown" and analysis.drives.get("base", "voltage") != "voltage"
    has_two = floating or analysis.type == "transient" or "position" in analysis.parts.get(MAIN_PART, ())
    share = _LEAST_SHARE_WITH_TWO_SOURCES if has_two else _LEAST_SHARE
    return share * max(analysis.options.get("tolerance", 0.0), float(analysis.mesh_error))  # which may be NaN
