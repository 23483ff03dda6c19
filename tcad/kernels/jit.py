"""Marking functions for compilation.

A `@kernel` stays a plain Python function, so a physical model also works on NumPy arrays.
"""

import functools
from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

Vector = Annotated[NDArray[Any], np.float64, 1]
Matrix = Annotated[NDArray[Any], np.float64, 2]
Stack = Annotated[NDArray[Any], np.float64, 3]
Indices = Annotated[NDArray[Any], np.int64, 1]
IndexMatrix = Annotated[NDArray[Any], np.int64, 2]
ComplexVector = Annotated[NDArray[Any], np.complex128, 1]
ComplexMatrix = Annotated[NDArray[Any], np.complex128, 2]
ComplexStack = Annotated[NDArray[Any], np.complex128, 3]

Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS: dict[Callable[..., Any], Callable[..., Any]] = {}  # maps each function to the one that Numba compiles
INLINED: set[Callable[..., Any]] = set()
ENTRIES: dict[str, list[Callable[..., int]]] = {}  # by module


def kernel(function: Function) -> Function:
    """Lets compiled code call `function`. It may not allocate or raise."""
    KERNELS[function] = function
    return function


def inlined_kernel(function: Function) -> Function:
    """Like `kernel`, but always inlined: for a long kernel that an inner loop calls."""
    INLINED.add(function)
    return kernel(function)


def kernel_for(library_function: Callable[..., Any]) -> Callable[[Function], Function]:
    """Like `kernel`, for a vectorisable rewrite of a NumPy function: Python callers get NumPy's."""

    def register(function: Function) -> Function:
        @functools.wraps(function)
        def stand_in(*arguments: Any) -> Any:
            return library_function(*arguments)

        KERNELS[stand_in] = function
        return cast(Function, stand_in)

    return register


def source_of(module: str) -> str:
    """The file that a module's entries are written in."""
    return ENTRIES[module][0].__code__.co_filename


def parameter_types(function: Any) -> list[Any]:
    """The annotations of a function's parameters, or of a named tuple's fields."""
    return [kind for name, kind in get_type_hints(function, include_extras=True).items() if name != "return"]


def group_of(kind: Any) -> int:
    """Packed values are sorted by this: 0 for a number, 1 for an array, and 2 for a named tuple."""
    return 0 if kind in (int, float) else 1 if get_origin(kind) is Annotated else 2
