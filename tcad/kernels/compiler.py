"""Translating entries and their kernels, through Numba, into one LLVM module. Only a first run imports this."""

import logging
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
import numba
from numba import types
from numba.extending import intrinsic, overload

import tcad.kernels.affine_lowering
import tcad.kernels.lowering  # noqa: F401  (they register the SIMD types)
from tcad.kernels import memory
from tcad.kernels.jit import INLINED, KERNELS, kernel, parameter_types
from tcad.kernels.libraries import linked, unlinked
from tcad.kernels.machine_code import optimize
from tcad.kernels.pipeline import KernelPipeline

# Without Numba's runtime nothing can allocate, and the code needs nothing from Numba when it runs.
OPTIONS: Any = {"error_model": "numpy", "fastmath": {"contract"}, "_nrt": False}
INNER_OPTIONS: Any = {**OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": KernelPipeline}
WRAPPER = "unpack_and_call"
_log = logging.getLogger(__name__)
_registered: set[Callable[..., Any]] = set()


def translate_entries(functions: list[Callable[..., int]]) -> llvm.ModuleRef:
    """Code, not yet optimised, in which `tcad_NAME` takes the address of that entry's packed arguments."""
    _try_numba()
    for function in functions:
        kernel(function)
    with unlinked({body.__qualname__ for body in KERNELS.values()} | {WRAPPER}):
        compiled = [_translate(function) for function in functions]
    module = linked([each._library for each in compiled])
    for function, each in zip(functions, compiled, strict=True):
        module.get_function(each.native_name).name = f"tcad_{function.__name__}"
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and not symbol.name.startswith("tcad_"):
            symbol.linkage = "internal"
    return module


def optimized_module(functions: list[Callable[..., int]]) -> llvm.ModuleRef:
    """The optimised LLVM module of these entries, for inspection."""
    module = translate_entries(functions)
    optimize(module)
    return module


def _try_numba() -> None:
    """Fails early if a private option has changed, and lets Numba set itself up as it would for the user."""
    numba.cfunc(types.int64(), **OPTIONS)(lambda: 0)
    numba.njit(types.int64(), **INNER_OPTIONS)(lambda: 0)


def _translate(function: Callable[..., int]) -> Any:
    for name, body in KERNELS.items():
        if name not in _registered:
            _register(name, body)
    kinds = {str(place): kind for place, kind in enumerate(parameter_types(function))}
    laid_out = memory.Fields(function.__name__, kinds).fields
    fields = [laid_out[place] for place in kinds]
    arguments = types.Tuple([kind for kind, _ in fields])

    @intrinsic
    def unpack(_: Any, address: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            start = builder.bitcast(values[0], memory.ADDRESS)
            unpacked = [memory.read(context, builder, start, offset, kind) for kind, offset in fields]
            return context.make_tuple(builder, arguments, unpacked)

        return arguments(address), emit

    def unpack_and_call(address: Any) -> int:
        return function(*unpack(address))  # type: ignore[call-arg]

    unpack_and_call.__qualname__ = WRAPPER
    return numba.cfunc(types.int64(types.voidptr), **OPTIONS)(unpack_and_call)


def _register(name: Callable[..., Any], body: Callable[..., Any]) -> None:
    def implementation(*_: Any) -> Callable[..., Any]:
        _log.debug("step 1 of 3: translating %s", body.__name__)
        return body

    overload(name, jit_options=INNER_OPTIONS | {"forceinline": name in INLINED}, strict=False)(implementation)
    _registered.add(name)
