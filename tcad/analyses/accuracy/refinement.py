"""The cell sizes that a set of solutions asks for."""

import numpy as np

from tcad.analyses.accuracy import fronts
from tcad.analyses.accuracy.survey import PartSurvey, survey_parts
from tcad.analyses.solution import Solution
from tcad.device.mesh import Sizing
from tcad.solver.adaptation.indicators import CURVATURE, FINENESS

USUAL_TOLERANCE = 0.005  # what these sizes are scaled for
GROWTH = 0.25
LEAST_CELLS = 30
FINEST_CELL = 1e-6  # um


def sizings_for(solution: Solution, front_cells: int) -> dict[str | None, Sizing]:
    """Each part's cell sizes, from the solution's samples."""
    solver = solution.solver
    states = solution.samples if len(solution.samples) else solver.equilibrium.state[None]
    return {part: _sizing(survey, front_cells) for part, survey in survey_parts(solver, states).items()}


def _sizing(survey: PartSurvey, front_cells: int) -> Sizing:
    device, size = survey.device, fronts.depletion_edge_sizes(survey, front_cells)
    # Refining again for the generation around each sample's depletion edge would make the mesh, and the curves, lumpy.
    curvature = np.where(size == np.inf, survey.found[CURVATURE + 1], survey.found[CURVATURE])
    np.minimum(size, FINENESS / np.cbrt(curvature + 1e-100), out=size)
    np.minimum(size, device.x.item(-1) / LEAST_CELLS, out=size)
    fronts.resolve_recombination_peaks(survey, size)
    fronts.resolve_contact_layers(survey, size)
    fronts.resolve_absorption(survey, size)
    finest = np.minimum.reduceat(size, device.visible)
    return Sizing(device.x[device.visible], np.maximum(finest, FINEST_CELL), device.landmarks).graded(GROWTH)
