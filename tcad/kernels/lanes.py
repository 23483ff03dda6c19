"""Sixteen nodes at a time.

In compiled code a `Lanes` value is one SIMD vector of WIDTH doubles, so a loop written with these functions is
vectorised by construction. Arithmetic and comparisons mix lanes and scalars freely. In Python the same functions
work on NumPy arrays. `lowering.py` holds their machine code.
"""

import ctypes
import math
from typing import Any, TypeAlias

import numpy as np

from tcad.kernels.jit import kernel

WIDTH = 16  # wider than a register: the halves are independent, so they hide the latency of exp and log
CACHE_LINE = 64  # bytes
Lanes: TypeAlias = Any  # a SIMD vector, a NumPy array or a float
Table: TypeAlias = Any  # (row, node), padded so that a load past the last node stays inside

# In NumPy's C interface an array has the address of its data, its number of axes and the address of its shape.
DATA_WORD = object.__basicsize__ // 8
SHAPE_WORD = DATA_WORD + 2
_word_at = ctypes.c_size_t.from_address


def aligned_zeros(shape: tuple[int, ...], dtype: type = np.float64) -> Table:
    """An array of zeros that starts on a cache line, so that no vector at a multiple of WIDTH straddles two."""
    raw: Table = np.zeros(math.prod(shape) + CACHE_LINE // 8, dtype)
    address = _word_at(id(raw) + 8 * DATA_WORD).value  # `raw.ctypes` takes several times as long
    return np.ndarray(shape, dtype, raw, -address % CACHE_LINE)


def load(table: Table, row: int, start: int) -> Lanes:
    return table[row, start : start + WIDTH].copy()


def store(table: Table, row: int, start: int, value: Lanes) -> None:
    table[row, start : start + WIDTH] = value


@kernel
def add_to(table: Table, row: int, start: int, value: Lanes) -> None:
    store(table, row, start, load(table, row, start) + value)


def zero() -> Lanes:
    return np.zeros(WIDTH)


def where(condition: Lanes, if_true: Lanes, if_false: Lanes) -> Lanes:
    return np.where(condition, if_true, if_false)


def any_lane(condition: Lanes) -> bool:
    return bool(np.any(condition))


def largest(x: Lanes) -> float:
    return float(np.max(x))


def total(x: Lanes) -> float:
    return float(np.sum(x))


def sqrt(x: Lanes) -> Lanes:
    return np.sqrt(x)


def nearest_integer(x: Lanes) -> Lanes:
    return np.rint(x)


def power_of_two(exponent: Lanes) -> Lanes:
    """2**exponent for whole exponents from -1022 to 1023."""
    return np.exp2(exponent)


def binary_exponent(x: Lanes) -> Lanes:
    """floor(log2(x)) of a positive, normal number."""
    return np.frexp(x)[1] - 1.0
