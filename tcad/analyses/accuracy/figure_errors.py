"""An analysis's result with its figures read, on the points that they need."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from tcad.analyses.accuracy.added_points import AddedPoints, refined_data
from tcad.analyses.points import Steady
from tcad.analyses.solution import Analysis, Solution, extend_twin
from tcad.figures import worst_relative_error
from tcad.figures.extraction import readings_of
from tcad.figures.kinds import extractor_of
from tcad.results.model import AnalysisResult, DeviceSummary


class FigureReader:
    """Adds the points that an analysis's figures need, and reads the figures with their errors."""

    def __init__(
        self,
        analysis: Analysis,
        describe: Callable[[Solution, Solution | None], AnalysisResult],
        device: DeviceSummary,
        tolerance: float,
    ) -> None:
        self.analysis, self.describe, self.device, self.tolerance = analysis, describe, device, tolerance
        self._added: list[AddedPoints] = []  # of the last two solutions, since a pass may fail and be given up
        self._latest: tuple[Solution, AnalysisResult] | None = None

    def add_points(self, fine: Solution, coarse: Solution | None = None) -> None:
        result = self._described(fine, None)
        if fine.points is not None and (extractor := extractor_of(result, self.device)):
            steady = cast(Steady, self.analysis)
            added = AddedPoints(steady, fine.solver, fine.points, result, self.device, extractor, self.tolerance)
            self._added = [*self._added[-1:], added]
            if coarse:
                extend_twin(steady, coarse, fine)

    def sampled_past_the_end(self, solution: Solution) -> Solution:
        """A trace that is still falling at its end is followed further, so the mesh must adapt to those states too."""
        points, result = solution.points, self.describe(solution, None)
        if points is None or result.type != "breakdown" or not len(solution.samples):
            return solution
        if len(points) == points.asked and (np.diff(abs(result.voltage(str(result.swept))[-2:])) < 0).any():
            steady, extractor = cast(Steady, self.analysis), extractor_of(result, self.device)
            assert extractor is not None
            AddedPoints(steady, solution.solver, points, result, self.device, extractor, None)
        current = abs(points.data[f"i_{result.swept}"])
        is_past = current > current[points.asked - 1]
        further = [
            each.states[each.slots[is_past[each.span]]] for each in points.batches if each.span.start >= points.asked
        ]
        return replace(solution, samples=np.concatenate([solution.samples, *further])) if further else solution

    def resolve_slopes(self, fine: Solution) -> None:
        if added := self._added_to(fine):
            added.resolve_slopes()

    def error(self, fine: Solution, coarse: Solution) -> float:
        """The largest mesh error of any figure, relative to the figure's scale."""
        return worst_relative_error(self.result(fine, coarse), self.device)

    def result(self, fine: Solution, coarse: Solution | None) -> AnalysisResult:
        """The result with its figures. A fixed mesh has no coarse twin, so its figures have no errors."""
        if self._latest is None or self._latest[0] is not (coarse or fine):  # the last pass is asked for twice
            self._latest = coarse or fine, self._refined(fine, coarse)
        return self._latest[1]

    def _described(self, fine: Solution, coarse: Solution | None) -> AnalysisResult:
        result = self.describe(fine, coarse)
        return replace(result, options=result.options | {"tolerance": self.tolerance})

    def _added_to(self, fine: Solution) -> AddedPoints | None:
        return next((added for added in self._added if added.points is fine.points), None)

    def _refined(self, fine: Solution, coarse: Solution | None) -> AnalysisResult:
        result, added = self._described(fine, coarse), self._added_to(fine)
        if added is None:  # a transient's steps are already as fine as its figures need
            if fine.steps is not None and extractor_of(result, self.device):
                result = replace(result, refined=fine.steps, refined_coarse=coarse.steps if coarse else None)
            return result.with_readings(readings_of(result, self.device))
        result = replace(result, refined=refined_data(added.points, added.orders))
        if coarse and coarse.points:
            added.compare(coarse.points)
            result = replace(result, refined_coarse=refined_data(coarse.points, added.orders))
        return result.with_readings(added.readings)
