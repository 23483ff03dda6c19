"""Time integration: the two-step backward differentiation formula in charge form, with error-controlled steps.

It is L-stable and of second order. After a corner of a waveform it starts again with two short backward-Euler steps.
"""

import math
from typing import NamedTuple

from tcad.kernels.elementary import maximum
from tcad.kernels.entries import entry
from tcad.kernels.jit import Matrix, Vector, kernel
from tcad.kernels.lanes import WIDTH, Lanes, load, store, total, zero
from tcad.solver import rows
from tcad.solver.paths.newton import newton
from tcad.solver.paths.predictor import newton_weights, predict, remember, trusted_order
from tcad.solver.paths.storage import Record, record, store_charges
from tcad.solver.system import KNOWN_POINTS, System, Workspace

METHOD_ORDER = 2
NEWTON_TOLERANCE = 1e-4  # kT; tighter than in the steady state, since what remains is divided by the time step
CURRENT_WEIGHT = 0.3  # a current's error does not add up from step to step, as a charge's does
MOST_GROWTH = 2.0  # the formula is zero-stable up to 1 + sqrt(2)
TAIL_SHARE, BYSTANDER_SHARE = 0.03, 1e-4  # a current is resolved down to these shares of its own peak, and of any
ROUNDING, LOG_DENSITY_SIZE = 1e-15, 50.0  # a charge is the exponential of a sum of such terms, each a little off

# The entries of `Clock.progress`.
STRIDE, CHARGE_SWING, STUCK, PROGRESS_COUNT = range(4)


class Waves(NamedTuple):
    """Each contact's target, s after a corner: level + slope s + amplitude exp(-damping s) sin(omega s + phase)."""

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
    taken = next_stop = 0
    while taken < len(times) and next_stop < len(stops):
        remaining = stops[next_stop] - abscissae[0]
        steps = math.ceil(remaining / min(progress[STRIDE], clock.most_stride) - 1e-6)
        time = stops[next_stop] if steps <= 1 else abscissae[0] + remaining / steps
        stride, known = time - abscissae[0], system.counters[KNOWN_POINTS]
        _aim(system.table, waves, time)
        rate = _set_reference(system, time)
        predict(system, time, trusted_order(system, time))
        error = _step_error(system, clock, time, rate) if newton(system, work, rate, NEWTON_TOLERANCE) else 1e3
        exponent = 1 / (METHOD_ORDER + 1) if known > 2 else 1 / 2
        progress[STRIDE] = stride * max(0.2, min(MOST_GROWTH, 0.85 * (error + 1e-30) ** -exponent))
        if error <= 1.0:
            _accept(system, time)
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
def _aim(t: Matrix, waves: Waves, time: float) -> None:
    for k in range(len(waves.level)):
        swing = (
            waves.amplitude[k] * math.exp(-waves.damping[k] * time) * math.sin(waves.omega[k] * time + waves.phase[k])
        )
        t[rows.TARGET, k] = waves.level[k] + waves.slope[k] * time + swing


@kernel
def _set_reference(system: System, time: float) -> float:
    """Writes dQ/dt as rate (Q - reference), in a form that is exactly zero while nothing moves. Returns the rate."""
    t, abscissae = system.table, system.abscissae
    stride, rate, lead = time - abscissae[0], 1 / (time - abscissae[0]), 0.0
    if system.counters[KNOWN_POINTS] > 2:
        span = time - abscissae[1]
        rate += 1 / span
        lead = stride / (span * (abscissae[0] - abscissae[1]) * rate)
    for kind in range(rows.CHARGE_KINDS):
        for i in range(0, system.nodes, WIDTH):
            last = load(t, rows.past_charge(rows.LAST, kind), i)
            reference = last + lead * (last - load(t, rows.past_charge(rows.BEFORE_LAST, kind), i))
            # A trace of carriers that dies away within one step would be extrapolated below zero.
            store(t, rows.REFERENCE + kind, i, maximum(reference, 0.0) if kind < rows.DISPLACEMENT else reference)
    return rate


@kernel
def _step_error(system: System, clock: Clock, time: float, rate: float) -> float:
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
            now, last, before, older = _history(t, carrier, i)
            miss += abs(now - last - by_last * (last - before) - by_older * (before - older))
            swing += abs(now - load(t, rows.INITIAL_CHARGES + carrier, i))
            rounding += now * (LOG_DENSITY_SIZE + abs(load(t, rows.POTENTIAL, i)))
    noise = ROUNDING * total(rounding) / clock.tolerance
    scale = max(total(swing), clock.progress[CHARGE_SWING])
    error = total(miss) / (scale + noise)
    if known > 3:  # a current may jump at the corner itself
        error = max(error, _current_miss(system, first, second, rate * noise))
    error *= fraction / clock.tolerance
    if error <= 1.0:
        clock.progress[CHARGE_SWING] = scale
    return error


@kernel
def _history(t: Matrix, kind: int, i: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    return (
        load(t, rows.past_charge(rows.NOW, kind), i),
        load(t, rows.past_charge(rows.LAST, kind), i),
        load(t, rows.past_charge(rows.BEFORE_LAST, kind), i),
        load(t, rows.past_charge(rows.OLDEST, kind), i),
    )


@kernel
def _current_miss(system: System, first: float, second: float, noise: float) -> float:
    t = system.table
    greatest = worst = 0.0
    for k in range(len(system.contact_nodes)):
        greatest = max(greatest, t[rows.PEAK_CURRENT, k])
    for k in range(len(system.contact_nodes)):
        expected = t[rows.difference(0, rows.CURRENT), k] + first * t[rows.difference(1, rows.CURRENT), k]
        expected += second * t[rows.difference(2, rows.CURRENT), k]
        scale = abs(t[rows.CURRENT, k]) + TAIL_SHARE * t[rows.PEAK_CURRENT, k] + BYSTANDER_SHARE * greatest + noise
        worst = max(worst, abs(t[rows.CURRENT, k] - expected) / scale)
    return CURRENT_WEIGHT * worst


@kernel
def _accept(system: System, time: float) -> None:
    t = system.table
    remember(system, time)
    for age in range(rows.OLDEST, rows.NOW, -1):
        for kind in range(rows.CHARGE_KINDS):
            for i in range(0, system.nodes, WIDTH):
                store(t, rows.past_charge(age, kind), i, load(t, rows.past_charge(age - 1, kind), i))
    for k in range(len(system.contact_nodes)):
        t[rows.PEAK_CURRENT, k] = max(t[rows.PEAK_CURRENT, k], abs(t[rows.CURRENT, k]))
