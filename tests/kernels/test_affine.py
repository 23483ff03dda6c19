"""The compiled affine functions against their NumPy definitions."""

import numpy as np
import pytest

from tcad.kernels.affine import SIZE, affine, constant_of, only_constant, read, substitute, write
from tcad.kernels.entries import entry
from tcad.kernels.jit import ComplexMatrix, ComplexVector, Matrix, Vector, kernel


@kernel
def exercise(memory, numbers, out):
    x = numbers[0]
    first = affine(x, numbers[1], numbers[2], numbers[3]) + only_constant(numbers[4], 2)
    second = x * first - 0.5 * only_constant(x, 4)
    write(memory, 0, SIZE, substitute(first, (second, first, second + first)))
    for side in range(5):
        out[side] = constant_of(read(memory, 0, SIZE), side) + constant_of(x * read(memory, 0, SIZE), 4 - side)
    return 0


@entry
def in_real(memory: Matrix, numbers: Vector, out: Vector) -> int:
    return exercise(memory, numbers, out)


@entry
def in_complex(memory: ComplexMatrix, numbers: ComplexVector, out: ComplexVector) -> int:
    return exercise(memory, numbers, out)


@pytest.mark.parametrize(("compiled", "unit"), [(in_real, 1.0), (in_complex, 1j)])
def test_machine_code_agrees_with_numpy(compiled, unit):
    numbers = np.array([1.5, -2, 3, 0.25, 7]) + unit * np.array([0.5, 1, -4, 2, 3])
    ours, expected = np.zeros((2, 5), numbers.dtype)
    compiled(np.zeros((1, 2 * SIZE), numbers.dtype), numbers, ours)
    exercise(np.zeros((1, 2 * SIZE), numbers.dtype), numbers, expected)
    assert ours == pytest.approx(expected, rel=1e-13) and expected[::2].all()
