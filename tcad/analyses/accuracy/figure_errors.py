"""An analysis's result with its figures read, on the points that they need."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from tcad.analyses.accuracy.added_points import AddedPoints
from tcad.analyses.accuracy.tracks import Steady
from tcad.analyses.solution import Analysis, Solution
from tcad.figures import worst_relative_error
from tcad.figures.kinds import extractor_of
from tcad.results.model import AnalysisResult, DeviceSummary


class FigureReader:
    """It keeps its latest result, because the pass that meets the tolerance is asked about twice."""

    def __init__(
        self,
        analysis: Analysis,
        describe: Callable[[Solution, Solution], AnalysisResult],
        device: DeviceSummary,
        tolerance: float,
    ) -> None:
        self.analysis, self.describe, self.device, self.tolerance = analysis, describe, device, tolerance
        self._added: AddedPoints | None = None
        self._latest: tuple[Solution, AnalysisResult] | None = None

    def error(self, fine: Solution, coarse: Solution) -> float:
        """The largest that the mesh gives a figure, relative to its scale."""
        return worst_relative_error(self.result(fine, coarse), self.device)

    def result(self, fine: Solution, coarse: Solution) -> AnalysisResult:
        if self._latest is None or self._latest[0] is not coarse:
            self._latest = coarse, self._refined(fine, coarse)
        return self._latest[1]

    def _refined(self, fine: Solution, coarse: Solution) -> AnalysisResult:
        result = self.describe(fine, coarse)
        extractor = extractor_of(result, self.device)
        if extractor is None:
            return result
        if result.type == "transient":  # its steps are already as fine as its figures need
            return replace(result, refined=fine.steps, refined_coarse=coarse.steps)
        if self._added is None or self._added.fine is not fine:
            steady = cast(Steady, self.analysis)
            self._added = AddedPoints(steady, fine, result, self.device, extractor, self.tolerance)
        refined = self._added.compared_with(coarse)
        result = replace(result, refined=refined.fine, refined_coarse=refined.coarse)
        result.readings[:] = refined.readings
        return result
