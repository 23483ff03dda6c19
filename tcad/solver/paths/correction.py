"""Improving a guess from a neighbouring problem by the corrections that the points before it have needed.

The two problems' solutions differ smoothly along a curve, so that difference is extrapolated as a solution would be.
"""

from tcad.kernels.jit import kernel
from tcad.kernels.lanes import WIDTH, add_to, load, store
from tcad.solver import rows
from tcad.solver.paths.predictor import (
    add_to_differences,
    extrapolated_change,
    largest_difference,
    newton_weights,
    trusted_order,
    width_of,
)
from tcad.solver.system import KNOWN_POINTS, System


@kernel
def improve_guess(system: System, position: float) -> bool:
    """Saves the present state as the guess, and adds the expected correction. False if none can be expected."""
    t, abscissae, known = system.table, system.abscissae, system.counters[KNOWN_POINTS]
    for row in range(rows.SMOOTH_ROWS):
        for i in range(0, width_of(system, row), WIDTH):
            store(t, rows.CORRECTION + row, i, -load(t, row, i))
    span = position - abscissae[0]
    if known == 0 or span == 0 or (known > 1 and span * (abscissae[0] - abscissae[1]) < 0):
        system.counters[KNOWN_POINTS] = 0
        return False
    if abs(span) * largest_difference(t, system.nodes, 1) > largest_difference(t, system.nodes, 0):
        return False
    weights = newton_weights(system, position, trusted_order(system, position))
    for row in range(rows.SMOOTH_ROWS):
        if row != rows.CURRENT:  # a current changes by factors, and the extrapolation could reverse it
            for i in range(0, width_of(system, row), WIDTH):
                add_to(t, row, i, load(t, rows.difference(0, row), i) + extrapolated_change(t, row, i, weights))
    return True


@kernel
def remember_correction(system: System, position: float) -> None:
    """Call it once the guess that `improve_guess` saved has become a solution."""
    t = system.table
    for row in range(rows.SMOOTH_ROWS):
        for i in range(0, width_of(system, row), WIDTH):
            add_to(t, rows.CORRECTION + row, i, load(t, row, i))
    add_to_differences(system, rows.CORRECTION, position)
