"""Where the columns stand across an emitter stripe, and how the base's sheet joins them.

The base voltage obeys d/dy (G dV/dy) = J_B. It is taken as one polynomial through the columns, at Gauss-Radau points
drawn toward the edge, so a few do what many even slices would. Galerkin's method makes the result a passive
network, which no drive can make unstable.
"""

import functools
from typing import NamedTuple

import numpy as np

from tcad.results.model import Array


class Stripe(NamedTuple):
    columns: int = 1
    stretch: float = 0.0  # the log of how much closer they stand at the edge than in the middle


class StripeRule(NamedTuple):
    """Lengths are shares of the way from the edge, where the first column stands, to the middle."""

    positions: Array
    shares: Array  # of the area, and of the sheet's length
    incidence: Array  # [m, k]: the share of column k's base current that passes column m


def stripe_rule(stripe: Stripe) -> StripeRule:
    along, weights, incidence = _radau(stripe.columns)
    stretch = stripe.stretch + 1e-9
    lengths = weights * np.exp(stretch * along)
    return StripeRule(np.expm1(stretch * along) / np.expm1(stretch), lengths / lengths.sum(), incidence)


@functools.cache
def _radau(count: int) -> tuple[Array, Array, Array]:
    """The points from 0 to 1, their weights, and the incidence."""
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
    return (points + 1) / 2, weights, incidence
