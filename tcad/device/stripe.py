"""Where the columns stand across an emitter stripe, and how the base's sheet joins them.

The base voltage obeys d/dy (G dV/dy) = J_B. It is taken as one polynomial through the columns, at Gauss-Radau points
drawn toward the edge, so the error falls exponentially with their number. Galerkin's method makes the result a passive
network, which no drive can make unstable.
"""

import functools
from typing import NamedTuple

import numpy as np

from tcad.results.model import Array

STRETCH_A_COLUMN = 0.45  # more columns are for stronger crowding, so they also stand closer to the edge
UNSTRETCHED_COLUMNS = 3  # these are exact for a uniform current


class StripeRule(NamedTuple):
    """Lengths are shares of the way from the edge, where the first column stands, to the middle."""

    positions: Array
    shares: Array  # of the area, and of the sheet's length
    incidence: Array  # [m, k]: the share of column k's base current that passes column m


@functools.cache
def stripe_rule(count: int) -> StripeRule:
    from numpy.polynomial import legendre

    points = np.sort(legendre.legroots([0] * (count - 1) + [1, 1]).real)
    points[0] = -1.0
    values = legendre.legvander(points, count - 1)
    weights = (1 - points) / (2 * (count * values[:, -1]) ** 2)
    slopes = 2 * legendre.legval(points, legendre.legder(np.linalg.inv(values))).T  # [m, k]: of k's Lagrange polynomial
    # The lateral current is the polynomial, of one degree less, that feeds each inner column its own.
    lower = values[:, :-1]
    incidence = np.zeros((count, count))
    incidence[:, 1:] = lower @ np.linalg.inv((slopes[:, 1:].T * weights) @ lower)

    stretch, along = STRETCH_A_COLUMN * max(count - UNSTRETCHED_COLUMNS, 0) + 1e-9, (points + 1) / 2
    lengths = weights * np.exp(stretch * along)
    lengths /= lengths.sum()
    return StripeRule(np.expm1(stretch * along) / np.expm1(stretch), lengths, incidence)
