"""One curve's figures, read three times: from all its points, from every second one, and from the coarse mesh."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from tcad.figures.arrays import count
from tcad.figures.curve import Curve, converged_points
from tcad.figures.kinds import Extractor
from tcad.figures.sheet import Sheet
from tcad.figures.wants import Wants
from tcad.results.model import AnalysisResult, Array

# Halving a step quadruples a second-order error, which makes it a third of the difference. A half leaves a margin.
ERROR_PER_DIFFERENCE = 0.5
# Of the currents' error; see `_least_share`.
_LEAST_SHARE = 0.1
_LEAST_SHARE_OF_RIVALS = 0.25


@dataclass
class Reading:
    """The errors are by figure. Those of the mesh are missing until `compare` has seen a coarse solution."""

    extractor: Extractor
    curve: Curve
    sheet: Sheet
    spacing_errors: dict[str, float] = field(default_factory=dict)
    mesh_errors: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, extractor: Extractor, curve: Curve, listening: bool = False, may_draft: bool = False) -> Reading:
        """With `may_draft`, a sheet that wants points is left unfinished."""
        return cls(extractor, curve, _fill(extractor, curve, Sheet(wants=Wants(listening), may_draft=may_draft)))

    def thin(self) -> None:
        if self.sheet.values:
            thinned = _fill(self.extractor, self.curve.thinned(self.sheet.summit), self.sheet.for_check())
            errors = _differences(self.sheet, thinned)
            self.spacing_errors = {name: max(error, self.sheet.blurs.get(name, 0.0)) for name, error in errors.items()}

    def compare(self, coarse: dict[str, Array]) -> None:
        curve, fine = self.curve, self.sheet
        if not fine.values:
            return
        on_both = converged_points(curve.analysis, coarse)[curve.row][curve.points]
        if count(on_both) < len(curve):  # compare like with like
            curve = curve.select(on_both)
            fine = _fill(self.extractor, curve, self.sheet.for_check())
        twin = Curve(curve.analysis, curve.device, curve.data | coarse, curve.row, curve.points)
        repeated = _fill(self.extractor, twin, fine.again())
        self.mesh_errors = _differences(fine, repeated)

    def rough_spans(self, tolerance: float) -> list[tuple[float, float]]:
        """The spans of the figures whose points are still too far apart."""
        errors, scales = self.spacing_errors, self.sheet.scales
        return [
            span for name, span in self.sheet.spans.items() if errors.get(name, math.inf) > tolerance * scales[name]
        ]

    def mesh_share(self) -> float:
        """The largest error that the mesh gives a figure, as a share of that figure's natural scale."""
        shares = (self.mesh_errors.get(name, 0.0) / scale for name, scale in self.sheet.scales.items() if scale > 0)
        return max(shares, default=0.0)

    def errors(self, analysis: AnalysisResult) -> dict[str, float | list[float]]:
        """The whole error of each figure that has one."""
        errors: dict[str, float | list[float]] = {}
        least_share = _least_share(analysis)
        for name in self.mesh_errors.keys() & self.sheet.values.keys():
            value, mesh = self.sheet.values[name], self.mesh_errors[name]
            if isinstance(value, list):  # a window is a choice, and has no error
                errors[name] = [0.0] * len(value)
                continue
            if mesh:  # no mesh changes an oxide's capacitance
                mesh = max(mesh, least_share * self.sheet.leverages.get(name, 1.0) * abs(value))
            errors[name] = float(mesh + self.spacing_errors.get(name, 0.0) + self.sheet.doubts.get(name, 0.0))
        return errors


@np.errstate(all="ignore")  # a NaN or an infinity ends as a null figure
def _fill(extractor: Extractor, curve: Curve, sheet: Sheet) -> Sheet:
    with sheet.attempt(*extractor.names):
        sheet.require(len(curve), "no point converged")
        extractor.fill(curve, sheet)
    return sheet


def _differences(first: Sheet, second: Sheet) -> dict[str, float]:
    errors = {}
    for name in first.values.keys() & second.values.keys():
        value = first.values[name]
        if isinstance(value, list):
            errors[name] = 0.0
        elif isinstance(value, float) and math.isfinite(difference := abs(value - second.values[name])):
            errors[name] = ERROR_PER_DIFFERENCE * difference
    return errors


def _least_share(analysis: AnalysisResult) -> float:
    """Errors of both signs can cancel in the difference of two runs, so a figure is trusted no further than this.

    Those of the cells across a peak always can. A transient has two large rivals, the mesh's and the time steps', and
    so has a floating base: those of beta's two currents.
    """
    floating = analysis.type == "breakdown" and analysis.drives.get("base", "voltage") != "voltage"
    share = _LEAST_SHARE_OF_RIVALS if floating or analysis.type == "transient" else _LEAST_SHARE
    return share * analysis.mesh_error if math.isfinite(analysis.mesh_error) else 0.0
