"""Branch-free exp, log and Bernoulli functions, good to a few units in the last place."""

import math

import numpy as np

from tcad.kernels.jit import kernel, kernel_for
from tcad.kernels.lanes import Lanes, binary_exponent, nearest_integer, power_of_two, where

LN2 = math.log(2)
LN2_HIGH, LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10  # whole multiples of the first are exact
EXP_LIMIT = 708.0
ROOT_TWO = math.sqrt(2)


@kernel_for(np.maximum)
def maximum(x: Lanes, floor: Lanes) -> Lanes:
    return where(x < floor, floor, x)


@kernel_for(np.minimum)
def minimum(x: Lanes, ceiling: Lanes) -> Lanes:
    return where(x > ceiling, ceiling, x)


@kernel
def clip(x: Lanes, floor: Lanes, ceiling: Lanes) -> Lanes:
    return minimum(maximum(x, floor), ceiling)


@kernel
def soft_minimum(x: Lanes, ceiling: Lanes) -> tuple[Lanes, Lanes]:
    """The lesser, with the corner rounded where the two are within 1 of each other, and its slope by x."""
    closeness = maximum(1.0 - abs(x - ceiling), 0.0)
    return minimum(x, ceiling) - 0.25 * closeness * closeness, clip(0.5 + 0.5 * (ceiling - x), 0.0, 1.0)


@kernel_for(lambda x: (np.exp(clip(x, -EXP_LIMIT, EXP_LIMIT)), np.expm1(clip(x, -EXP_LIMIT, EXP_LIMIT))))
def exp_and_expm1(x: Lanes) -> tuple[Lanes, Lanes]:
    """exp(x) and expm1(x) from one Taylor polynomial. The argument is clipped to the range of normal results."""
    x = clip(x, -EXP_LIMIT, EXP_LIMIT)
    doublings = nearest_integer(x * (1 / LN2))
    r = x - doublings * LN2_HIGH - doublings * LN2_LOW
    r2 = r * r
    r4 = r2 * r2
    # Grouped in pairs, so that the multiplications overlap.
    low = 1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120))
    middle = 1 / 720 + r * (1 / 5040) + r2 * (1 / 40320 + r * (1 / 362880))
    high = 1 / 3628800 + r * (1 / 39916800) + r2 * (1 / 479001600 + r * (1 / 6227020800))
    series = r + r2 * (low + r4 * (middle + r4 * high))
    scale = power_of_two(doublings)
    return scale * series + scale, scale * series + (scale - 1.0)


@kernel_for(lambda x: np.exp(clip(x, -EXP_LIMIT, EXP_LIMIT)))
def exp(x: Lanes) -> Lanes:
    return exp_and_expm1(x)[0]


@kernel
def _split_logarithm(x: Lanes) -> tuple[Lanes, Lanes]:
    """The whole number k and the small s for which ln x = k ln 2 + 2 atanh(s)."""
    doublings = binary_exponent(x * ROOT_TWO)
    base = power_of_two(doublings)
    return doublings, (x - base) / (x + base)


@kernel_for(np.log)
def log(x: Lanes) -> Lanes:
    """ln x for positive, normal x, by the series of 2 atanh(s) about the nearest power of two."""
    doublings, s = _split_logarithm(x)
    s2 = s * s
    s4 = s2 * s2
    low = 2 / 3 + s2 * (2 / 5) + s4 * (2 / 7 + s2 * (2 / 9))
    high = 2 / 11 + s2 * (2 / 13) + s4 * (2 / 15 + s2 * (2 / 17) + s4 * (2 / 19))
    return doublings * LN2 + s * (2.0 + s2 * (low + s4 * s4 * high))


@kernel
def power(x: Lanes, exponent: Lanes) -> Lanes:
    return exp(exponent * log(x))


@kernel_for(np.exp)
def rough_exp(x: Lanes) -> Lanes:
    """exp(x) to 1e-8 for |x| < 700, which is enough for a law that is itself a fit."""
    doublings = nearest_integer(x * (1 / LN2))
    r = x - doublings * LN2
    r2 = r * r
    series = 1.0 + r + r2 * (1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120) + r2 * (1 / 720 + r * (1 / 5040))))
    return power_of_two(doublings) * series


@kernel_for(np.log)
def rough_log(x: Lanes) -> Lanes:
    """ln x to 1e-9."""
    doublings, s = _split_logarithm(x)
    s2 = s * s
    return doublings * LN2 + s * (2.0 + s2 * (2 / 3 + s2 * (2 / 5) + s2 * s2 * (2 / 7 + s2 * (2 / 9))))


@kernel
def bernoulli(x: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """B(x) = x / expm1(x), B(-x), the weight w = (1 - B(x)) / x, and dw/dx."""
    size = maximum(abs(x), 1e-100)
    decay, decay_less_one = exp_and_expm1(-size)
    greater = -size / decay_less_one
    lesser = greater * decay
    forward, backward = where(x > 0.0, lesser, greater), where(x > 0.0, greater, lesser)
    near_zero = size < 0.05
    inverse, x2 = 1.0 / where(near_zero, 1.0, x), x * x
    weight = where(near_zero, 0.5 - x * (1 / 12 - x2 * (1 / 720 - x2 * (1 / 30240))), (1.0 - forward) * inverse)
    slope = where(near_zero, x2 * (1 / 240 - x2 * (1 / 6048)) - 1 / 12, (forward * (1.0 - weight) - weight) * inverse)
    return forward, backward, weight, slope
