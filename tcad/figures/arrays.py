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


def highest_inner_peak(values: Array) -> int | None:
    """The index of the highest local maximum that is not at an end."""
    inner = values[1:-1]
    peaks = indices((inner > values[:-2]) & (inner >= values[2:]))
    return 1 + int(peaks[inner[peaks].argmax()]) if len(peaks) else None


def running_integral(x: Array, y: Array) -> Array:
    """The integral of y from the first x to each, by trapezoids."""
    return np.concatenate([[0.0], (diff(x) * midpoints(y)).cumsum()])


def indices(mask: Array) -> Array:
    """Where a mask of one axis is true."""
    return mask.nonzero()[0]
