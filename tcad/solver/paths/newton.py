"""Newton's method on the columns and their circuit."""

import math

from tcad.kernels.elementary import log, maximum, minimum
from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, Lanes, any_lane, largest, load, store, total, where, zero
from tcad.solver import rows
from tcad.solver.equations.assembly import assemble
from tcad.solver.equations.felt_field import strongest_field
from tcad.solver.heat.balance import PORTS_BEFORE, balance_heat, keep_ports, restate_levels, start_again_warmer
from tcad.solver.heat.temperature import follow_temperature
from tcad.solver.linear.border import NOT_IN_PLAY, choose_probes, list_live_unknowns, solve_columns, source_of
from tcad.solver.linear.circuit import capacitor_current, contact_current, solve_dense, stamp_columns, stamp_drives
from tcad.solver.paths.predictor import SCARCE_IMPORTANCE, importance
from tcad.solver.system import (
    FAILED_SOLVES,
    ITERATIONS,
    RESPONSE_FLUX,
    RESPONSE_ROWS,
    WORST_NODE,
    WORST_UNKNOWN,
    System,
    Workspace,
    sign_of,
)

TOLERANCE = 1e-3  # kT, on the last step; convergence is quadratic, so under 1e-6 remains
MOST_ITERATIONS, MOST_SETBACKS = 25, 4
DIVERGED = 1e100
RECOMBINATION_WEIGHT = 5.0  # a tolerance of 5e-3 then leaves about 1e-6 of the current
SCARCE_TOLERANCE = 0.1  # kT; a lenient solve never asks for a smaller last step in a scarce carrier
DEEPEST_CUT = 0.01  # the share that a density keeps when the linear step would take all of it
EXCESSIVE_FALL, LIMITED_FALL = 60.0, 15.0  # a log density that would fall by over the first falls by the second
SMALL = 1e-3  # below this, four terms of the series of ln(1 + z) are exact
LINEAR = 1e-7  # a step this small is taken as it is, so that a flat Fermi level stays exactly flat


@kernel
def newton(system: System, work: Workspace, rate: float, tolerance: float, lenient: bool) -> int:
    """Solves from the present state. Returns the iterations taken, or 0 if it failed and the state is spoilt.

    If `lenient`, the tolerance is only on what the currents depend on. The last iterations would otherwise go into
    the scarce carriers of depletion layers.
    """
    previous, setbacks, cycling, step = DIVERGED, 0, False, work.responses[0]
    heating, if_scarce = system.models.heating, min(SCARCE_IMPORTANCE, tolerance / SCARCE_TOLERANCE)
    follow_temperature(system)
    for iteration in range(1, MOST_ITERATIONS + 1):
        system.counters[ITERATIONS] += 1
        terminal_step = _linearised_step(system, work, rate, iteration == 1, heating)
        if not terminal_step < DIVERGED:
            break
        # Avalanche takes each current's direction from the iterate before, which at first is only a prediction.
        unsure = iteration == 1 and system.models.avalanche and _currents_turned(system.table, system.nodes, step)
        share = 0.5 if cycling else 1.0
        size, weighted = take_step(system.table, system.nodes, step, share, if_scarce, _least_current(system))
        if heating:
            restate_levels(system)
        # The voltage of a contact in a depleted region can diverge while the nodes do not move.
        if max(weighted if lenient else size, terminal_step) < tolerance and not (unsure or cycling):
            if not (heating and rate):
                return iteration
            # The slope by temperature is a difference, whose error in the majority charges a short time step would
            # make a current. A last step at the temperature found takes it out.
            heating, previous = 0, DIVERGED
            continue
        if size > previous or size < tolerance < terminal_step:
            setbacks += 1
        if not size < DIVERGED or setbacks > MOST_SETBACKS:
            break
        # Newton's method can cycle across a bend in the saturation law. Half a step breaks the cycle.
        cycling = not cycling and iteration > 2 and 0.7 * previous < size < 3.0
        previous = size
    system.counters[FAILED_SOLVES] += 1
    _note_worst(system, step)
    return 0


