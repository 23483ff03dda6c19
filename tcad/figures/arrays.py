"""Light forms of NumPy's helpers. On the few dozen points of a curve, its own spend most of their time on options."""

import numpy as np

from tcad.results.model import Array

count = np.count_nonzero


def diff(values: Array) -> Array:
    """Along the last axis."""
    return values[..., 1:] - values[..., :-1]


def midpoints(values: Array) -> Array:
    return (values[:-1] + values[1:]) * 0.5


def highest(values: Array) -> float:
    return float(values[values.argmax()])


def lowest(values: Array) -> float:
    return float(values[values.argmin()])


def indices(mask: Array) -> Array:
    """Where a mask of one axis is true."""
    return mask.nonzero()[0]
