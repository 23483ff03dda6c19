"""From a device and the lines of a data sheet to their values and errors."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from tcad.analyses.accuracy import comparison
from tcad.analyses.accuracy.control import Control
from tcad.analyses.nearby import TIME_TOLERANCE, solver_near, step_tolerance
from tcad.analyses.sidewall import sidewall_voltage
from tcad.analyses.solution import Request, Solution, no_equilibrium
from tcad.analyses.specs.bench import Bench, Measured, circuit_of, is_pulsed
from tcad.analyses.specs.steady_tests import KnownStates, Unsolved
from tcad.deck import DeckError, Spec
from tcad.device.layout.moving import MovingGrid
from tcad.device.models import temperature_warning
from tcad.device.prepared import PreparedDevice
from tcad.figures import ERROR_PER_DIFFERENCE
from tcad.figures.extractors.breakdown import floor_note
from tcad.results.specs import SpecResult
from tcad.solver.failure import NotConverged
from tcad.specs.responses import Setting, Value, Withheld

# Errors of both signs can cancel in the difference of two meshes. So a line's error is at least these shares of the
# tolerance, and of the largest error on its mesh.
LEAST_OF_TOLERANCE, LEAST_OF_LARGEST = 0.1, 0.5
MOST_ERROR = 0.25  # a value with a larger relative error is withheld
_NO_ERROR = "this point lies at the edge of what the device can do: a coarser mesh has no such value"


class BenchBasis(NamedTuple):
    """The grid and the states of the lines that shared a mesh, to measure them on a slightly different device."""

    grid: MovingGrid
    states: KnownStates


SheetBasis = dict[tuple[str, ...], BenchBasis]  # by the names of those lines


class SpecTester:
    """Measures lines on one device, at any temperatures. `warnings` gathers what the user should know besides."""

    def __init__(self, device: PreparedDevice, progress: Callable[[str], None]) -> None:
        self.deck, self.progress = device.deck, progress
        self.devices = {device.deck.temperature: device}
        self.warnings: list[str] = []
        self.basis: SheetBasis = {}
        self.settings: dict[str, Setting] = {}  # by line, where its circuit has a solution

    def measure(self, specs: Mapping[str, Spec], tolerance: float | None = None) -> dict[str, SpecResult]:
        lines: dict[str, SpecResult] = {}
        for device, together in self._grouped(specs):
            try:
                lines |= zip(together, self._measure_together(device, together, tolerance), strict=True)
            except NotConverged:
                raise no_equilibrium(self.deck) from None
        return {name: self._with_sidewall_note(lines[name]) for name in specs}

    def _with_sidewall_note(self, line: SpecResult) -> SpecResult:
        if line.measure != "bv_ebo" or line.value is None:
            return line
        device = self.devices[line.at.get("temperature", self.deck.temperature)]
        at_side = sidewall_voltage(device.specified, line.at["i_e"], line.value)
        return replace(line, note="; ".join(filter(None, (line.note, floor_note(at_side))))) if at_side else line

    def measure_near(
        self, specs: Mapping[str, Spec], basis: SheetBasis, converged: bool
    ) -> dict[str, SpecResult] | None:
        """Measures from `basis`, without errors, as `tcad.analyses.nearby` does. None if the device is too far."""
        lines: dict[str, SpecResult] = {}
        for device, together in self._grouped(specs):
            near = basis.get(tuple(together))
            if near is None or (solver := solver_near(near.grid, device.specified)) is None:
                return None
            known = near.states._replace(tolerance=step_tolerance(converged))
            bench = Bench(device.summary, list(together.values()), known)
            solution = bench.solve(solver, Request(min(self.deck.mesh.tolerance, TIME_TOLERANCE)))
            lines |= zip(together, map(_line, bench.specs, self._keep(device, together, solution)), strict=True)
        return {name: lines[name] for name in specs}

    def _grouped(self, specs: Mapping[str, Spec]) -> list[tuple[PreparedDevice, dict[str, Spec]]]:
        """The lines in groups that share a mesh: the steady lines of one temperature, and its pulsed lines."""
        groups: dict[tuple[float, bool], dict[str, Spec]] = {}
        for name, spec in specs.items():
            groups.setdefault((spec.at.get("temperature", self.deck.temperature), is_pulsed(spec)), {})[name] = spec
        return [(self._device_at(kelvin, next(iter(together))), together) for (kelvin, _), together in groups.items()]

    def _keep(self, device: PreparedDevice, specs: Mapping[str, Spec], solution: Solution) -> list[Value | Withheld]:
        measured: Measured = solution.plan
        grid = MovingGrid.of(device.specified, solution.solver.network.grid)
        self.basis[tuple(specs)] = BenchBasis(grid, measured.states)
        circuits = ((name, circuit_of(spec)) for name, spec in specs.items())
        self.settings |= {name: measured.settings[each] for name, each in circuits if each in measured.settings}
        return measured.outcomes

    def _device_at(self, kelvin: float, name: str) -> PreparedDevice:
        if kelvin not in self.devices:
            place = ("specs", name, "at", "temperature") if name in self.deck.specs else ("temperature",)
            try:
                device = self.devices[kelvin] = PreparedDevice(self.deck.at_temperature(kelvin))
            except DeckError as error:
                raise self.deck.error(place, error.reason.removeprefix("temperature: ")) from None
            if outside := temperature_warning(device.deck, device.specified.physics):
                self.warnings.append(self.deck.warning(place, outside))
        return self.devices[kelvin]

    def _measure_together(
        self, device: PreparedDevice, specs: Mapping[str, Spec], tolerance: float | None
    ) -> Iterator[SpecResult]:
        bench, request = Bench(device.summary, list(specs.values())), Request(tolerance or self.deck.mesh.tolerance)
        control = Control(bench, device.specified, self.progress)
        if device.specified.fixed_nodes is not None:
            return map(_line, bench.specs, self._keep(device, specs, control.solve_fixed(request)))
        estimate = control.solve_adaptively(request, device.first_sizings)
        if tolerance is None and not estimate.coarse.failures:
            self.warnings += [f"specs: {text}" for text in estimate.shortfall(self.deck.mesh)]
        errors = _relative_errors(bench, estimate.fine, estimate.coarse, request.tolerance)
        return map(_line, bench.specs, self._keep(device, specs, estimate.fine), errors)


def _relative_errors(bench: Bench, fine: Solution, coarse: Solution, tolerance: float) -> list[float]:
    shares = ERROR_PER_DIFFERENCE * bench.shares(fine, coarse)
    shares[(fine.data["value"] == 0) & (coarse.data["value"] == 0)] = 0.0
    least = max(LEAST_OF_TOLERANCE * tolerance, LEAST_OF_LARGEST * min(comparison.largest(shares), tolerance))
    return [share if math.isnan(share) else max(share, least) for share in shares.tolist()]


def _line(spec: Spec, outcome: Value | Withheld, relative_error: float | None = None) -> SpecResult:
    line = partial(replace, SpecResult(spec.measure, dict(spec.at), spec.unit, spec.min, spec.typ, spec.max))
    if isinstance(outcome, Withheld):
        return line(note=str(outcome), at_least=outcome.at_least, solved=not isinstance(outcome, Unsolved))
    value = float(outcome.number)
    if relative_error is None:
        return line(value=value, note=outcome.note)
    if math.isnan(relative_error):
        return line(note=_NO_ERROR)
    if relative_error > MOST_ERROR:
        return line(note=f"these conditions hardly fix the value: the mesh alone moves it by {relative_error:.0%}")
    return line(value=value, error=relative_error * value, note=outcome.note)