@kernel
def _linearised_step(system: System, work: Workspace, rate: float, first: bool, heating: int) -> float:
    """Assembles, then calls `find_step`. With self-heating it does so twice, and moves the temperature too."""
    size = power = 0.0
    if heating:
        keep_ports(system, PORTS_BEFORE)
    for warmer in range(1 + heating):
        if warmer:
            power = start_again_warmer(system, work.responses[0], rate)
        assemble(system, rate)
        if first and not warmer:
            choose_probes(system)
        found = find_step(system, work, rate)
        if not found < DIVERGED:
            return found
        if not warmer:
            size = found
    return max(balance_heat(system, work.responses[0], rate, power), size) if heating else size


@kernel
def find_step(system: System, work: Workspace, rate: float) -> float:
    """Leaves the nodes' step and the new currents in `work.responses[0]`, and moves the ports.

    Returns the size of the terminals' step, which is NaN if the matrix is singular.
    """
    count = list_live_unknowns(system, False)
    solve_columns(system, work, rate, True)
    stamp_columns(system, work, count)
    stamp_drives(system, work, count, rate)
    solve_dense(work.dense, count, count + 1)
    step, columns = work.responses[0], system.columns
    for column in range(len(columns.first_node)):
        first = system.first_live[column]
        for place in range(first, system.first_live[column + 1]):
            amount, response = work.dense[place, count], work.responses[1 + place - first]
            if not math.isfinite(amount):
                return math.nan
            for row in range(RESPONSE_ROWS):
                for i in range(columns.first_node[column], columns.end_node[column], WIDTH):
                    store(step, row, i, load(step, row, i) + amount * load(response, row, i))
    return _move_ports(system, work, count, rate)


@kernel
def _move_ports(system: System, work: Workspace, count: int, rate: float) -> float:
    t, size = system.table, 0.0
    for terminal in range(system.terminals):
        if system.place[terminal] != NOT_IN_PLAY:
            step = work.dense[system.place[terminal], count]
            size = max(size, abs(step) / (1.0 + 0.01 * abs(t[rows.VOLTAGE, terminal])))
            t[rows.VOLTAGE, terminal] += step
        elif source_of(system, terminal) == terminal:
            t[rows.VOLTAGE, terminal] = t[rows.TARGET, terminal]
        t[rows.CURRENT, terminal], t[rows.SOURCE_CURRENT, terminal] = 0.0, capacitor_current(system, terminal, rate)
    for port in range(len(system.contact_nodes)):
        if system.wiring.behind_resistor[port]:
            t[rows.VOLTAGE, port] += work.dense[system.place[port], count]
        else:
            t[rows.VOLTAGE, port] = t[rows.VOLTAGE, source_of(system, port)]
        if port >= system.terminals:
            t[rows.CURRENT, port] = contact_current(system, work, port, count)
            share = t[rows.CONTACT_AREA, port] * t[rows.CURRENT, port]
            t[rows.CURRENT, system.wiring.terminal_of[port]] += share
            t[rows.SOURCE_CURRENT, source_of(system, port)] += share
    return size


