"""Time integration: the two-step backward differentiation formula in charge form, with error-controlled steps.

It is L-stable and of second order. After a corner of a waveform it starts again with two short backward-Euler steps.
"""

import math
from typing import NamedTuple

from tcad.kernels.elementary import maximum
from tcad.kernels.entries import entry
from tcad.kernels.jit import Matrix, Vector, kernel
from tcad.kernels.lanes import WIDTH, Lanes, largest, load, store, total, zero
from tcad.solver import rows
from tcad.solver.equations.traps import accept_traps, set_trap_reference
from tcad.solver.paths.newton import newton
from tcad.solver.paths.predictor import newton_weights, predict, remember, trusted_order
from tcad.solver.paths.storage import Record, record, store_charges
from tcad.solver.system import KNOWN_POINTS, System, Workspace

METHOD_ORDER = 2
NEWTON_TOLERANCE = 5e-4  # kT; tighter than in the steady state, since what remains is divided by the time step
CURRENT_WEIGHT = 0.3  # a current's error does not add up from step to step, as a charge's does
LUMPED_WEIGHT = 5.0  # the errors of a circuit that rings add up over many periods
ADDED_CHARGE_WEIGHT = 30.0  # the charge that LEAST_KEPT adds at a front has one sign, so it accumulates
MOST_GROWTH = 2.0  # the formula is zero-stable up to 1 + sqrt(2)
# A trace of carriers that dies away within one step would be extrapolated below zero, or by more decades than Newton's
# method can follow. It keeps this share.
LEAST_KEPT = 1e-3
TAIL_SHARE, IDLE_SHARE = 0.03, 1e-4  # a current is resolved to these shares of its own and of the largest peak
LEAST_RISE = 0.1  # K; the error in a smaller rise is judged on this
ROUNDING, LOG_DENSITY_SIZE = 1e-15, 50.0  # a charge is the exponential of a sum of such terms, each a little off

# The entries of `Clock.progress`.
STRIDE, CHARGE_SWING, STUCK, PROGRESS_COUNT = range(4)


class Waves(NamedTuple):
    """Each terminal's target, s after a corner: level + slope s + amplitude exp(-damping s) sin(omega s + phase).

    In light, one more entry is for the flux of photons.
    """

    level: Vector
    slope: Vector
    amplitude: Vector
    damping: Vector
    omega: Vector
    phase: Vector


class Clock(NamedTuple):
    tolerance: float  # on the error of one step
    least_stride: float
    most_stride: float
    progress: Vector


@entry
def integrate(
    system: System, work: Workspace, waves: Waves, clock: Clock, stops: Vector, times: Vector, out: Record
) -> int:
    """Steps on until the last of `stops`, landing on each, or until `times` is full. Returns the steps taken.

    Every step is recorded. The `stops` are times since the corner.
    """
    abscissae, progress = system.abscissae, clock.progress
    if system.counters[KNOWN_POINTS] == 0:
        store_charges(system, rows.PAST_CHARGES)
        _accept(system, abscissae[0])
    taken, next_stop, most_growth = 0, 0, MOST_GROWTH
    while taken < len(times) and next_stop < len(stops):
        remaining = stops[next_stop] - abscissae[0]
        steps = math.ceil(remaining / min(progress[STRIDE], clock.most_stride) - 1e-6)
        time = stops[next_stop] if steps <= 1 else abscissae[0] + remaining / steps
        stride, known = time - abscissae[0], system.counters[KNOWN_POINTS]
        _aim(system, waves, time)
        rate, added = _set_reference(system, time)
        predict(system, time, trusted_order(system, time))
        solved = newton(system, work, rate, NEWTON_TOLERANCE, True)
        error = _step_error(system, clock, time, rate, added) if solved else 1e3
        exponent = 1 / (METHOD_ORDER + 1) if known > 2 else 1 / 2
        progress[STRIDE] = stride * max(0.2, min(most_growth, 0.85 * (error + 1e-30) ** -exponent))
        most_growth = MOST_GROWTH if error <= 1.0 else 1.0  # else the next step is often rejected too
        if error <= 1.0:
            _accept(system, time)
            accept_traps(system, rate)
            record(system, out, taken)
            times[taken] = time
            taken += 1
            if steps <= 1:
                next_stop += 1
        elif progress[STRIDE] < max(clock.least_stride, 1e-13 * time):
            predict(system, abscissae[0], 0)
            progress[STUCK] = 1.0
            break
    return taken


