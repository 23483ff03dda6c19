"""Newton's method on the device and its contact equations."""

import math

from tcad.kernels.elementary import log, maximum, minimum
from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, Lanes, any_lane, largest, load, store, where, zero
from tcad.solver import rows
from tcad.solver.equations.assembly import assemble
from tcad.solver.linear.border import (
    build_border_matrix,
    choose_probes,
    list_live_unknowns,
    load_unit,
    respond,
    solve_dense,
)
from tcad.solver.system import FAILED_SOLVES, ITERATIONS, WORST_NODE, WORST_UNKNOWN, System, Workspace, sign_of

TOLERANCE = 1e-3  # kT, on the last step; convergence is quadratic, so under 1e-6 remains
MOST_ITERATIONS, MOST_SETBACKS = 25, 4
DIVERGED = 1e100
DEEPEST_CUT = 0.01  # what a density keeps when the linear step would take all of it
WILD_FALL, TAMED_FALL = 60.0, 15.0  # in the logarithm
LINEAR = 1e-7  # a step this small is taken as it is, so that a flat Fermi level stays exactly flat


@kernel
def newton(system: System, work: Workspace, rate: float, tolerance: float) -> int:
    """Solves from the present state. Returns the iterations taken, or 0 if it failed and the state is spoilt."""
    previous, setbacks, cycling, step = DIVERGED, 0, False, work.responses[0]
    for iteration in range(1, MOST_ITERATIONS + 1):
        system.counters[ITERATIONS] += 1
        assemble(system, rate)
        if iteration == 1:
            choose_probes(system)
        if not find_step(system, work, rate):
            break
        # Avalanche takes each current's direction from the iterate before, which at first is only a prediction.
        unsure = iteration == 1 and system.models.avalanche and _currents_turned(system.table, system.nodes, step)
        size = take_step(system.table, system.nodes, step, 0.5 if cycling else 1.0)
        if size < tolerance and not (unsure or cycling):
            return iteration
        if size > previous:
            setbacks += 1
        if not size < DIVERGED or setbacks > MOST_SETBACKS:
            break
        # Newton can hop to and fro across a bend in the saturation law. Half a step lands in between.
        cycling = not cycling and iteration > 2 and 0.7 * previous < size < 3.0
        previous = size
    system.counters[FAILED_SOLVES] += 1
    _note_worst(system, step)
    return 0


@kernel
def find_step(system: System, work: Workspace, rate: float) -> bool:
    """Leaves the nodes' step and the new currents in `work.responses[0]`, and moves the contacts. False if singular."""
    t, contacts = system.table, len(system.contact_nodes)
    count = list_live_unknowns(system, False)
    for slot in range(count + 1):
        load_unit(system, work, system.live[slot - 1] if slot else -1)
        if slot == 0:
            for contact in range(contacts):
                if t[rows.BY_CURRENT, contact] == 0.0:
                    work.border[contact] = t[rows.TARGET, contact] - t[rows.VOLTAGE, contact]
        respond(system, work, rate, slot == 0, slot, slot == 0)

    build_border_matrix(system, work, count)
    for row in range(count):
        unknown = system.live[row]
        reading = work.readings[0, unknown]
        if unknown < contacts:
            drive = t[rows.BY_VOLTAGE, unknown] * t[rows.VOLTAGE, unknown] + t[rows.BY_CURRENT, unknown] * reading
            reading = t[rows.TARGET, unknown] - drive
        work.dense[row, count] = reading
    solve_dense(work.dense, count)

    for contact in range(contacts):
        t[rows.CURRENT, contact] = work.readings[0, contact]
        if t[rows.BY_CURRENT, contact] == 0.0:
            t[rows.VOLTAGE, contact] = t[rows.TARGET, contact]
    for slot in range(count):
        amount, step, response = work.dense[slot, count], work.responses[0], work.responses[1 + slot]
        if not math.isfinite(amount):
            return False
        if system.live[slot] < contacts:
            t[rows.VOLTAGE, system.live[slot]] += amount
        for contact in range(contacts):
            t[rows.CURRENT, contact] += amount * work.readings[1 + slot, contact]
        for row in range(len(step)):
            for i in range(0, system.nodes, WIDTH):
                store(step, row, i, load(step, row, i) + amount * load(response, row, i))
    return True


@kernel
def take_step(t: Matrix, nodes: int, step: Matrix, share: float) -> float:
    """Moves the potential by its step, and the densities by `share` of theirs.

    Returns the step's size in kT, which is huge if it is no number.
    """
    size = poison = zero()
    for i in range(0, nodes, WIDTH):
        potential, potential_step = load(t, rows.POTENTIAL, i), load(step, 0, i)
        store(t, rows.POTENTIAL, i, potential + potential_step)
        size = maximum(size, abs(potential_step) / (1.0 + 0.01 * abs(potential)))
        for carrier in range(2):
            sign, fermi_step, gain = sign_of(carrier), load(step, 1 + carrier, i), load(t, rows.GAIN + carrier, i)
            z = sign * (potential_step - fermi_step) * gain * load(t, rows.SEMICONDUCTOR, i)
            z = where(z * load(t, rows.PINNED + carrier, i) < 0.0, 0.0, z)  # a depleted contact empties without limit
            taken = _density_step(z)
            size, poison = maximum(size, abs(taken)), poison + 0.0 * z
            taken, per_gain = share * taken, sign / gain
            fermi_step = where(abs(z) > 1.0, potential_step - taken * per_gain, fermi_step + (z - taken) * per_gain)
            store(t, rows.FERMI + carrier, i, load(t, rows.FERMI + carrier, i) + fermi_step)
            store(t, rows.FLUX + carrier, i, load(step, 3 + carrier, i))
    return 2 * DIVERGED if any_lane(poison != 0.0) else largest(size)


@kernel
def _density_step(z: Lanes) -> Lanes:
    """How far a log density moves when the linear step in it is z.

    The continuity equations are nearly linear in the densities, so the step is ln(1 + z). Where that has no value,
    err downward: a density that is too low recovers in one iteration, and one that is too high takes many.
    """
    linear_in_density = log(maximum(1.0 + z, DEEPEST_CUT))
    falling = minimum(where(z < -WILD_FALL, -TAMED_FALL, z), linear_in_density)
    return where(abs(z) < LINEAR, z, where(z > 0.0, linear_in_density, falling))


@kernel
def _currents_turned(t: Matrix, nodes: int, step: Matrix) -> bool:
    for i in range(0, nodes, WIDTH):
        field = (load(t, rows.POTENTIAL, i) - load(t, rows.POTENTIAL, i + 1)) * load(t, rows.FIELD_SCALE, i)
        for carrier in range(2):
            before, after = load(t, rows.FLUX + carrier, i) * field, load(step, 3 + carrier, i) * field
            turned = where(before > 0.0, 1.0, 0.0) - where(after > 0.0, 1.0, 0.0)
            if any_lane((abs(turned) > 0.0) & (abs(field) > load(t, rows.IONIZATION_ONSET, i))):
                return True
    return False


@kernel
def _note_worst(system: System, step: Matrix) -> None:
    """Records which equation was furthest from rest, and where, for the message that a failure ends in."""
    worst = -1.0
    for i in range(system.nodes):
        for unknown in range(3):
            size = abs(step[unknown, i] - (step[0, i] if unknown else 0.0))
            if size > worst:
                worst, system.counters[WORST_UNKNOWN], system.counters[WORST_NODE] = size, unknown, i
