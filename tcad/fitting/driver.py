"""`tcad.fit`: runs the search, and assembles the result."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from tcad.analyses.runner import Progress, run
from tcad.arguments import check_arguments
from tcad.deck import DeckError, DeckLike, as_deck
from tcad.fitting.figure_names import flat_figures
from tcad.fitting.goals import FigureValue
from tcad.fitting.outcome import DatasetFit, FitInterrupted, FitResult, Fitted, GoalFit
from tcad.fitting.problem import Problem, read_problem
from tcad.fitting.search.conflicts import reasons_for_misses
from tcad.fitting.search.stages import Search
from tcad.fitting.search.start import first_solve
from tcad.fitting.solving.model import Candidate, Model
from tcad.fitting.solving.probes import GoalProbe, Probe
from tcad.fitting.solving.trials import TrialSolver
from tcad.fitting.uncertainty import Uncertainty, data_warnings, on_bound, parameter_errors


def fit(deck: DeckLike, workers: int | None = 1, progress: Progress | None = None) -> FitResult:
    """Vary the numbers under a deck's ``fit.vary`` until it meets its data, specs and targets as well as it can.

    Args:
        deck: A `Deck`, a path or a mapping.
        workers: The number of processes, or None for as many as help.
        progress: Called after each trial with each target's name and state, and then with ``fit`` and a summary.

    Raises:
        FitInterrupted: On Ctrl-C. It carries the best values so far.

    >>> goal = {"vary": {"doping.base.peak": [5e17, 5e18]}, "targets": {"gummel.beta_max": 100}}
    >>> outcome = tcad.fit(deck.with_overrides({"fit": goal}))
    >>> outcome.missed, round(outcome.figures["gummel.beta_max"], -1)
    ((), 100.0)
    """
    check_arguments(workers=workers, progress=progress)
    problem = read_problem(as_deck(deck))
    if not problem.goals and not any(curve.weight for curve in problem.curves):
        advice = "add 'data', 'targets', 'maximize' or 'minimize', or give the deck 'specs' with limits"
        raise problem.deck.error("fit", f"there is nothing to fit to: {advice}")
    with TrialSolver(workers) as solver:
        return _Fit(problem, solver, progress or (lambda name, text: None)).run()


class _Fit:
    def __init__(self, problem: Problem, solver: TrialSolver, progress: Progress) -> None:
        self.deck, self.parameters, self.goals = problem.deck, problem.parameters, problem.goals
        self.progress, self.warnings = progress, list(problem.warnings)
        progress("fit", "solving the deck as it is")
        probes: list[Probe] = [*problem.curves, *([GoalProbe(self.goals)] if self.goals else [])]
        self.model = Model(self.deck, self.parameters, probes, solver)
        self.start, spread, costs = first_solve(problem, self.model, self.warnings)
        self.misfit, self.search = costs.misfit, Search(self.model, costs, self.start, spread, self._report_progress)

    def run(self) -> FitResult:
        try:
            self.search.run()
            self.progress("fit", "checking the result")
            return self._finished()
        except KeyboardInterrupt:
            self.warnings.append("the fit was interrupted: these are the best values so far.")
            raise FitInterrupted(self._result(self._without_errors())) from None

    def _report_progress(self) -> None:
        best, parts = self.search.best, []
        if np.isfinite(residuals := self.misfit.residuals(best.values)).any():
            parts.append(f"rms misfit {math.sqrt(np.nanmean(residuals**2)):.3g}")
        goals = self._goal_fits(self._figures_of(best))
        for each in goals:
            verdict = "" if each.is_met else ": missed"
            self.progress(each.goal.name, f"{each.after.text(each.goal.figure.unit)} ({each.goal}){verdict}")
        if limited := [each.is_met for each in goals if each.goal.limits]:
            parts.append(f"{sum(limited)} of {len(limited)} targets met")
        runs, starts = self.model.solver.count, self.search.starts
        parts.append(f"after {runs} run{'s' * (runs > 1)}" + (f" from {starts} starts" if starts > 1 else ""))
        self.progress("fit", ", ".join(parts))

    def _finished(self) -> FitResult:
        search = self.search
        reasons = reasons_for_misses(search) if search.costs.missed(search.best.values) else []
        found = self._with_errors() if search.is_data_fit else self._without_errors()
        self.warnings += self._search_warnings(found)
        result = replace(self._result(found), reasons=tuple(reasons))
        # The reported figures come from a fresh run of the deck that will be written.
        try:
            results = run(result.deck.sweep_case({}))
        except DeckError as error:  # keep the result, even if an analysis that the fit did not use is refused
            warning = f"the fitted deck cannot be run as it is: {error.reason}"
            return replace(result, warnings=(*result.warnings, warning))
        self.warnings += [each for each in results.warnings if each not in self.deck.warnings]
        for name, analysis in results.items():
            self.warnings += [f"{name}: {each}" for each in (*analysis.warnings, *analysis.failures)]
        goals = self._goal_fits(GoalProbe(self.goals).figures(results))
        return replace(
            result,
            targets=goals,
            figures=_finite(flat_figures(results)),
            sheet=results.specs,
            reasons=result.reasons if not all(each.is_met for each in goals) else (),
            warnings=tuple(dict.fromkeys(self.warnings)),
        )

    def _with_errors(self) -> list[Uncertainty]:
        best, misfit = self.search.best, self.misfit
        mesh_error = max(answer.mesh_error for answer in best.answers[: len(misfit.curves)])
        jacobian = self.model.jacobian(best, misfit.level, central=True)
        return parameter_errors(self.parameters, best.shares, misfit, best.values, jacobian, mesh_error)

    def _without_errors(self) -> list[Uncertainty]:
        """Values that targets have decided are design choices, and have no statistical error."""
        return [
            Uncertainty(None, on_bound(*pair)) for pair in zip(self.parameters, self.search.best.shares, strict=True)
        ]

    def _search_warnings(self, found: Sequence[Uncertainty]) -> Iterator[str]:
        for parameter, error in zip(self.parameters, found, strict=True):
            if error.remark:
                yield f"{parameter.path} {error.remark}."
        for path in self.model.stuck:
            yield f"any change of {path} makes a device that is refused, or that does not converge."
        yield from data_warnings(self.misfit, self.search.best)
        if not self.search.settled:
            yield "the fit was still improving when it stopped. Fit the written deck again to go on."
        if lost := self.model.solver.lost_workers:
            yield f"{lost} of the worker processes ended early, perhaps for lack of memory. Their trials were repeated."

    def _figures_of(self, candidate: Candidate) -> Sequence[FigureValue]:
        answer = candidate.answers[-1]
        return answer.figures or [FigureValue(note=answer.fault)] * len(self.goals)

    def _goal_fits(self, figures: Sequence[FigureValue]) -> tuple[GoalFit, ...]:
        return tuple(map(GoalFit, self.goals, self._figures_of(self.start), figures))

    def _result(self, found: Sequence[Uncertainty]) -> FitResult:
        """The result for the best device that the search has found."""
        start, best = self.start, self.search.best
        goals = self._goal_fits(self._figures_of(best))
        has_sheet = any(goal.figure.group == "specs" for goal in self.goals)
        return FitResult(
            self.deck,
            fitted=tuple(
                Fitted(each, each.rounded_value(share), *error)
                for each, share, error in zip(self.parameters, best.shares, found, strict=True)
            ),
            comparisons=tuple(
                DatasetFit(curve, name, start.values[span], best.values[span])
                for curve, name, span in self.misfit.datasets()
            ),
            targets=goals,
            figures=_finite({each.goal.name: each.after.value for each in goals}),
            sheet_before=start.answers[-1].specs if has_sheet else {},
            sheet=best.answers[-1].specs if has_sheet else {},
            warnings=tuple(dict.fromkeys(self.warnings)),
        )


def _finite(figures: Mapping[str, float | None]) -> dict[str, float]:
    return {name: value for name, value in figures.items() if value is not None and math.isfinite(value)}