@kernel
def _aim(system: System, waves: Waves, time: float) -> None:
    t = system.table
    for k in range(len(waves.level)):
        swing = (
            waves.amplitude[k] * math.exp(-waves.damping[k] * time) * math.sin(waves.omega[k] * time + waves.phase[k])
        )
        t[rows.TARGET, k] = waves.level[k] + waves.slope[k] * time + swing
    if system.models.light:
        t[rows.LIGHT, 0] = max(t[rows.TARGET, system.terminals], 0.0)


@kernel
def _width(system: System, kind: int) -> int:
    return system.nodes if kind < rows.CAPACITOR_CHARGE else system.terminals


@kernel
def _set_reference(system: System, time: float) -> tuple[float, float]:
    """Writes dQ/dt as rate (Q - reference), in a form that is exactly zero while nothing moves.

    Returns the rate, and the charge that keeping every reference positive adds.
    """
    t, abscissae, added = system.table, system.abscissae, zero()
    stride, rate, lead = time - abscissae[0], 1 / (time - abscissae[0]), 0.0
    if system.counters[KNOWN_POINTS] > 2:
        span = time - abscissae[1]
        rate += 1 / span
        lead = stride / (span * (abscissae[0] - abscissae[1]) * rate)
    for kind in range(rows.CHARGE_KINDS):
        for i in range(0, _width(system, kind), WIDTH):
            last = load(t, rows.past_charge(rows.LAST, kind), i)
            reference = last + lead * (last - load(t, rows.past_charge(rows.BEFORE_LAST, kind), i))
            if kind < rows.DISPLACEMENT:
                kept = maximum(reference, LEAST_KEPT * last)
                added, reference = added + (kept - reference) * load(t, rows.AREA_SHARE, i), kept
            store(t, rows.REFERENCE + kind, i, reference)
    set_trap_reference(system, lead)
    return rate, total(added)


@kernel
def _step_error(system: System, clock: Clock, time: float, rate: float, added: float) -> float:
    """The local error in the charges and the terminal currents, as a share of what is allowed.

    It is a known fraction of the distance between the solution and its extrapolation from the points before.
    """
    t, abscissae, known = system.table, system.abscissae, system.counters[KNOWN_POINTS]
    store_charges(system, rows.PAST_CHARGES)
    if known == 1:
        return 0.0
    order = min(known - 1, METHOD_ORDER)
    fraction = 1 / (1 + rate * (time - abscissae[order]))
    first, second, _ = newton_weights(system, time, order)
    curving = second / (abscissae[0] - abscissae[2]) if order > 1 else 0.0
    by_last = (first + curving) / (abscissae[0] - abscissae[1])
    by_older = -curving / (abscissae[1] - abscissae[2]) if order > 1 else 0.0
    miss = swing = rounding = zero()
    for carrier in range(2):
        for i in range(0, system.nodes, WIDTH):
            now = load(t, rows.past_charge(rows.NOW, carrier), i)
            share = load(t, rows.AREA_SHARE, i)
            miss += share * _miss(t, carrier, i, by_last, by_older)
            swing += share * abs(now - load(t, rows.INITIAL_CHARGES + carrier, i))
            rounding += share * now * (LOG_DENSITY_SIZE + abs(load(t, rows.POTENTIAL, i)))
    noise = ROUNDING * total(rounding) / clock.tolerance
    scale = max(total(swing), clock.progress[CHARGE_SWING])
    error = max(total(miss) / (scale + noise), _lumped_miss(t, by_last, by_older, rate, noise, clock.tolerance))
    if known > 3:  # a current may jump at the corner itself
        error = max(error, _current_miss(system, first, second, rate * noise))
    error = max(fraction * error, ADDED_CHARGE_WEIGHT * added / (scale + noise)) / clock.tolerance
    if error <= 1.0:
        clock.progress[CHARGE_SWING] = scale
    return error


