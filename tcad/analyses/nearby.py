"""An analysis of a slightly changed deck, from a solved one: for derivatives, and for a fit's small steps.

The mesh moves with the device, and each steady state takes a Newton step from its counterpart. A transient is solved
again on that mesh. There is no pilot and no coarse twin, and so there are no errors.
"""

from dataclasses import replace
from typing import NamedTuple, cast

from tcad.analyses.accuracy.added_points import AddedPoints, refined_data
from tcad.analyses.points import Points, Steady
from tcad.analyses.solution import Analysis, Request
from tcad.device.layout.moving import MovingGrid
from tcad.device.layout.network import Network
from tcad.device.specified import SpecifiedDevice
from tcad.figures.kinds import extractor_of
from tcad.results.model import AnalysisResult, DeviceSummary
from tcad.solver.failure import NotConverged
from tcad.solver.neighbour import Neighbour
from tcad.solver.paths.steady import SWEEP_TOLERANCE
from tcad.solver.solver import Solver

SLOPE_STEP = 0.01  # kT; a last Newton step leaves half its square, which must be small beside the change itself
TIME_TOLERANCE = 0.002  # at most: the steps of two transients differ, and a derivative shows that as noise


class Basis(NamedTuple):
    """The grid, the result and the points of a solved analysis. It can be sent to another process."""

    grid: MovingGrid
    result: AnalysisResult
    points: Points | None


def solver_near(grid: MovingGrid, device: SpecifiedDevice) -> Solver | None:
    moved = grid.on(device)
    try:
        return None if moved is None else Solver(Network(device, moved))
    except NotConverged:
        return None


def step_tolerance(converged: bool) -> float:
    """The tolerance on the last Newton step: loose for a derivative, and tighter for a solution that is a basis."""
    return SWEEP_TOLERANCE if converged else SLOPE_STEP


def solve_near(
    basis: Basis, analysis: Analysis, device: SpecifiedDevice, summary: DeviceSummary | None, converged: bool
) -> Basis | None:
    """Solves from `basis`, or returns None if the device is too far. With a `summary`, moved figures get new points."""
    if (solver := solver_near(basis.grid, device)) is None:
        return None
    grid, before = MovingGrid.of(device, solver.network.grid), basis.result
    result = replace(before, options=before.options | analysis.options, coarse=None, refined=None, refined_coarse=None)
    if basis.points is None:
        solution = analysis.solve(solver, Request(min(device.deck.mesh.tolerance, TIME_TOLERANCE)))
        result = replace(result, data=solution.data, refined=solution.steps, failures=solution.messages)
        return Basis(grid, result, None)
    steady = cast(Steady, analysis)
    points = basis.points.repeated(steady, Neighbour(solver, basis.points.table, step_tolerance(converged)), None)
    if points is None:
        return None
    points.data = basis.points.data | points.data  # what carries a breakdown's current stays as it was
    result = replace(result, data=points.as_asked(steady, solver))
    if summary and (extractor := extractor_of(result, summary)):
        added = AddedPoints(steady, solver, points, result, summary, extractor, None)
        result = replace(result, refined=refined_data(points, added.orders)).with_readings(added.readings)
    return Basis(grid, result, points)
