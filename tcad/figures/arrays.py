"""Fast versions of NumPy's helpers, whose handling of options takes most of the time on a curve's few dozen points."""

import numpy as np

from tcad.results.model import Array

count = np.count_nonzero


def diff(values: Array) -> Array:
    """The differences along the last axis."""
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


def indices(mask: Array) -> Array:
    """The indices at which a one-dimensional mask is true."""
    return mask.nonzero()[0]
