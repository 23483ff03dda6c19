"""Entries and their kernels, through Numba and LLVM, to one object file. Only a first run imports this."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Annotated, Any, get_args, get_origin

import llvmlite.binding as llvm
import numba
import numpy as np
from numba import types
from numba.core.datamodel import default_manager
from numba.extending import intrinsic, overload

import tcad.kernels.lowering  # noqa: F401  (registers the SIMD type)
from tcad.kernels.cache import target_machine
from tcad.kernels.jit import KERNELS, kernel, parameter_types

# Without Numba's runtime nothing can allocate, and the code needs nothing from Numba when it runs.
OPTIONS: Any = {"error_model": "numpy", "fastmath": {"contract"}, "_nrt": False}
INNER_OPTIONS: Any = {**OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
ARRAY_FIELDS = ("meminfo", "parent", "nitems", "itemsize", "data", "shape", "strides")  # as `entries` packs them
INLINING_THRESHOLD = 2000  # takes in every formula, and leaves the long loops that several entries share
_registered: set[Callable[..., Any]] = set()


def compile_entries(functions: list[Callable[..., int]]) -> bytes:
    """Object code in which `tcad_NAME` takes the address of that entry's packed arguments."""
    return bytes(target_machine().emit_object(optimized_module(functions)))


def optimized_module(functions: list[Callable[..., int]]) -> llvm.ModuleRef:
    _try_numba()
    with _unoptimized():
        module, *others = (_translate(function) for function in functions)
    for other in others:
        module.link_in(other)
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and not symbol.name.startswith("tcad_"):
            symbol.linkage = "internal"
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.inlining_threshold = INLINING_THRESHOLD
    options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
    builder = llvm.create_pass_builder(target_machine(), options)
    builder.getModulePassManager().run(module, builder)
    if needed := [f.name for f in module.functions if f.is_declaration and f.name.startswith(("numba", "Py", "NRT"))]:
        raise RuntimeError(f"a kernel allocates or raises: it needs {', '.join(needed)}")
    return module


def _try_numba() -> None:
    """Shows at once a private option or layout that has changed.

    A first compile also builds Numba's one target machine. Built unoptimised, it would slow the user's own code.
    """
    numba.cfunc(types.int64(), **OPTIONS)(lambda: 0)
    numba.njit(types.int64(), **INNER_OPTIONS)(lambda: 0)
    layout: Any = default_manager.lookup(types.float64[:, ::1])
    if [layout.get_field_position(field) for field in ARRAY_FIELDS] != list(range(layout.field_count)):
        raise TypeError("arrays are laid out differently")


@contextlib.contextmanager
def _unoptimized() -> Iterator[None]:
    """Numba would optimise each kernel again inside every caller; the whole is optimised once instead."""
    config: Any = numba.config
    saved = config.OPT, config.DISABLE_JIT, config.BOUNDSCHECK
    config.OPT, config.DISABLE_JIT, config.BOUNDSCHECK = type(config.OPT)(0), 0, 0
    try:
        yield
    finally:
        config.OPT, config.DISABLE_JIT, config.BOUNDSCHECK = saved


def _translate(function: Callable[..., int]) -> llvm.ModuleRef:
    kernel(function)
    for name, body in KERNELS.items():
        if name not in _registered:
            _register(name, body)
    arguments = types.Tuple([_numba_type(kind) for kind in parameter_types(function)])

    @intrinsic
    def unpack(_: Any, address: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            layout = context.get_value_type(arguments)
            return builder.load(builder.bitcast(values[0], layout.as_pointer()), typ=layout)

        return arguments(address), emit

    def unpack_and_call(address: Any) -> int:
        return function(*unpack(address))  # type: ignore[call-arg]

    compiled = numba.cfunc(types.int64(types.voidptr), **OPTIONS)(unpack_and_call)
    module = llvm.parse_assembly(compiled.inspect_llvm())
    exported = module.get_function(compiled.native_name)
    exported.name = f"tcad_{function.__name__}"
    return module


def _register(name: Callable[..., Any], body: Callable[..., Any]) -> None:
    overload(name, jit_options=INNER_OPTIONS, strict=False)(lambda *_: body)
    _registered.add(name)


def _numba_type(kind: Any) -> Any:
    if kind in (int, float):
        return types.int64 if kind is int else types.float64
    if get_origin(kind) is Annotated:
        _, dtype, ndim = get_args(kind)
        return types.Array(numba.from_dtype(np.dtype(dtype)), ndim, "C")
    return types.BaseTuple.from_types([_numba_type(field) for field in parameter_types(kind)], kind)
