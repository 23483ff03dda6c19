"""How many columns an emitter stripe needs."""

import math

import numpy as np

from tcad.analyses.solution import Solution
from tcad.device.layout.stripe import Stripe
from tcad.limits import MAX_STRIPE_COLUMNS
from tcad.solver import rows

PILOT = Stripe(3)
LEAST_COLUMNS = 4  # with one less, as on the coarse grid, the base resistance is still exact at low current
COLUMNS_A_CROWDING, STRETCH_A_CROWDING = 2.0, 1.4  # for each e-fold of the peak current density over the mean
MOST_STRETCH = 4.5
# The error falls exponentially with the count, or as this power of it once base push-out starts inside the stripe.
ORDER = 3.0


def given_stripe(count: int) -> Stripe:
    """The stripe for a number of columns that the deck gives. More columns are taken to mean stronger crowding."""
    return Stripe(count, min(max(count - 3, 0) / 2, 2.5))


def stripe_for(pilot: Solution, fineness: float) -> Stripe:
    """A first stripe, from how crowded the base current is. `fineness` is the usual tolerance over the one wanted."""
    solver, network = pilot.solver, pilot.solver.network
    columns, base = network.columns_of(None), network.terminals.index("base")
    ports = [solver.ports_of(column).start + base for column in columns]
    shares = np.array([network.columns[column].area for column in columns]) / network.area
    density = abs(pilot.samples[:, rows.CURRENT][:, ports]) + 1e-300
    crowding = math.log((density.max(axis=1) / (density @ shares)).max(initial=1.0))
    guess = Stripe(
        LEAST_COLUMNS + round(COLUMNS_A_CROWDING * crowding), min(STRETCH_A_CROWDING * crowding, MOST_STRETCH)
    )
    return finer(guess, max(fineness, 1.0))


def finer(stripe: Stripe, excess: float) -> Stripe:
    """The stripe with enough columns to divide their error by `excess`."""
    return stripe._replace(columns=min(math.ceil(stripe.columns * excess ** (1 / ORDER)), MAX_STRIPE_COLUMNS))


def coarser(stripe: Stripe) -> Stripe:
    return stripe._replace(columns=stripe.columns - max(stripe.columns // 4, 1))
