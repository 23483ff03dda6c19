"""Arguments, laid out for compiled code."""

import struct
from typing import NamedTuple

import numpy as np
import pytest

from tcad.kernels.entries import packed
from tcad.kernels.jit import Matrix
from tcad.kernels.lanes import CACHE_LINE, aligned_zeros


class Inner(NamedTuple):
    count: int
    table: Matrix


class Outer(NamedTuple):
    scale: float
    inner: Inner


def test_an_array_is_its_address_and_its_shape():
    table = aligned_zeros((4, 3))
    assert table.ctypes.data % CACHE_LINE == 0
    expected = struct.pack("dqqqq", 0.5, 7, table[1:].ctypes.data, 3, 3)
    assert packed(Outer(0.5, Inner(7, table[1:]))).layout == expected
    assert packed(Outer(0.5, packed(Inner(7, table[1:])))).layout == expected


@pytest.mark.parametrize(
    "table",
    [np.zeros(3), np.zeros((3, 3), int), np.zeros((3, 3))[:, :2], np.frombuffer(bytes(8)).reshape(1, 1), [[0.0]]],
)
def test_an_array_that_a_kernel_could_not_use_is_refused(table):
    with pytest.raises(TypeError, match="contiguous 2-d array of float64"):
        packed(Inner(0, table))
