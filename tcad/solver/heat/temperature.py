"""Refilling the table for a temperature."""

import math

from tcad.kernels.elementary import exp
from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, load, store, total
from tcad.solver import rows
from tcad.solver.equations.nodes import forget_mobility
from tcad.solver.system import System, TemperatureFit

MOST_COOLING = 0.01  # of the ambient temperature; only an iterate or a prediction lies below that
NUDGE = 1e-6  # of the ambient temperature: the step from which slopes are taken


@kernel
def within_range(system: System, rise: float) -> float:
    return min(max(rise, -MOST_COOLING * system.heat.ambient), system.heat.most_rise)


@kernel
def present_rise(system: System) -> float:
    return within_range(system, total(load(system.table, rows.RISE, 0)))


@kernel
def follow_temperature(system: System) -> None:
    """Refills the table for the temperature of the present state."""
    if system.models.heating:
        set_temperature(system, present_rise(system))


@kernel
def set_temperature(system: System, rise: float) -> None:
    heat = system.heat
    share = 2 * math.log1p(rise / heat.ambient) / math.log1p(heat.most_rise / heat.ambient)
    _evaluate(heat.table, share, system.table)
    _evaluate(heat.levels, share, system.interfaces.levels)
    forget_mobility(system.table, system.nodes)
    system.table[rows.VOLTAGE_SCALE, 0] = heat.ambient / (heat.ambient + rise)


@kernel
def _evaluate(fit: TemperatureFit, share: float, table: Matrix) -> None:
    """Evaluates the fitted rows into `table`. `share` is 0 at the ambient temperature, and 2 at the highest."""
    for index in range(len(fit.rows)):
        terms = fit.terms[index]
        for i in range(0, len(terms[0]), WIDTH):
            change = load(terms, 1, i)
            for order in range(2, len(terms)):
                change = change * (share - 1.0) + load(terms, order, i)
            if fit.logarithmic[index]:
                store(table, fit.rows[index], i, load(terms, 0, i) * exp(share * change))
            else:
                store(table, fit.rows[index], i, load(terms, 0, i) + share * change)
