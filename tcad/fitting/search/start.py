"""The first solve of a fit, and the checks that need it."""

from __future__ import annotations

import numpy as np

from tcad.analyses import run
from tcad.fitting.figure_names import check_name
from tcad.fitting.measured.curves import DataCurve
from tcad.fitting.measured.screening import screen
from tcad.fitting.misfit import Misfit
from tcad.fitting.parameters import overrides_at
from tcad.fitting.problem import Problem
from tcad.fitting.search.costs import Costs
from tcad.fitting.search.stages import SPREAD_POINTS, spread_points
from tcad.fitting.solving.model import Candidate, Model

_NOWHERE = f"neither the deck as written nor any of {SPREAD_POINTS} others within the bounds has"


def first_solve(problem: Problem, model: Model, warnings: list[str]) -> tuple[Candidate, list[Candidate], Costs]:
    """Solve the deck as written and, if it lacks a curve or a target's figure, the spread points. Build the costs."""
    deck, goals, points = problem.deck, problem.goals, sum(curve.size for curve in problem.curves)
    start = model.fresh(np.array([each.share(each.start) for each in problem.parameters]))
    as_written = overrides_at(problem.parameters, start.shares)
    # A spec that no device has counts as a miss. A target that no device has is more likely a wrong name.
    lacking = [k for k, goal in enumerate(goals) if np.isnan(start.values[points + k]) and goal.place[0] == "fit"]
    if lacking and not start.refusal:
        results = run(model.probes[-1].deck_at(deck, as_written))
        for index in lacking:
            check_name(deck, goals[index].place, goals[index].figure, results)
    has_all = not lacking and all(each.values is not None and np.isfinite(each.values).any() for each in start.answers)
    tried = [start, *([] if has_all else spread_points(model))]
    if all(each.refusal for each in tried):
        run(deck.sweep_case(as_written), only=[])  # a device that is refused raises its own error, with the place
    if start.refusal:
        warnings.append(f"the deck as written is refused, so the search starts elsewhere: {start.refusal}")
    curves = [_screened(problem, index, tried, warnings) for index in range(len(problem.curves))]
    figures, answer = np.array([each.values[points:] for each in tried]), start.answers[-1]
    for index in lacking:
        if np.isnan(figures[:, index]).all():
            note = answer.figures[index].note if answer.figures else answer.fault
            raise deck.error(goals[index].place, f"{_NOWHERE} {goals[index].name}: {note}")
    usual = figures[np.isfinite(figures).argmax(axis=0), np.arange(len(goals))]
    return start, tried[1:], Costs(Misfit(curves), goals, usual)


def _screened(problem: Problem, index: int, tried: list[Candidate], warnings: list[str]) -> DataCurve:
    """One of the curves, checked against the first device that has any of its points."""
    deck, curve = problem.deck, problem.curves[index]
    for each in tried:
        values = each.answers[index].values
        if values is not None and np.isfinite(values * curve.flat).any():
            return screen(deck, curve, overrides_at(problem.parameters, each.shares), values, warnings)
    raise deck.error(("fit", "data", curve.name), f"{_NOWHERE} any of these points: {tried[0].answers[index].fault}")
