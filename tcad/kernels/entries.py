"""Calling the machine code.

An `@entry` is where Python calls compiled code; its annotations are its one signature. Numba compiles a module's
entries together, with every kernel that they call, into one self-contained object file. A later run loads that without
importing Numba.
"""

import ctypes
import functools
import logging
import os
import struct
import sys
import threading
from collections.abc import Callable
from typing import Annotated, Any, ParamSpec, TypeVar, cast, get_args, get_origin

from numpy.typing import NDArray

from tcad.kernels import cache
from tcad.kernels.jit import KERNELS, parameter_types
from tcad.kernels.lanes import address_of
from tcad.kernels.toolchain import relying_on_toolchain, require_tried

Arguments = ParamSpec("Arguments")
Fields = TypeVar("Fields", bound=tuple[Any, ...])

ENTRIES: dict[str, list[Callable[..., int]]] = {}  # by module
_ARRAY_LAYOUTS = {ndim: struct.Struct(f"{1 + ndim}q") for ndim in (1, 2, 3)}
_engines: list[Any] = []  # they own the machine code
_loading = threading.Lock()
_log = logging.getLogger(__name__)


def entry(function: Callable[Arguments, int]) -> Callable[Arguments, int]:
    """Makes `function` callable from Python as machine code, with positional arguments. It returns an integer."""
    ENTRIES.setdefault(function.__module__, []).append(function)

    @functools.wraps(function)
    def call(*arguments: Any, **_: Any) -> int:
        layout = b"".join(pack(value) for pack, value in zip(_packers(function), arguments, strict=True))
        return int(load(function.__module__)[function.__name__](layout))

    KERNELS[call] = function
    return call


def load(module: str) -> dict[str, Any]:
    """The entries of a module as foreign functions, compiled first if the cache does not hold them."""
    with _loading:
        return _load(module)


@functools.cache
def _load(module: str) -> dict[str, Any]:
    functions = ENTRIES[module]
    with relying_on_toolchain():
        llvm = _linker()
        code = cache.fetch(module, functions[0].__code__.co_filename, lambda: _compile(module))
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), cache.target_machine())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        _engines.append(engine)
        prototype = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p)
        return {f.__name__: prototype(engine.get_function_address(f"tcad_{f.__name__}")) for f in functions}


@functools.cache
def _linker() -> Any:
    """llvmlite, ready to link our object files."""
    import llvmlite

    require_tried("llvmlite", llvmlite.__version__)
    import llvmlite.binding as llvm

    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        _log.warning("NUMBA_DISABLE_JIT does not apply to tcad: its solver runs only as machine code")
    if sys.platform == "win32":  # there a function with a large frame calls this first, to grow the stack
        llvm.add_symbol("__chkstk", ctypes.cast(ctypes.WinDLL("ntdll")["__chkstk"], ctypes.c_void_p).value)
    return llvm


def _compile(module: str) -> bytes:
    import numba

    require_tried("numba", numba.__version__)
    from tcad.kernels.compiler import compile_entries

    _log.info("compiling the %s kernels for this machine; later runs start at once", module.rpartition(".")[2])
    return compile_entries(ENTRIES[module])


class _Packed:
    layout: bytes


def packed(value: Fields) -> Fields:
    """The same named tuple, carrying its layout for compiled code: for one that is passed call after call."""
    kind, pack = _packed_kind(type(value))
    copy = kind(*value)
    copy.layout = pack(value)
    return cast(Fields, copy)


@functools.cache
def _packed_kind(kind: type) -> tuple[type, Callable[[Any], bytes]]:
    return type(kind.__name__, (kind, _Packed), {}), _packer(kind)


@functools.cache
def _packers(function: Any) -> list[Callable[[Any], bytes]]:
    return [_packer(kind) for kind in parameter_types(function)]


def _packer(kind: Any) -> Callable[[Any], bytes]:
    """A function that lays a value out as `memory.py` reads it, in words of eight bytes."""
    if kind in (int, float):
        return struct.Struct("q" if kind is int else "d").pack
    if get_origin(kind) is Annotated:
        return functools.partial(_pack_array, *get_args(kind)[1:])
    fields = _packers(kind)

    def pack_tuple(value: Any) -> bytes:
        if isinstance(value, _Packed):
            return value.layout
        return b"".join(pack(field) for pack, field in zip(fields, value, strict=True))

    return pack_tuple


def _pack_array(dtype: type, ndim: int, array: NDArray[Any]) -> bytes:
    if array.dtype != dtype or array.ndim != ndim or not array.flags.c_contiguous:
        raise TypeError(f"a kernel needs a contiguous {ndim}-d array of {dtype.__name__}")
    return _ARRAY_LAYOUTS[ndim].pack(address_of(array), *array.shape)
