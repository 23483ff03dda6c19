"""A quantity as a linear function of a node's three unknowns, for several right-hand sides at once.

In compiled code an `Affine` is one SIMD vector, real or complex: three slopes, and then a constant term for each
right-hand side. It can be added, subtracted, and multiplied from the left by a number. In Python it is a NumPy array.
`affine_lowering.py` holds the machine code.
"""

from typing import Any, TypeAlias

import numpy as np

from tcad.kernels.jit import kernel

SLOPES, SIDES = 3, 5
SIZE = SLOPES + SIDES
Affine: TypeAlias = Any


def affine(first: Any, second: Any, third: Any, constant: Any) -> Affine:
    """An `Affine` from its slopes and the first right-hand side's constant. All four are real, or all complex."""
    return np.array([first, second, third, constant, *[0] * (SIDES - 1)])


def slopes(function: Affine) -> tuple[Any, Any, Any]:
    return function[0], function[1], function[2]


def constants(function: Affine) -> Affine:
    """The function with its slopes set to zero."""
    return function * (np.arange(SIZE) >= SLOPES)


def only_constant(value: Any, side: int) -> Affine:
    """A function that is `value` on one right-hand side, and otherwise zero."""
    return value * (np.arange(SIZE) == SLOPES + side)


def constant_of(function: Affine, side: int) -> Any:
    return function[SLOPES + side]


def read(memory: Any, i: int, at: int) -> Affine:
    return memory[i, at : at + SIZE].copy()


def write(memory: Any, i: int, at: int, function: Affine) -> None:
    memory[i, at : at + SIZE] = function


@kernel
def combine(weights: tuple[Any, Any, Any], functions: tuple[Affine, Affine, Affine], rest: Affine) -> Affine:
    return rest + weights[0] * functions[0] + weights[1] * functions[1] + weights[2] * functions[2]


@kernel
def substitute(function: Affine, unknowns: tuple[Affine, Affine, Affine]) -> Affine:
    """The function, where its three unknowns are themselves functions of others."""
    return combine(slopes(function), unknowns, constants(function))
