"""From a deck to its results."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from tcad.analyses.ac import AcAnalysis
from tcad.analyses.accuracy.comparison import overdriven_warning
from tcad.analyses.accuracy.control import FIGURE_ALLOWANCE, Control, Estimate
from tcad.analyses.accuracy.figure_errors import FigureReader
from tcad.analyses.breakdown import BreakdownAnalysis
from tcad.analyses.budgets import budget_data
from tcad.analyses.dc import DcAnalysis
from tcad.analyses.profiles import profile_data
from tcad.analyses.solution import Analysis, Request, Solution, depleted_contacts
from tcad.analyses.transient import TransientAnalysis
from tcad.deck import Deck
from tcad.device.capacity import check_sizes, known_states, room_for
from tcad.device.mesh import Sizing
from tcad.device.meshed import sampled_device
from tcad.device.sizing import first_sizing
from tcad.device.specified import specify_device
from tcad.device.summary import summarize, summary_warnings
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
    deck: Deck, only: Iterable[str] | None = None, progress: Progress | None = None, *, curves_only: bool = False
) -> Results:
    """Solves a deck's analyses, or those named in `only`. `progress` is told each analysis's name and what it is at.

    A point that does not converge is NaN, with the reason in its analysis's `failures`. `curves_only` saves the
    work that only figures need: added points, f_max, and a mesh fine enough for each figure.
    """
    _keep_freed_memory()
    names = _chosen(deck, only)
    runner = _Runner(deck, progress or (lambda name, text: None), curves_only)
    check_sizes(runner.specified, names)
    return Results(deck.to_yaml(), runner.summary, {name: runner.analyse(name) for name in names}, runner.warnings)


@cache
def _keep_freed_memory() -> None:
    """Once it has freed a block this large, glibc keeps each solve's memory instead of faulting it in anew."""
    np.empty(2**24, np.uint8)


def _chosen(deck: Deck, only: Iterable[str] | None) -> list[str]:
    wanted = list(deck.analyses if only is None else [only] if isinstance(only, str) else only)
    for name in wanted:
        if name not in deck.analyses:
            raise deck.error("analyses", f"there is no analysis '{name}'. {suggest(name, deck.analyses)}")
    return [name for name in deck.analyses if name in wanted]


class _Runner:
    def __init__(self, deck: Deck, progress: Progress, curves_only: bool = False) -> None:
        self.deck, self.progress, self.curves_only = deck, progress, curves_only
        self.specified = specify_device(deck)
        self.sampled = sampled_device(self.specified)
        self.summary = summarize(self.sampled)
        self.warnings = (*deck.warnings, *self.specified.warnings, *summary_warnings(self.summary))

    def analyse(self, name: str) -> AnalysisResult:
        try:
            return self._analyse(name)
        except NotConverged:  # the analyses catch their own, so this is before any bias
            reason = "the device has no equilibrium that can be computed. Check its materials, barriers and mesh"
            raise self.deck.error("layers", reason) from None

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
            estimate = control.solve_adaptively(request, self._first_sizings, room)
            fine, coarse = estimate.fine, estimate.coarse
            curves, mesh_error, warnings = (
                result(fine, coarse) if self.curves_only else figures.result(fine, coarse),
                estimate.current_error,
                self._shortfall(estimate),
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

    @cached_property
    def _first_sizings(self) -> dict[str | None, Sizing]:
        parts = {name: first_sizing(sampled_device(part)) for name, part in self.specified.beside.items()}
        return {None: first_sizing(self.sampled), **parts}  # type: ignore[dict-item]

    def _shortfall(self, estimate: Estimate) -> tuple[str, ...]:
        mesh, nodes = self.deck.mesh, len(estimate.fine.solver.device.visible)
        if estimate.fine.failures:
            return ()
        if estimate.coarse.failures:
            return ("some points did not converge on the coarse mesh, so the error estimates leave them out.",)
        if estimate.excess(mesh.tolerance) <= 1:
            return ()
        return (
            f"the mesh tolerance of {mesh.tolerance:g} is not met: {estimate.obstacle}. On {nodes} nodes the "
            f"estimated error is {estimate.current_error:.2g} in the currents and {estimate.figure_error:.2g} in the "
            f"figures (allowed: {FIGURE_ALLOWANCE * mesh.tolerance:g}).",
        )