@kernel
def take_step(
    t: Matrix, nodes: int, step: Matrix, share: float, if_scarce: float, least_current: float
) -> tuple[float, float]:
    """Moves the potential by its step, and the densities by `share` of theirs.

    Returns the step's size in kT, which is huge for NaN, and its size weighted by the effect on the currents. In the
    second, a scarce carrier counts by `if_scarce`, or as far as recombination, which is not linear in it, makes up
    `least_current`.
    """
    size = weighted = nonlinearity = not_finite = zero()
    for i in range(0, nodes, WIDTH):
        potential, potential_step = load(t, rows.POTENTIAL, i), load(step, rows.PSI, i)
        store(t, rows.POTENTIAL, i, potential + potential_step)
        weighted = maximum(weighted, abs(potential_step) / (1.0 + 0.01 * abs(potential)))
        for carrier in range(2):
            sign, fermi_step, gain = (
                sign_of(carrier),
                load(step, rows.phi_of(carrier), i),
                load(t, rows.GAIN + carrier, i),
            )
            z = sign * (potential_step - fermi_step) * gain * load(t, rows.SEMICONDUCTOR, i)
            z = where(z * load(t, rows.PINNED + carrier, i) < 0.0, 0.0, z)  # a depleted contact empties without limit
            taken = _density_step(z)
            size, not_finite = maximum(size, abs(taken)), not_finite + 0.0 * z
            weighted = maximum(weighted, abs(taken) * importance(t, carrier, i, if_scarce))
            slope = abs(load(t, rows.RECOMBINATION_SLOPE + rows.PSI, i)) * load(t, rows.AREA_SHARE, i)
            nonlinearity += slope * taken * taken
            taken, per_gain = share * taken, sign / gain
            fermi_step = where(abs(z) > 1.0, potential_step - taken * per_gain, fermi_step + (z - taken) * per_gain)
            store(t, rows.FERMI + carrier, i, load(t, rows.FERMI + carrier, i) + fermi_step)
            store(t, rows.FLUX + carrier, i, load(step, RESPONSE_FLUX + carrier, i))
    if any_lane(not_finite != 0.0):
        return 2 * DIVERGED, 2 * DIVERGED
    whole, recombining = largest(maximum(size, weighted)), RECOMBINATION_WEIGHT * total(nonlinearity) / least_current
    return whole, max(largest(weighted), min(math.sqrt(recombining), whole))


@kernel
def _least_current(system: System) -> float:
    """The smallest current of a voltage-driven terminal. The others show their error in their voltage's step."""
    t, least = system.table, DIVERGED
    for terminal in range(system.terminals):
        if t[rows.BY_VOLTAGE, terminal]:
            least = min(least, abs(t[rows.CURRENT, terminal]))
    return least + 1e-300


@kernel
def _density_step(z: Lanes) -> Lanes:
    """How far a log density moves when the linear step in it is z.

    The continuity equations are nearly linear in the densities, so the step is ln(1 + z). Where that has no value,
    err downward: a density that is too low recovers in one iteration, and one that is too high takes many.
    """
    if not any_lane(abs(z) > SMALL):
        return where(abs(z) < LINEAR, z, z - z * z * (1 / 2 - z * (1 / 3 - z * 0.25)))
    linear_in_density = log(maximum(1.0 + z, DEEPEST_CUT))
    falling = minimum(where(z < -EXCESSIVE_FALL, -LIMITED_FALL, z), linear_in_density)
    return where(abs(z) < LINEAR, z, where(z > 0.0, linear_in_density, falling))


@kernel
def _currents_turned(t: Matrix, nodes: int, step: Matrix) -> bool:
    for i in range(0, nodes, WIDTH):
        strong = strongest_field(t, i) > load(t, rows.IONIZATION_ONSET, i)
        for carrier in range(2):
            before, after = load(t, rows.FLUX + carrier, i), load(step, RESPONSE_FLUX + carrier, i)
            turned = where(before > 0.0, 1.0, 0.0) - where(after > 0.0, 1.0, 0.0)
            if any_lane((abs(turned) > 0.0) & strong):
                return True
    return False


@kernel
def _note_worst(system: System, step: Matrix) -> None:
    """Records which equation had the largest step, and where, for the message about a failure."""
    worst = -1.0
    for i in range(system.nodes):
        for unknown in range(3):
            size = abs(step[unknown, i] - (0.0 if unknown == rows.PSI else step[rows.PSI, i]))
            if size > worst:
                worst, system.counters[WORST_UNKNOWN], system.counters[WORST_NODE] = size, unknown, i
