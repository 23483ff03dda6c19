"""The response to waveforms."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from tcad.analyses.accuracy import comparison
from tcad.analyses.drives import drive_kind, loads_of, per_source_unit
from tcad.analyses.keeping import StateKeeper
from tcad.analyses.parts import part_data
from tcad.analyses.solution import Request, Solution, described, temperature_data, terminal_data
from tcad.deck import Deck, Sine, Transient
from tcad.results.model import Array
from tcad.solver import bias, rows
from tcad.solver.failure import NotConverged
from tcad.solver.paths.transient import Waves
from tcad.solver.solver import Solver
from tcad.solver.stepper import Stepper

STEP_ERROR = 0.15  # a step's error is this times tolerance^(3/2), so that all add up to a fraction of the tolerance
PILOT_STEP_ERROR = 3e-3
PILOT_STEPS = 400  # at most, for each corner and each period
COARSER = 8.0  # doubles the steps, so that the comparison with the coarse mesh covers their error too
LEAST_STEPS, STEPS_A_PERIOD = 50, 16
NOISE_SHARE = 1e-4  # of the largest current: the least scale for the error of a contact's current
QUIET_SHARE = 1e-5  # of the largest current between the reported times: likewise
ROUNDING = 1e-12  # of all the carriers' charge: the least charge that a step's current resolves


def step_error_for(request: Request) -> float:
    return (
        PILOT_STEP_ERROR if request.pilot else STEP_ERROR * request.tolerance**1.5 * (COARSER if request.finer else 1)
    )


class TransientAnalysis:
    family: str | None = None
    cell_scale, front_cells = 1.25, 40

    def __init__(self, deck: Deck, spec: Transient) -> None:
        self.spec = spec
        self.drives = {name: drive_kind(spec.drive(name)) for name in deck.contacts}
        waveforms = {name: drive.waveform for name, drive in spec.bias.items() if drive.waveform}
        self.swept = next(iter(waveforms), None)
        moving = [*waveforms.values(), *([spec.light.waveform] if spec.light and spec.light.waveform else [])]
        corners = sorted({corner for waveform in moving for corner in waveform.corners(spec.stop)})
        self.options: dict[str, Any] = {"corners": corners}
        if sines := [name for name, waveform in waveforms.items() if isinstance(waveform, Sine)]:
            self.options["sines"] = sines
        self.edges = np.array([0.0, *corners, spec.stop])
        periods = [1 / waveform.frequency for waveform in moving if isinstance(waveform, Sine)]
        self.longest_step = min([spec.stop / LEAST_STEPS, *(period / STEPS_A_PERIOD for period in periods)])

    def solve(self, solver: Solver, request: Request) -> Solution:
        asked = np.array(self.spec.times) if self.spec.times and not request.pilot else None
        keeper, parts, failures = StateKeeper(solver, request), [np.zeros((0, 2 + 2 * solver.ports))], []
        reported = {*(self.spec.times or ())}
        pilot_steps_left = PILOT_STEPS * (len(self.edges) + self.spec.stop / self.longest_step / STEPS_A_PERIOD)
        try:
            for times, out in self._run(solver, step_error_for(request), asked, keeper.every):
                parts.append(np.column_stack([times, out.rises, out.voltages, out.currents]))
                for state, time in zip(out.states, times[out.slots >= 0].tolist(), strict=True):
                    keeper.add(state, asked is None or time in reported)
                pilot_steps_left -= len(times)
                if request.pilot and pilot_steps_left < 0:  # so coarse a mesh can oscillate without end in avalanche
                    break
        except NotConverged as failure:
            failures.append(described(solver.device, f"after {failure.time:.6g} s", failure))
        table, steps = np.concatenate(parts), None
        if asked is not None:
            every = (
                _resampled(table, request.finer.steps["time"], self.edges)
                if request.finer and request.finer.steps
                else table
            )
            added = [time not in reported for time in every[:, 0].tolist()]
            steps = _datasets(solver, every) | {"added": np.array(added, np.int8)}
            table = table[np.array([time in reported for time in table[:, 0].tolist()], bool)]
        if asked is None and request.finer:
            table = _resampled(table, request.finer.data["time"], self.edges)
        missing = (
            asked[len(table) :] if asked is not None else [self.spec.stop] * (bool(failures) and not request.finer)
        )
        table = np.concatenate([table, np.column_stack([missing, np.full((len(missing), table.shape[1] - 1), np.nan)])])
        states, samples = keeper.finish(len(missing))
        by_part = part_data(solver, *np.split(table[:, 2:], 2, axis=1))
        data = _datasets(solver, table)
        return Solution(solver, data, states, samples, failures, steps=steps, parts=by_part, profiles=keeper.profiles)

    def differences(self, fine: Solution, coarse: Solution) -> tuple[float, float]:
        """The largest difference, relative to each waveform's peak or, on an edge, to the time since its corner."""
        time = fine.data["time"]
        since = time - self.edges[np.maximum(np.searchsorted(self.edges, time) - 1, 0)]
        worst = 0.0
        steps = np.diff(time, prepend=-1.0)
        rounding = (
            ROUNDING * fine.solver.device.area * fine.solver.integral(rows.CHARGE, rows.CHARGE + rows.HOLES) / steps
        )
        for prefix, least in (("i_", rounding), ("v_", comparison.JUNCTION_VOLTS)):
            values = comparison.stacked(fine.data, prefix)
            peaks = np.fmax.reduce(abs(values), axis=1, keepdims=True)
            if fine.steps:  # the times asked for may all fall where nothing moves
                peaks = np.fmax(peaks, QUIET_SHARE * np.fmax.reduce(abs(comparison.stacked(fine.steps, prefix)), None))
            slopes = abs(np.diff(values, prepend=values[:, :1])) / steps
            size = np.maximum(np.maximum(peaks, NOISE_SHARE * peaks.max()), least)
            others = comparison.stacked(coarse.data, prefix)
            with np.errstate(invalid="ignore", divide="ignore"):
                shares = abs(values - others) / (size + slopes * since / 2)
                if not fine.steps:
                    shifted = comparison.distances_in_time(time, since / 2, values / size, others / size)
                    shares = np.fmin(shares, shifted)
            worst = max(worst, comparison.largest(shares))
        return worst, 0.0

    def _run(self, solver: Solver, step_error: float, asked: Array | None, state_every: int) -> Iterator[Any]:
        bias.reach(solver, loads_of(solver.device, self.spec.bias))
        for contact, name in enumerate(solver.network.terminals):
            solver.attach(contact, self.spec.drive(name).inductance, self.spec.drive(name).capacitance)
        stepper = Stepper(solver, step_error, self.longest_step, state_every)
        yield stepper.start()
        for start, end in pairwise(self.edges):
            inside = np.zeros(0) if asked is None else asked[(asked > start) & (asked < end)]
            yield from stepper.advance(self._waves(solver, start, end), start, np.append(inside, end))

    def _waves(self, solver: Solver, start: float, end: float) -> Waves:
        """The waveforms of all the drives between two corners."""
        sources = []  # the waveform, its unit, and the level without one
        for k, (terminal, load) in enumerate(zip(solver.device.terminals, solver.loads, strict=True)):
            drive = self.spec.drive(terminal.name)
            unit = per_source_unit(solver.device, drive) * solver.per_unit(load)
            sources.append((drive.waveform, unit, solver.table[rows.TARGET, k]))
        if light := self.spec.light:
            sources.append((light.waveform, 1.0, light.steady_flux))
        waves = Waves(*np.zeros((len(Waves._fields), len(sources))))
        for k, (wave, unit, level) in enumerate(sources):
            if isinstance(wave, Sine) and start >= wave.delay:
                since, waves.omega[k] = start - wave.delay, 2 * math.pi * wave.frequency
                waves.level[k], waves.damping[k] = wave.offset * unit, wave.damping
                waves.amplitude[k] = wave.amplitude * unit * math.exp(-wave.damping * since)
                waves.phase[k] = waves.omega[k] * since + math.radians(wave.phase)
            elif wave:
                waves.level[k], waves.slope[k] = wave(start) * unit, (wave(end) - wave(start)) * unit / (end - start)
            else:
                waves.level[k] = level
        return waves


