"""Mesh error control: adapt to the solutions, and refine until every second node gives nearly the same answer."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tcad.analyses.accuracy import columns
from tcad.analyses.accuracy.effort import Effort
from tcad.analyses.accuracy.figure_errors import FigureReader
from tcad.analyses.accuracy.refinement import USUAL_TOLERANCE, sizings_for
from tcad.analyses.solution import Analysis, Request, Solution
from tcad.deck.sections.mesh import Mesh
from tcad.device.layout.network import Grid, Network, specified_parts
from tcad.device.layout.stripe import Stripe
from tcad.device.mesh import Sizing
from tcad.device.specified import SpecifiedDevice
from tcad.figures import ERROR_PER_DIFFERENCE
from tcad.limits import MAX_STRIPE_COLUMNS
from tcad.results.model import Array
from tcad.solver.failure import OutOfWork
from tcad.solver.solver import Solver

FIGURE_ALLOWANCE = 3.0
PILOT_SAMPLES, MOST_SAMPLES = 12, 24
MARGIN = 0.8  # aim this far below the cell size that should just do
MOST_SHRINKING = 0.2
LEAST_STEP_SHARE = 0.1  # steps in time or along a trace are refined with the mesh, down to this share of the tolerance
COLUMNS_SHARE = 0.3  # of the tolerance, for a stripe's columns
MOST_SHRINKING_WITH_COLUMNS = 0.6  # a column at a knee spoils the mesh's error too, until there are more of them
MOST_FIRST_NODES = 2000  # at the usual tolerance; more are only worth their time once the error asks for them
USEFUL_SHRINKING = 0.6  # a pass that cannot meet the tolerance is only worth its time if it gets well nearer
TOO_LONG = "a finer mesh would take too long (a lower mesh.tolerance allows more time)"
TOO_LARGE = "a finer mesh would take too much memory for so many points"
MOST_PASSES = 7
MOST_PASSES_WITH_FAILURES = 2


class Estimate(NamedTuple):
    fine: Solution
    coarse: Solution
    current_error: float
    figure_error: float
    obstacle: str = "refining no longer helps"  # if the tolerance is missed

    def excess(self, tolerance: float) -> float:
        """Above 1, the tolerance is missed."""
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
        """With `figures`, their errors count too."""
        self.analysis, self.specified, self.progress, self.figures = analysis, specified, progress, figures
        geometry = specified.deck.geometry
        count = geometry.columns if geometry else 1
        self.given = columns.given_stripe(count) if count else None  # else the stripe's columns are ours to choose

    def solve_fixed(self, request: Request) -> Solution:
        """On the deck's own mesh."""
        nodes = {name: np.asarray(part.fixed_nodes) for name, part in specified_parts(self.specified).items()}
        stripe = self.given or columns.stripe_for(self._pilot(nodes, request), USUAL_TOLERANCE / request.tolerance)
        solution = self._solve(Grid(nodes, stripe), request)
        if self.figures:
            self.figures.add_points(solution)
        return solution

    def solve_adaptively(
        self, request: Request, start: Mapping[str | None, Sizing], room: float = math.inf
    ) -> Estimate:
        """The last sound pass: within the tolerance, or as near as the limits allow. `room` is for all the nodes."""
        tolerance, max_nodes = request.tolerance, self.specified.deck.mesh.max_nodes
        pilot = self._pilot({name: sizing.nodes() for name, sizing in start.items()}, request)
        stripe = self.given or columns.stripe_for(pilot, USUAL_TOLERANCE / tolerance)
        sizings, effort = sizings_for(pilot, self.analysis.front_cells), Effort(tolerance)
        first_scale = scale = min(math.sqrt(tolerance / USUAL_TOLERANCE), 2.0) * max(
            sizings[None].finest_scale(MOST_FIRST_NODES), 1.0
        )
        history, last = [math.inf, math.inf], None
        for passes in range(1, MOST_PASSES + 1):
            most_nodes = int(min(max_nodes, room / (stripe.columns + len(sizings) - 1)))
            step_tolerance = tolerance * max((scale / first_scale) ** 2, LEAST_STEP_SHARE)
            wanted = replace(request, tolerance=step_tolerance, samples=MOST_SAMPLES)
            try:
                sizings = sizings_for(last.fine, self.analysis.front_cells) if last else sizings
                finest = {name: each.finest_scale(most_nodes) for name, each in sizings.items()}
                grid = Grid({name: each.nodes(max(scale, finest[name])) for name, each in sizings.items()}, stripe)
                estimate, at_limit = self._pair(grid, wanted, effort), scale <= max(finest.values())
            except OutOfWork:
                assert last is not None  # the first pass has no limit
                return last._replace(obstacle=TOO_LONG)
            if last and estimate.fine.stalled and not last.fine.stalled:
                return last._replace(obstacle="a finer mesh does not converge")
            last, excess = estimate, estimate.excess(tolerance)
            effort.count(estimate.fine, estimate.coarse)
            failed = estimate.fine.stalled or estimate.coarse.stalled
            if failed:  # perhaps the mesh is to blame, but the time spent on that is bounded
                tries = MOST_PASSES_WITH_FAILURES if estimate.fine.stalled else MOST_PASSES_WITH_FAILURES + 1
                excess = max(excess, 2.0) if passes < tries else 0.0
            if at_limit:
                node_limit = f"the node limit (mesh.max_nodes, {max_nodes}) came first"
                return estimate._replace(obstacle=node_limit if most_nodes == max_nodes else TOO_LARGE)
            if excess <= 1 or excess > max(history[-2:]):
                break
            shrinking = max(MOST_SHRINKING, MARGIN / math.sqrt(excess))
            if effort.most_shrinking > max(shrinking / MARGIN, USEFUL_SHRINKING):
                return estimate._replace(obstacle=TOO_LONG)
            history.append(0.7 * excess)
            if not self.given and not estimate.fine.stalled:
                of_mesh = self._mesh_alone(estimate.fine, step_tolerance).excess(tolerance)
                if stripe.columns == MAX_STRIPE_COLUMNS and excess > 1 + 2 * of_mesh:
                    return estimate._replace(obstacle=f"the limit of {stripe.columns} columns in a stripe came first")
                stripe, shrinking = _apportion(stripe, excess, of_mesh)
            scale *= max(shrinking, effort.most_shrinking)
        assert last is not None
        return last

    def _pair(self, grid: Grid, request: Request, effort: Effort) -> Estimate:
        fine = self._solve(grid, request, effort.most_at_once)
        if self.figures:
            self.figures.add_points(fine)
        halved = _halved(grid)._replace(stripe=self.given or columns.coarser(grid.stripe))
        return self._estimate(fine, self._solve(halved, Request(request.tolerance, finer=fine), effort.most_at_once))

    def _mesh_alone(self, fine: Solution, step_tolerance: float) -> Estimate:
        """With as many columns on the coarse mesh, which tells the mesh's error from theirs."""
        return self._estimate(fine, self._solve(_halved(fine.solver.network.grid), Request(step_tolerance, finer=fine)))

    def _pilot(self, nodes: dict[str | None, Array], request: Request) -> Solution:
        grid = Grid(nodes, min(self.given or columns.PILOT, columns.PILOT))
        return self._solve(grid, Request(request.tolerance, samples=PILOT_SAMPLES, pilot=True, keeps_points=False))

    def _solve(self, grid: Grid, request: Request, most_work: float = math.inf) -> Solution:
        across = f" in each of {grid.stripe.columns} columns" if grid.stripe.columns > 1 else ""
        self.progress(f"{len(grid.nodes[None])} nodes{across}")
        solver = Solver(Network(self.specified, grid, request.finer.solver.network if request.finer else None))
        solver.most_iterations = most_work / solver.system.nodes
        solution = self.analysis.solve(solver, request)
        solver.most_iterations = math.inf
        return solution

    def _estimate(self, fine: Solution, coarse: Solution) -> Estimate:
        currents, others = (ERROR_PER_DIFFERENCE * each for each in self.analysis.differences(fine, coarse))
        return Estimate(fine, coarse, currents, max(others, self.figures.error(fine, coarse) if self.figures else 0.0))


def _halved(grid: Grid) -> Grid:
    return grid._replace(nodes={name: x[::2] for name, x in grid.nodes.items()})


def _apportion(stripe: Stripe, excess: float, of_mesh: float) -> tuple[Stripe, float]:
    """The next pass's columns, and the factor on its cell sizes."""
    shrinking = 1.0 if of_mesh <= 1 - COLUMNS_SHARE else MARGIN * math.sqrt((1 - COLUMNS_SHARE) / of_mesh)
    finer = columns.finer(stripe, max((excess - of_mesh) / COLUMNS_SHARE, 1.0))
    return finer, max(shrinking, MOST_SHRINKING if finer == stripe else MOST_SHRINKING_WITH_COLUMNS)
