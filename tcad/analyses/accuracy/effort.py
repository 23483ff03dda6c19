"""How much refining an analysis may cost. Work is nodes times iterations, so that it is the same on any machine."""

import math

from tcad.analyses.accuracy.refinement import USUAL_TOLERANCE
from tcad.analyses.solution import Solution

# The work that is allowed at the usual tolerance. It grows only as the root of a layout's columns, because a table
# that outgrows the processor's cache makes each node cost more.
LEAST_WORK = 1.2e7  # a few seconds
WORK_A_POINT, WORK_A_TIME_STEP = 3e4, 6e3
LAYOUT_NODES = 6e4  # in all the columns together, which then take about 700 MB
COST_ORDER = 1.5  # work goes as the cell size to minus this, since the steps shrink too
OVERRUN = 1.3  # a solve that has begun may take this many times what is left


class Effort:
    """The work that is left for refining. The first pass has no limit, and shows how large the analysis is."""

    def __init__(self, tolerance: float) -> None:
        self.fineness = max(USUAL_TOLERANCE / tolerance, 1.0)
        self.left, self.last_pass, self.was_long = math.inf, 0.0, False

    def count(self, fine: Solution, coarse: Solution) -> None:
        scale = math.sqrt(len(fine.solver.network.columns)) * self.fineness**COST_ORDER
        if math.isinf(self.left):
            points = (fine.steps or fine.data)["converged"].size
            self.left = scale * max(points * (WORK_A_TIME_STEP if "time" in fine.data else WORK_A_POINT), LEAST_WORK)
        self.last_pass = _work(fine) + _work(coarse)
        self.left -= self.last_pass
        self.was_long = self.last_pass > scale * LEAST_WORK

    def most_nodes(self, columns: int) -> float:
        """The limit on the nodes of all the columns together. A single column is only limited by `mesh.max_nodes`."""
        return LAYOUT_NODES * self.fineness if columns > 1 else math.inf

    @property
    def most_at_once(self) -> float:
        return OVERRUN * self.left

    def most_for_twin(self, fine: Solution) -> float:
        """A coarse twin needs far less than its fine solution, unless it searches for points that it does not have."""
        return min(self.most_at_once, max(_work(fine), LEAST_WORK)) if math.isfinite(self.left) else math.inf

    @property
    def most_shrinking(self) -> float:
        """The least factor on the cell sizes that the next pass can afford."""
        return float((self.last_pass / max(self.left, 1.0)) ** (1 / COST_ORDER))


def _work(solution: Solution) -> float:
    return solution.solver.effort * solution.solver.system.nodes
