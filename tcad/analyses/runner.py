"""From a deck to its results."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from tcad.analyses.ac import AcAnalysis
from tcad.analyses.accuracy.comparison import overdriven_warning
from tcad.analyses.accuracy.control import Control
from tcad.analyses.accuracy.figure_errors import FigureReader
from tcad.analyses.breakdown import BreakdownAnalysis
from tcad.analyses.budgets import budget_data
from tcad.analyses.dc import DcAnalysis
from tcad.analyses.profiles import profile_data
from tcad.analyses.solution import Analysis, Request, Solution, depleted_contacts, no_equilibrium
from tcad.analyses.transient import TransientAnalysis
from tcad.analyses.warm import analysis_types, warm_kernels
from tcad.deck import Deck, DeckLike, as_deck
from tcad.device.capacity import check_sizes, known_states, room_for
from tcad.device.prepared import PreparedDevice
from tcad.errors import suggest
from tcad.limits import MAX_PROFILE_BYTES
from tcad.results.model import AnalysisResult
from tcad.results.run import Results
from tcad.solver.failure import NotConverged

ANALYSES: dict[str, Callable[[Deck, Any], Analysis]] = {
    "dc": DcAnalysis,
    "ac": AcAnalysis,
    "transient": TransientAnalysis,
    "breakdown": BreakdownAnalysis,
}
Progress = Callable[[str, str], None]


def run(
    deck: DeckLike, only: Iterable[str] | None = None, progress: Progress | None = None, *, curves_only: bool = False
) -> Results:
    """Solves a deck's analyses and specs, or those named in `only`, where the name `specs` stands for all of these.

    `progress` is told each analysis's name and what it is at. A point that does not converge is NaN, with the reason in
    its analysis's `failures`. `curves_only` saves the work that only figures need: the specs, added points, f_max, and
    a mesh fine enough for each figure.
    """
    _keep_freed_memory()
    deck, progress = as_deck(deck), progress or (lambda name, text: None)
    names = _chosen(deck, only)
    device = PreparedDevice(deck)
    check_sizes(device.specified, [name for name in names if name in deck.analyses])
    if names:
        warm_kernels(analysis_types(deck, names))
    specs, warnings = {}, [*deck.warnings, *device.warnings]
    if deck.specs and "specs" in names and not curves_only:
        from tcad.analyses.specs.sheet import Tester  # a deck without specs starts sooner

        tester = Tester(device, partial(progress, "specs"))
        specs = tester.measure(deck.specs)
        warnings += tester.warnings
    runner = _Runner(device, progress, curves_only)
    analyses = {name: runner.analyse(name) for name in names if name in deck.analyses}
    return Results(deck.to_yaml, device.summary, analyses, tuple(warnings), specs=specs)


@cache
def _keep_freed_memory() -> None:
    """Once it has freed a block this large, glibc keeps each solve's memory instead of faulting it in anew."""
    np.empty(2**24, np.uint8)


def _chosen(deck: Deck, only: Iterable[str] | None) -> list[str]:
    wanted = list(deck.groups if only is None else [only] if isinstance(only, str) else only)
    for name in wanted:
        if name not in deck.groups:
            raise deck.error("analyses", f"there is no analysis '{name}'. {suggest(name, deck.groups)}")
    return [name for name in deck.groups if name in wanted]


class _Runner:
    def __init__(self, device: PreparedDevice, progress: Progress, curves_only: bool = False) -> None:
        self.device, self.progress, self.curves_only = device, progress, curves_only
        self.deck, self.specified, self.summary = device.deck, device.specified, device.summary

    def analyse(self, name: str) -> AnalysisResult:
        try:
            return self._analyse(name)
        except NotConverged:
            raise no_equilibrium(self.deck) from None

    def _analyse(self, name: str) -> AnalysisResult:
        spec, mesh, fixed = self.deck.analyses[name], self.deck.mesh, self.specified.fixed_nodes
        analysis = ANALYSES[spec.type](self.deck, spec)
        request = Request(mesh.tolerance, spec.profiles)
        lighting = {"light": spec.light.peak_flux} if spec.light and spec.light.peak_flux else {}

        def result(fine: Solution, coarse: Solution | None) -> AnalysisResult:
            return AnalysisResult(
                type=spec.type,
                contacts=tuple(self.summary.contacts),
                data=fine.data,
                drives=analysis.drives,
                swept=analysis.swept,
                family=analysis.family,
                options=analysis.options | lighting,
                coarse=coarse.data if coarse else None,
                failures=tuple(fine.failures),
                parts=fine.parts,
            )

        figures = FigureReader(analysis, result, self.summary, mesh.tolerance)
        if self.curves_only and isinstance(analysis, AcAnalysis):
            analysis.with_power_gain = False
        figure_error = (lambda fine, coarse: 0.0) if self.curves_only else figures.error
        control = Control(
            analysis, replace(self.specified, light=spec.light), partial(self.progress, name), figure_error
        )
        warnings: tuple[str, ...]
        if fixed is not None:
            fine, coarse = control.solve_fixed(request), None
            curves, mesh_error, warnings = result(fine, None), math.nan, ()
        else:
            room = room_for(known_states(spec)) if spec.type == "ac" else math.inf  # it cannot do without its states
            estimate = control.solve_adaptively(request, self.device.first_sizings, room)
            fine, coarse = estimate.fine, estimate.coarse
            curves, mesh_error, warnings = (
                result(fine, coarse) if self.curves_only else figures.result(fine, coarse),
                estimate.current_error,
                estimate.shortfall(mesh),
            )
        if spec.type in ("dc", "ac"):
            warnings += overdriven_warning(fine, coarse)
        data = dict(fine.data)
        if self.deck.is_transistor and spec.type in ("dc", "ac") and spec.profiles == "all" and not fine.thinned:
            data |= budget_data(fine, self.summary)
        data |= profile_data(fine, spec.profiles)
        if fine.thinned:
            warnings += (
                f"its profiles would pass the limit of {MAX_PROFILE_BYTES / 2**30:g} GiB, so they are thinned "
                f"to {len(data['x'])} of the {len(fine.solver.device.visible)} depths. The curves are whole.",
            )
        finished = replace(
            curves,
            data=data,
            parts=fine.parts
            | {part: fine.parts[part] | profile_data(fine, spec.profiles, part) for part in self.deck.beside},
            mesh_error=mesh_error,
            warnings=warnings + depleted_contacts(fine, analysis.drives),
        )
        finished.readings[:] = curves.readings
        return finished
