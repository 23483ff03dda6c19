"""Mesh error control: adapt to the solutions, and refine until every second node gives nearly the same answer."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from tcad.analyses.accuracy.refinement import sizing_for
from tcad.analyses.solution import Analysis, Request, Solution
from tcad.device.mesh import Sizing
from tcad.device.meshed import MeshedDevice
from tcad.figures import ERROR_PER_DIFFERENCE
from tcad.results.model import Array
from tcad.solver.solver import Solver

USUAL_TOLERANCE = 0.005  # what the sizes of `refinement` are scaled for
FIGURE_ALLOWANCE = 3.0
PILOT_SAMPLES, MOST_SAMPLES = 12, 24
MARGIN = 0.8  # aim this far below the cell size that should just do
MOST_SHRINKING = 0.2
LEAST_STEP_SHARE = 0.1  # steps in time or along a trace are refined with the mesh, down to this share of the tolerance
MOST_PASSES = 7
MOST_PASSES_WITH_FAILURES = 2


class Estimate(NamedTuple):
    fine: Solution
    coarse: Solution
    current_error: float
    figure_error: float
    at_limit: bool  # of nodes

    def excess(self, tolerance: float) -> float:
        """Above 1, the tolerance is missed."""
        return max(self.current_error, self.figure_error / FIGURE_ALLOWANCE) / tolerance


def solve_adaptively(
    analysis: Analysis,
    request: Request,
    start: Sizing,
    most_nodes: int,
    device_on: Callable[[Array], MeshedDevice],
    figure_error: Callable[[Solution, Solution], float],
) -> Estimate:
    """The last pass: within the tolerance, or as near as `most_nodes` allows."""

    def solve(x: Array, request: Request) -> Solution:
        return analysis.solve(Solver(device_on(x)), request)

    latest = solve(start.nodes(), Request(request.tolerance, samples=PILOT_SAMPLES, pilot=True))
    first_scale = scale = min(math.sqrt(request.tolerance / USUAL_TOLERANCE), 2.0)
    history = [math.inf, math.inf]
    for passes in range(1, MOST_PASSES + 1):
        sizing = sizing_for(latest, analysis.front_cells)
        finest = sizing.finest_scale(most_nodes)
        x = sizing.nodes(max(scale, finest))
        step_tolerance = request.tolerance * max((scale / first_scale) ** 2, LEAST_STEP_SHARE)
        fine = latest = solve(x, replace(request, tolerance=step_tolerance, samples=MOST_SAMPLES))
        coarse = solve(x[::2], Request(step_tolerance, finer=fine))
        currents, others = (ERROR_PER_DIFFERENCE * each for each in analysis.differences(fine, coarse))
        estimate = Estimate(fine, coarse, currents, max(others, figure_error(fine, coarse)), scale <= finest)
        excess = estimate.excess(request.tolerance)
        if fine.failures or coarse.failures:  # perhaps the mesh is to blame, but the time spent on that is bounded
            excess = max(excess, 2.0) if passes < MOST_PASSES_WITH_FAILURES + (not fine.failures) else 0.0
        if excess <= 1 or estimate.at_limit or excess > max(history[-2:]):
            break
        history.append(0.7 * excess)
        scale *= max(MOST_SHRINKING, MARGIN / math.sqrt(excess))
    return estimate
