"""How many columns an emitter stripe needs."""

import math

import numpy as np

from tcad.analyses.solution import Solution
from tcad.limits import MAX_STRIPE_COLUMNS
from tcad.solver import rows

PILOT_COLUMNS = 3
LEAST_COLUMNS = 4  # with one less, as on the coarse grid, the base resistance is still exact at low current
GAIN_A_COLUMN = 6.0  # each one more divides the error by about this
COLUMNS_A_CROWDING = 1.0  # for each e-fold of the peak current density over the mean


def columns_for(pilot: Solution, fineness: float) -> int:
    """A first guess, from how crowded the current is. `fineness` is the usual tolerance over the one wanted."""
    solver, network = pilot.solver, pilot.solver.network
    columns, emitter = network.columns_of(None), network.terminals.index("emitter")
    ports = [solver.ports_of(column).start + emitter for column in columns]
    shares = np.array([network.columns[column].area for column in columns]) / network.area
    density = abs(pilot.samples[:, rows.CURRENT][:, ports]) + 1e-300
    crowding = float((density.max(axis=1) / (density @ shares)).max(initial=1.0))
    return more_columns(LEAST_COLUMNS + int(COLUMNS_A_CROWDING * math.log(crowding) + 0.5), fineness)


def more_columns(count: int, excess: float) -> int:
    """Enough to divide their error by `excess`."""
    return min(count + max(math.ceil(math.log(excess, GAIN_A_COLUMN)), 0), MAX_STRIPE_COLUMNS)
