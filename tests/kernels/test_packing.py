"""Arguments, laid out for compiled code."""

import ctypes
import struct
from typing import NamedTuple

import numpy as np
import pytest

from tcad.kernels.entries import packed
from tcad.kernels.jit import Matrix
from tcad.kernels.lanes import CACHE_LINE, DATA_WORD, SHAPE_WORD, aligned_zeros


class Inner(NamedTuple):
    count: int
    table: Matrix


class Outer(NamedTuple):
    scale: float
    inner: Inner


def test_an_array_is_passed_as_the_address_of_its_object():
    table = aligned_zeros((4, 3))
    assert table.ctypes.data % CACHE_LINE == 0
    part = table[1:]
    expected = struct.pack("dqq", 0.5, 7, id(part))
    assert packed(Outer(0.5, Inner(7, part))).layout == expected
    assert packed(Outer(0.5, packed(Inner(7, part)))).layout == expected


def test_numpy_keeps_an_array_s_data_and_shape_where_compiled_code_reads_them():
    part = np.zeros((4, 3))[1:]
    words = (ctypes.c_size_t * (SHAPE_WORD + 1)).from_address(id(part))
    assert words[DATA_WORD] == part.ctypes.data
    assert tuple((ctypes.c_size_t * 2).from_address(words[SHAPE_WORD])) == part.shape


@pytest.mark.parametrize(
    "table",
    [np.zeros(3), np.zeros((3, 3), int), np.zeros((3, 3))[:, :2], np.frombuffer(bytes(8)).reshape(1, 1), [[0.0]]],
)
def test_an_array_that_a_kernel_could_not_use_is_refused(table):
    with pytest.raises(TypeError, match="contiguous 2-d array of float64"):
        packed(Inner(0, table))
