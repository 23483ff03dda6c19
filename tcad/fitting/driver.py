"""A fit from start to end."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from tcad.analyses import run
from tcad.deck import DeckError, DeckLike, as_deck
from tcad.figures.formatting import format_quantity
from tcad.fitting.goals import FigureProbe, flat_figures
from tcad.fitting.measured.screening import screen
from tcad.fitting.misfit import Misfit, deviations
from tcad.fitting.outcome import Comparison, FitInterrupted, FitResult, Fitted
from tcad.fitting.parameters import overrides_at
from tcad.fitting.problem import Problem, check_figures, read_problem
from tcad.fitting.search import Search
from tcad.fitting.solving.model import Model
from tcad.fitting.solving.trials import Bench
from tcad.fitting.uncertainty import Verdict, on_bound, verdicts
from tcad.results.model import Array

Progress = Callable[[str, str], None]
_FAR_OFF = 2.0  # widths of the loss


def fit(deck: DeckLike, workers: int | None = 1, progress: Progress | None = None) -> FitResult:
    """Vary the paths of the deck's `fit.vary` until it meets the data and the targets as well as it can.

    `workers` is a number of processes, or None for as many as help. Ctrl-C raises `FitInterrupted`.
    """
    problem = read_problem(as_deck(deck))
    if not problem.goals and not any(curve.weight for curve in problem.curves):
        raise problem.deck.error("fit", "there is nothing to fit to: add 'data', 'targets', 'maximize' or 'minimize'")
    with Bench(workers) as bench:
        return _Fit(problem, bench, progress or (lambda name, text: None)).run()


class _Fit:
    def __init__(self, problem: Problem, bench: Bench, progress: Progress) -> None:
        self.deck, self.parameters, self.progress = problem.deck, problem.parameters, progress
        self.problem, self.warnings = problem, list(problem.warnings)
        progress("fit", "solving the deck as it is")
        shares = np.array([each.share(each.start) for each in self.parameters])
        start = overrides_at(self.parameters, shares)
        groups = tuple(dict.fromkeys(goal.figure.group for goal in problem.goals))
        probes = [FigureProbe(groups, tuple(goal.name for goal in problem.goals))] if groups else []
        self.model = Model(self.deck, self.parameters, [*problem.curves, *probes], bench)
        self.before = self.model.remesh(shares)
        curves = []
        for curve, answer in zip(problem.curves, self.model.fresh, strict=False):
            if answer.values is None or not np.isfinite(answer.values * curve.flat).any():
                raise self.deck.error(("fit", "data", curve.name), f"the fit cannot start: {answer.fault}")
            curves.append(screen(self.deck, curve, start, answer.values, self.warnings))
        figures = self.before[sum(curve.size for curve in curves) :]
        if np.isnan(figures).any():
            check_figures(problem, run(self.deck.sweep_case(start), only=probes[0].analyses))
        sizes = (abs(value) if goal.is_aim else None for goal, value in zip(problem.goals, figures, strict=True))
        goals = [replace(goal, usual=size) for goal, size in zip(problem.goals, sizes, strict=True)]
        self.misfit = Misfit(curves, goals)
        self.search = Search(self.model, self.misfit, shares, self.before, self._tell)

    def run(self) -> FitResult:
        search, misfit = self.search, self.misfit
        try:
            if misfit.points or not all(goal.is_aim for goal in misfit.goals):
                search.meet_data_and_targets()
            for index, goal in enumerate(misfit.goals):
                if goal.is_aim and misfit.goals_met(search.values):
                    search.pursue(misfit.points + index, goal.direction)
            self.progress("fit", "checking the result")
            return self._finished()
        except KeyboardInterrupt:
            self.warnings.append("the fit was interrupted: these are the best values so far, with no errors.")
            raise FitInterrupted(self._result([Verdict(None)] * len(self.parameters), {})) from None

    def _tell(self) -> None:
        misfit, values = self.misfit, self.search.values
        residuals = misfit.residuals(values)[: misfit.points]
        parts = [f"rms misfit {math.sqrt(np.nanmean(residuals**2)):.3g}"] if misfit.points else []
        for goal, value in zip(misfit.goals, values[misfit.points :], strict=True):
            parts.append(f"{goal.name} {format_quantity(value, goal.figure.unit)}")
        self.progress("fit", f"{', '.join(parts)}, after {self.model.bench.count} runs")

    def _finished(self) -> FitResult:
        model, misfit, shares, values = self.model, self.misfit, self.search.shares, self.search.values
        if misfit.points:
            mesh_error = max(answer.mesh_error for answer in model.fresh[: len(misfit.curves)])
            slopes = model.slopes(shares, misfit.level, central=True)
            found = verdicts(self.parameters, shares, misfit, values, slopes, mesh_error)
        else:
            found = [Verdict(None, on_bound(*pair)) for pair in zip(self.parameters, shares, strict=True)]
        self.warnings += [
            f"{each.path} {own.remark}." for each, own in zip(self.parameters, found, strict=True) if own.remark
        ]
        for path in model.stuck:
            self.warnings.append(f"any change of {path} makes a device that is refused, or that does not converge.")
        self.warnings += self._data_doubts(values)
        if not self.search.settled:
            self.warnings.append("the fit was still improving when it stopped. Fit the written deck again to go on.")
        # The figures are those of the very deck that is written.
        try:
            results = run(self._result(found, {}).deck.sweep_case({}))
        except DeckError as error:  # an analysis that the fit did not use must not cost its result
            self.warnings.append(f"the fitted deck cannot be run as it is: {error.reason}")
            return self._result(found, {})
        self.warnings += [each for each in results.warnings if each not in self.deck.warnings]
        for name, analysis in results.items():
            self.warnings += [f"{name}: {each}" for each in (*analysis.warnings, *analysis.failures)]
        return self._result(found, flat_figures(results))

    def _data_doubts(self, values: Array) -> Iterator[str]:
        residuals = self.misfit.residuals(values)
        widths = self.misfit.loss(residuals, False).widths
        answers = {curve.name: answer for curve, answer in zip(self.misfit.curves, self.model.fresh, strict=False)}
        for name, answer in answers.items():
            yield from (f"{name}: {warning}" for warning in answer.warnings)
        for curve, name, span in self.misfit.datasets():
            wanted, solved = np.isfinite(curve.measured[name]), np.isfinite(values[span])
            compared = np.isfinite(deviations(name, values[span], curve.measured[name]))
            for points, remark in (
                (wanted & ~solved, f"did not converge, and so do not count: {answers[curve.name].fault}"),
                (wanted & solved & ~compared, "have the opposite sign, and are not in the rms."),
                (compared & (abs(residuals) > _FAR_OFF * widths)[span], "lie far off, and had little say in the fit."),
            ):
                if points.any():
                    yield f"{curve.name}: of {name}, {curve.where(points)} {remark}"

    def _result(self, found: list[Verdict], figures: Mapping[str, float | None]) -> FitResult:
        misfit, values = self.misfit, self.search.values
        names = [goal.name for goal in misfit.goals]
        figures = figures or dict(zip(names, values[misfit.points :].tolist(), strict=True))
        fitted = (
            Fitted(each, float(f"{each.value(share):.6g}"), *verdict)
            for each, share, verdict in zip(self.parameters, self.search.shares, found, strict=True)
        )
        return FitResult(
            self.deck,
            tuple(fitted),
            tuple(Comparison(curve, name, self.before[span], values[span]) for curve, name, span in misfit.datasets()),
            tuple(misfit.goals),
            dict(zip(names, self.before[misfit.points :].tolist(), strict=True)),
            {name: value for name, value in figures.items() if value is not None and math.isfinite(value)},
            tuple(
                goal.shortfall(figures.get(goal.name))
                for goal in misfit.goals
                if not goal.is_met(figures.get(goal.name))
            ),
            tuple(dict.fromkeys(self.warnings)),
        )