def _datasets(solver: Solver, table: Array) -> dict[str, Array]:
    """The datasets, from rows of (time, rise in temperature, the ports' voltages..., their currents...)."""
    terminals = terminal_data(solver.device, *np.split(table[:, 2:], 2, axis=1))
    return {"time": table[:, 0], **terminals, **temperature_data(solver, table[:, 1])}


def _resampled(table: Array, times: Array, edges: Array) -> Array:
    """Rows of (time, values...) at other times, by cubics that cross no corner. NaN past the table's end."""
    result = np.full((len(times), table.shape[1]), np.nan)
    result[:, 0] = times
    for start, end in pairwise([-1.0, *edges]):
        known = table[(table[:, 0] > start) & (table[:, 0] <= end)]
        if not len(known):
            break
        wanted, count = np.flatnonzero((times > start) & (times <= known[-1, 0])), min(len(known), 4)
        first = np.clip(np.searchsorted(known[:, 0], times[wanted]) - 2, 0, len(known) - count)
        stencil = known[first[:, None] + np.arange(count)]
        result[wanted, 1:] = 0.0
        for k in range(count):
            others = np.delete(stencil[:, :, 0], k, axis=1)
            weight = np.prod((times[wanted, None] - others) / (stencil[:, k, :1] - others), axis=1)
            result[wanted, 1:] += weight[:, None] * stencil[:, k, 1:]
    return result