@kernel
def _miss(t: Matrix, kind: int, i: int, by_last: float, by_older: float) -> Lanes:
    """How far a charge is from its extrapolation."""
    now, last = load(t, rows.past_charge(rows.NOW, kind), i), load(t, rows.past_charge(rows.LAST, kind), i)
    before, oldest = (
        load(t, rows.past_charge(rows.BEFORE_LAST, kind), i),
        load(t, rows.past_charge(rows.OLDEST, kind), i),
    )
    return abs(now - last - by_last * (last - before) - by_older * (before - oldest))


@kernel
def _lumped_miss(t: Matrix, by_last: float, by_older: float, rate: float, noise: float, tolerance: float) -> float:
    """The error of the capacitors, coils and thermal stages, each over its peak. `noise` is the charge's rounding."""
    worst, charge = 0.0, load(t, rows.past_charge(rows.NOW, rows.CAPACITOR_CHARGE), 0)
    least_flux = 1 / rate + load(t, rows.COIL, 0) * rate * (
        noise + LOG_DENSITY_SIZE * ROUNDING / tolerance * abs(charge)
    )
    for kind in range(rows.CAPACITOR_CHARGE, rows.CHARGE_KINDS):
        least = load(t, rows.CAPACITOR, 0) if kind == rows.CAPACITOR_CHARGE else least_flux  # kT/q across it
        if kind == rows.HEAT:
            least = LEAST_RISE * load(t, rows.THERMAL_TIME, 0)
        scale = abs(load(t, rows.past_charge(rows.NOW, kind), 0)) + load(t, rows.PEAK_CHARGES + kind, 0) + least
        worst = max(worst, largest(_miss(t, kind, 0, by_last, by_older) / (scale + 1e-300)))
    return LUMPED_WEIGHT * worst


@kernel
def _current_miss(system: System, first: float, second: float, noise: float) -> float:
    t = system.table
    greatest = worst = 0.0
    for k in range(system.terminals):
        greatest = max(greatest, t[rows.PEAK_CURRENT, k])
    for k in range(system.terminals):
        expected = t[rows.difference(0, rows.CURRENT), k] + first * t[rows.difference(1, rows.CURRENT), k]
        expected += second * t[rows.difference(2, rows.CURRENT), k]
        scale = abs(t[rows.CURRENT, k]) + TAIL_SHARE * t[rows.PEAK_CURRENT, k] + IDLE_SHARE * greatest + noise
        worst = max(worst, abs(t[rows.CURRENT, k] - expected) / scale)
    return CURRENT_WEIGHT * worst


@kernel
def _accept(system: System, time: float) -> None:
    t = system.table
    remember(system, time)
    for age in range(rows.OLDEST, rows.NOW, -1):
        for kind in range(rows.CHARGE_KINDS):
            for i in range(0, _width(system, kind), WIDTH):
                store(t, rows.past_charge(age, kind), i, load(t, rows.past_charge(age - 1, kind), i))
    for k in range(system.terminals):
        t[rows.PEAK_CURRENT, k] = max(t[rows.PEAK_CURRENT, k], abs(t[rows.CURRENT, k]))
    for kind in range(rows.CAPACITOR_CHARGE, rows.CHARGE_KINDS):  # one vector holds all the terminals
        now = abs(load(t, rows.past_charge(rows.NOW, kind), 0))
        store(t, rows.PEAK_CHARGES + kind, 0, maximum(load(t, rows.PEAK_CHARGES + kind, 0), now))
