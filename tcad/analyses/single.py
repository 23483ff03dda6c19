"""One of a deck's analyses, from its entry to its result."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from tcad.analyses.accuracy.comparison import overdriven_warning
from tcad.analyses.accuracy.control import Control
from tcad.analyses.accuracy.figure_errors import FigureReader
from tcad.analyses.breakdown import BreakdownAnalysis
from tcad.analyses.budgets import budget_data
from tcad.analyses.dc import DcAnalysis
from tcad.analyses.model_ranges import model_warnings
from tcad.analyses.nearby import Basis, solve_near
from tcad.analyses.profiles import profile_data
from tcad.analyses.solution import Analysis, Request, Solution, depleted_contacts, no_equilibrium
from tcad.deck import Ac, Dc, Deck, Transient
from tcad.deck import Analysis as AnalysisSpec
from tcad.device.capacity import known_states, room_for
from tcad.device.layout.moving import MovingGrid
from tcad.device.models import temperature_warning
from tcad.device.prepared import PreparedDevice
from tcad.device.specified import SpecifiedDevice
from tcad.limits import MAX_PROFILE_BYTES
from tcad.results.model import AnalysisResult, Array
from tcad.solver.failure import NotConverged

NOISE_WITH_HEAT = (
    "the noise is that of the device held at its temperature. Noise that changes the temperature, below the thermal "
    "cut-off, is left out."
)


def analysis_for(deck: Deck, spec: AnalysisSpec, curves_only: bool = False) -> Analysis:
    """The analysis for a deck's entry. `ac` and `transient` are imported on use, so that other runs start sooner."""
    if isinstance(spec, Ac):
        from tcad.analyses.ac import AcAnalysis

        return AcAnalysis(deck, spec, with_power_gain=not curves_only)
    if isinstance(spec, Transient):
        from tcad.analyses.transient import TransientAnalysis

        return TransientAnalysis(deck, spec)
    return DcAnalysis(deck, spec) if isinstance(spec, Dc) else BreakdownAnalysis(deck, spec)


class SingleAnalysis:
    """Solves one of a deck's analyses. `curves_only` is as for `run`."""

    def __init__(self, device: PreparedDevice, name: str, curves_only: bool) -> None:
        self.device, self.deck, self.spec = device, device.deck, device.deck.analyses[name]
        self.analysis, light = analysis_for(self.deck, self.spec, curves_only), self.spec.light
        thermal = self.deck.thermal
        self.specified = (
            replace(device.specified, light=light, thermal=thermal) if light or thermal else device.specified
        )
        # Not a method: `figures` keeps it, and a cycle would hold every solver's memory until a collection.
        self._curves = partial(_curves, self.spec, self.analysis, tuple(device.summary.contacts))
        tolerance = self.deck.mesh.tolerance
        self.figures = None if curves_only else FigureReader(self.analysis, self._curves, device.summary, tolerance)

    def solve(self, progress: Callable[[str], None], with_basis: bool) -> tuple[AnalysisResult, Basis | None]:
        spec, mesh = self.spec, self.deck.mesh
        control = Control(self.analysis, self.specified, progress, self.figures)
        try:
            if self.specified.fixed_nodes is not None:
                request = Request(mesh.tolerance, spec.profiles, keeps_points=with_basis or self.figures is not None)
                fine, coarse = control.solve_fixed(request), None
                mesh_error, warnings = math.nan, tuple[str, ...]()
            else:
                room = room_for(known_states(spec)) if spec.type == "ac" else math.inf  # it needs all its states
                estimate = control.solve_adaptively(
                    Request(mesh.tolerance, spec.profiles), self.device.first_sizings, room
                )
                fine, coarse = estimate.fine, estimate.coarse
                mesh_error, warnings = estimate.current_error, estimate.shortfall(mesh)
        except NotConverged:
            raise no_equilibrium(self.deck) from None
        curves = self.figures.result(fine, coarse) if self.figures else self._curves(fine, coarse)
        if spec.type in ("dc", "ac"):
            warnings += overdriven_warning(fine, coarse)
        if self.deck.thermal:
            warnings += _heating_warning(self.specified, fine.data["temperature"])
            warnings += (NOISE_WITH_HEAT,) if spec.type == "ac" and spec.noise else ()
        result = self._with_profiles(curves, fine, mesh_error, warnings)
        if not with_basis:
            return result, None
        grid = MovingGrid.of(self.specified, fine.solver.network.grid)
        if self.figures:
            self.figures.resolve_slopes(fine)
        return result, Basis(grid, self._curves(fine, None), fine.points)

    def solve_near(self, basis: Basis, converged: bool) -> Basis | None:
        return solve_near(
            basis, self.analysis, self.specified, self.device.summary if self.figures else None, converged
        )

    def _with_profiles(
        self, curves: AnalysisResult, fine: Solution, mesh_error: float, warnings: tuple[str, ...]
    ) -> AnalysisResult:
        spec, data = self.spec, dict(fine.data)
        if self.deck.is_transistor and spec.type in ("dc", "ac") and spec.profiles == "all" and not fine.profiles:
            data |= budget_data(fine, self.device.summary)
        data |= profile_data(fine, spec.profiles)
        if len(data["x"]) < len(fine.solver.device.visible):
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
            warnings=(*warnings, *depleted_contacts(fine, self.analysis.drives), *model_warnings(fine)),
        )
        return finished.with_readings(curves.readings)


def _heating_warning(specified: SpecifiedDevice, temperatures: Array) -> tuple[str, ...]:
    """A warning if the device heats itself out of the range of a model."""
    hottest = specified.at_temperature(float(f"{np.fmax.reduce(temperatures, None, initial=0.0):.4g}"))
    if hottest.deck.temperature <= specified.deck.temperature + 1:
        return ()
    outside = temperature_warning(hottest.deck, hottest.physics)
    return (f"the device heats itself, and {outside}",) if outside else ()


def _curves(
    spec: AnalysisSpec, analysis: Analysis, contacts: tuple[str, ...], fine: Solution, coarse: Solution | None
) -> AnalysisResult:
    lighting = {"light": spec.light.peak_flux} if spec.light and spec.light.peak_flux else {}
    return AnalysisResult(
        type=spec.type,
        contacts=contacts,
        data=fine.data,
        drives=analysis.drives,
        swept=analysis.swept,
        family=analysis.family,
        options=analysis.options | lighting,
        coarse=coarse.data if coarse else None,
        failures=fine.messages,
        parts=fine.parts,
    )
