"""Predicting the next solution along a path, in bias or in time, from the last few."""

from tcad.kernels.elementary import LN2, clip, exp, log, maximum, minimum
from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, Lanes, any_lane, largest, load, store, where, zero
from tcad.solver import rows
from tcad.solver.system import KNOWN_POINTS, System, sign_of

REACH = 8.0  # the most that a prediction changes the logarithm of a density or a current
MOST_CURVATURE = 3.0  # likewise, for the second-order term
SHRINKING = 0.7
SCARCE, SCARCE_IMPORTANCE = 0.01, 0.05  # a share of the dopants' charge, and the weight of carriers below it
DOPANT_SHARE = 0.5  # of their charge: a predicted density may grow by this much


@kernel
def importance(t: Matrix, carrier: int, i: int, if_scarce: float) -> Lanes:
    """A carrier's weight: 1, or less where its charge is negligible and its equation is nearly linear."""
    scarce = load(t, rows.CHARGE + carrier, i) < SCARCE * abs(load(t, rows.FIXED_CHARGE, i))
    return where(scarce, if_scarce, 1.0)


@kernel
def width_of(system: System, row: int) -> int:
    return system.nodes if row < rows.VOLTAGE else len(system.contact_nodes)


@kernel
def remember(system: System, position: float) -> None:
    """Adds the present solution, at `position` on the path, to what the next is predicted from."""
    t, abscissae = system.table, system.abscissae
    known = system.counters[KNOWN_POINTS]
    if system.models.saturation or system.models.avalanche:
        for carrier in range(2):
            for i in range(0, system.nodes, WIDTH):
                flux = load(t, rows.FLUX + carrier, i)
                ratio = flux / load(t, rows.LAST_FLUX + carrier, i)
                growth = log(where((ratio > 1e-100) & (ratio < 1e100), ratio, 1.0))
                store(t, rows.FLUX_GROWTH + carrier, i, growth * (1 / (position - abscissae[0])) if known else 0.0)
                store(t, rows.LAST_FLUX + carrier, i, flux)
    add_to_differences(system, 0, position)


@kernel
def add_to_differences(system: System, first_row: int, position: float) -> None:
    """Adds a value for each of the smooth rows, from `first_row` on, to the divided differences."""
    t, abscissae = system.table, system.abscissae
    known = system.counters[KNOWN_POINTS]
    for row in range(rows.SMOOTH_ROWS):
        for i in range(0, width_of(system, row), WIDTH):
            difference = load(t, first_row + row, i)
            for order in range(rows.ORDER + 1):
                place = rows.difference(order, row)
                older = load(t, place, i)
                store(t, place, i, difference)
                per_span = 1 / (position - abscissae[order]) if order < known else 0.0
                difference = (difference - older) * per_span
    for order in range(rows.ORDER, 0, -1):
        abscissae[order] = abscissae[order - 1]
    abscissae[0] = position
    system.counters[KNOWN_POINTS] = known + 1


@kernel
def extrapolated_change(t: Matrix, row: int, i: int, weights: tuple[float, float, float]) -> Lanes:
    first, second, third = rows.difference(1, row), rows.difference(2, row), rows.difference(3, row)
    return weights[0] * load(t, first, i) + weights[1] * load(t, second, i) + weights[2] * load(t, third, i)


@kernel
def newton_weights(system: System, position: float, order: int) -> tuple[float, float, float]:
    """What multiplies each divided difference in the polynomial of this order."""
    abscissae = system.abscissae
    first = position - abscissae[0] if order > 0 else 0.0
    second = first * (position - abscissae[1]) if order > 1 else 0.0
    return first, second, second * (position - abscissae[2]) if order > 2 else 0.0


@kernel
def trusted_order(system: System, position: float) -> int:
    """The highest order whose terms in the log densities are small and shrinking. Across a moving front, few are."""
    t, weights = system.table, newton_weights(system, position, rows.ORDER)
    first = abs(weights[0]) * largest_difference(t, system.nodes, 1)
    second = abs(weights[1]) * largest_difference(t, system.nodes, 2)
    third = abs(weights[2]) * largest_difference(t, system.nodes, 3)
    if second > min(MOST_CURVATURE, SHRINKING * first):
        return 1
    return 2 if third > SHRINKING * second else 3


@kernel
def _level_difference(t: Matrix, order: int, carrier: int, i: int) -> Lanes:
    """The divided difference of psi - phi."""
    return load(t, rows.difference(order, rows.POTENTIAL), i) - load(t, rows.difference(order, rows.FERMI + carrier), i)


@kernel
def largest_difference(t: Matrix, nodes: int, order: int) -> float:
    size = zero()
    for i in range(0, nodes, WIDTH):
        for carrier in range(2):
            level = _level_difference(t, order, carrier, i)
            size = maximum(
                size, abs(level) * load(t, rows.SEMICONDUCTOR, i) * importance(t, carrier, i, SCARCE_IMPORTANCE)
            )
    return largest(size)


@kernel
def predict(system: System, position: float, order: int) -> None:
    """Sets the state to a polynomial's value at `position`. Order 0 goes back to the last solution."""
    t, weights = system.table, newton_weights(system, position, order)
    bias_change = LN2
    for i in range(0, len(system.contact_nodes), WIDTH):
        bias_change = max(bias_change, largest(abs(extrapolated_change(t, rows.VOLTAGE, i, weights))))
        for row in range(rows.VOLTAGE, rows.SMOOTH_ROWS):
            store(t, row, i, load(t, rows.difference(0, row), i) + extrapolated_change(t, row, i, weights))
    for i in range(0, system.nodes, WIDTH):
        potential_change = extrapolated_change(t, rows.POTENTIAL, i, weights)
        store(t, rows.POTENTIAL, i, load(t, rows.difference(0, rows.POTENTIAL), i) + potential_change)
        for carrier in range(2):
            sign, row = sign_of(carrier), rows.FERMI + carrier
            change = extrapolated_change(t, row, i, weights)
            rise = sign * (potential_change - change)
            if any_lane(abs(rise) > min(bias_change, REACH)):
                allowed = clip(rise, -REACH, minimum(maximum(_room_to_rise(t, carrier, i), bias_change), REACH))
                change = where(allowed == rise, change, potential_change - sign * allowed)
            store(t, row, i, load(t, rows.difference(0, row), i) + change)
    if system.models.saturation or system.models.avalanche:
        for carrier in range(2):
            for i in range(0, system.nodes, WIDTH):
                growth = clip(weights[0] * load(t, rows.FLUX_GROWTH + carrier, i), -REACH, REACH)
                store(t, rows.FLUX + carrier, i, load(t, rows.LAST_FLUX + carrier, i) * exp(growth))


@kernel
def _room_to_rise(t: Matrix, carrier: int, i: int) -> Lanes:
    """How far a log density may rise: it may double, or grow until its charge counts beside the dopants'.

    A density that rises faster than the bias lies in a moving front. It levels off behind the front, and an overshoot
    there would cost many Newton iterations.
    """
    level = _level_difference(t, 0, carrier, i)
    charge = exp(sign_of(carrier) * level + load(t, rows.LOG_DENSITY + carrier, i)) * load(t, rows.VOLUME, i)
    return log(2.0 + DOPANT_SHARE * abs(load(t, rows.FIXED_CHARGE, i)) / (charge + 1e-200))
