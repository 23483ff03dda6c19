"""Mesh error control: adapt to the solutions, and refine until every second node gives nearly the same answer."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tcad.analyses.accuracy import columns
from tcad.analyses.accuracy.effort import Effort
from tcad.analyses.accuracy.figure_errors import FigureReader
from tcad.analyses.accuracy.next_mesh import NO_PROGRESS, TOO_LONG, Pass, next_resolution, reason_to_stop
from tcad.analyses.accuracy.refinement import USUAL_TOLERANCE, sizings_for
from tcad.analyses.solution import Analysis, Request, Solution
from tcad.deck.sections.mesh import Mesh
from tcad.device.layout.network import Grid, Network, specified_parts
from tcad.device.mesh import Sizing
from tcad.device.specified import SpecifiedDevice
from tcad.figures import ERROR_PER_DIFFERENCE
from tcad.results.model import Array
from tcad.solver.failure import OutOfWork
from tcad.solver.solver import Solver

FIGURE_ALLOWANCE = 3.0
PILOT_SAMPLES, MOST_SAMPLES = 12, 24
LEAST_STEP_SHARE = 0.1  # steps in time or along a trace are refined with the mesh, down to this share of the tolerance
MOST_FIRST_NODES = 2000  # at the usual tolerance; more are only worth their time once the error asks for them
TOO_LARGE = "a finer mesh would take too much memory"


class Estimate(NamedTuple):
    fine: Solution
    coarse: Solution
    current_error: float
    figure_error: float
    has_figures: bool = False  # whether the points for the figures have been added, and their errors count
    obstacle: str = NO_PROGRESS  # the reason to give if the tolerance is missed

    def excess(self, tolerance: float) -> float:
        """The error over the tolerance. Above 1, the tolerance is missed."""
        return max(self.current_error, self.figure_error / FIGURE_ALLOWANCE) / tolerance

    def shortfall(self, mesh: Mesh) -> tuple[str, ...]:
        """A warning, unless the tolerance is met."""
        if self.fine.stalled:
            return ()
        if self.coarse.stalled:
            return ("some points did not converge on the coarse mesh, so the error estimates leave them out.",)
        if self.excess(mesh.tolerance) <= 1:
            return ()
        return (
            f"the mesh tolerance of {mesh.tolerance:g} is not met: {self.obstacle}. On "
            f"{len(self.fine.solver.device.visible)} nodes the estimated error is {self.current_error:.2g} in the "
            f"currents and {self.figure_error:.2g} in the figures (allowed: {FIGURE_ALLOWANCE * mesh.tolerance:g}).",
        )


class Control:
    """Solves one analysis on the grids that it needs."""

    def __init__(
        self,
        analysis: Analysis,
        specified: SpecifiedDevice,
        progress: Callable[[str], None],
        figures: FigureReader | None = None,
    ) -> None:
        """With `figures`, the figures' errors must meet the tolerance too."""
        self.analysis, self.specified, self.progress, self.figures = analysis, specified, progress, figures
        geometry = specified.deck.geometry
        count = geometry.columns if geometry else 1
        self.given = columns.given_stripe(count) if count else None  # None if the columns are chosen automatically

    def solve_fixed(self, request: Request) -> Solution:
        """Solves the analysis on the deck's own mesh."""
        nodes = {name: np.asarray(part.fixed_nodes) for name, part in specified_parts(self.specified).items()}
        stripe = self.given or columns.stripe_for(self._pilot(nodes, request), USUAL_TOLERANCE / request.tolerance)
        solution = self._solve(Grid(nodes, stripe), request)
        if self.figures:
            self.figures.add_points(solution)
        return solution

    def solve_adaptively(
        self, request: Request, start: Mapping[str | None, Sizing], room: float = math.inf
    ) -> Estimate:
        """The last usable pass: within the tolerance, or as near as the limits allow. `room` limits all the nodes."""
        return self._with_figures(self._refine(request, start, room))

    def _refine(self, request: Request, start: Mapping[str | None, Sizing], room: float) -> Estimate:
        tolerance, max_nodes = request.tolerance, self.specified.deck.mesh.max_nodes
        pilot = self._pilot({name: sizing.nodes() for name, sizing in start.items()}, request)
        stripe = self.given or columns.stripe_for(pilot, USUAL_TOLERANCE / tolerance)
        sizings, effort = sizings_for(pilot, self.analysis.front_cells), Effort(tolerance)
        first_scale = scale = min(math.sqrt(tolerance / USUAL_TOLERANCE), 2.0) * max(
            sizings[None].finest_scale(MOST_FIRST_NODES), self.analysis.cell_scale
        )
        passes, last = list[Pass](), None
        while True:
            columns_in_all = stripe.columns + len(sizings) - 1
            most_nodes = int(min(max_nodes, min(room, effort.most_nodes(columns_in_all)) / columns_in_all))
            step_tolerance = tolerance * max((scale / first_scale) ** 2, LEAST_STEP_SHARE)
            try:
                sizings = sizings_for(self._sampled(last.fine), self.analysis.front_cells) if last else sizings
                finest = {name: each.finest_scale(most_nodes) for name, each in sizings.items()}
                grid = Grid({name: each.nodes(max(scale, finest[name])) for name, each in sizings.items()}, stripe)
                estimate = self._pair(grid, replace(request, tolerance=step_tolerance, samples=MOST_SAMPLES), effort)
                if estimate.excess(tolerance) <= 1:  # else there is as a rule another pass, which has the figures
                    estimate = self._with_figures(estimate)
            except OutOfWork:
                assert last is not None  # the first pass has no limit
                return last._replace(obstacle=TOO_LONG)
            if last and estimate.fine.stalled and not last.fine.stalled:
                return last._replace(obstacle="a finer mesh does not converge")
            last = estimate
            effort.count(last.fine, last.coarse)
            failed = "fine" if last.fine.stalled else "coarse" if last.coarse.stalled else None
            passes.append(Pass(scale, stripe, last.excess(tolerance), failed, effort.most_shrinking, effort.was_long))
            if scale <= max(finest.values()):
                node_limit = f"the node limit (mesh.max_nodes, {max_nodes}) came first"
                return last._replace(obstacle=node_limit if most_nodes == max_nodes else TOO_LARGE)
            if obstacle := reason_to_stop(passes):
                return last._replace(obstacle=obstacle)
            splits_error = not self.given and not last.fine.stalled
            of_mesh = self._mesh_alone(last, step_tolerance).excess(tolerance) if splits_error else None
            if (finer := next_resolution(passes, of_mesh)) is None:
                return last._replace(obstacle=f"the limit of {stripe.columns} columns in a stripe came first")
            scale, stripe = finer

    def _pair(self, grid: Grid, request: Request, effort: Effort) -> Estimate:
        fine = self._solve(grid, request, effort.most_at_once)
        halved = _halved(grid)._replace(stripe=self.given or columns.coarser(grid.stripe))
        coarse = self._solve(halved, Request(request.tolerance, finer=fine), effort.most_for_twin(fine))
        return self._estimate(fine, coarse)

    def _with_figures(self, estimate: Estimate) -> Estimate:
        if self.figures is None or estimate.has_figures:
            return estimate
        self.figures.add_points(estimate.fine, estimate.coarse)
        return self._with_figure_error(estimate)

    def _with_figure_error(self, estimate: Estimate) -> Estimate:
        assert self.figures is not None
        error = self.figures.error(estimate.fine, estimate.coarse)
        return estimate._replace(figure_error=max(estimate.figure_error, error), has_figures=True)

    def _mesh_alone(self, whole: Estimate, step_tolerance: float) -> Estimate:
        """The estimate with equally many columns on both meshes, which leaves the error of the mesh alone."""
        halved = _halved(whole.fine.solver.network.grid)
        estimate = self._estimate(whole.fine, self._solve(halved, Request(step_tolerance, finer=whole.fine)))
        return self._with_figure_error(estimate) if whole.has_figures else estimate

    def _pilot(self, nodes: dict[str | None, Array], request: Request) -> Solution:
        grid = Grid(nodes, min(self.given or columns.PILOT, columns.PILOT))
        may_go_on = self.figures is not None and "limit" in self.analysis.options  # a breakdown trace
        pilot = self._solve(grid, Request(request.tolerance, samples=PILOT_SAMPLES, pilot=True, keeps_points=may_go_on))
        return self._sampled(pilot) if may_go_on else pilot

    def _sampled(self, solution: Solution) -> Solution:
        return self.figures.sampled_past_the_end(solution) if self.figures else solution

    def _solve(self, grid: Grid, request: Request, most_work: float = math.inf) -> Solution:
        across = f" in each of {grid.stripe.columns} columns" if grid.stripe.columns > 1 else ""
        self.progress(f"{len(grid.nodes[None])} nodes{across}")
        finer = request.finer.solver if request.finer else None
        solver = Solver(Network(self.specified, grid, finer.network if finer else None), finer)
        solver.most_iterations = most_work / solver.system.nodes
        solution = self.analysis.solve(solver, request)
        solver.most_iterations = math.inf
        return solution

    def _estimate(self, fine: Solution, coarse: Solution) -> Estimate:
        """The error estimate of the curves, without the figures."""
        currents, others = self.analysis.differences(fine, coarse)
        return Estimate(fine, coarse, ERROR_PER_DIFFERENCE * currents, ERROR_PER_DIFFERENCE * others)


def _halved(grid: Grid) -> Grid:
    return grid._replace(nodes={name: x[::2] for name, x in grid.nodes.items()})
