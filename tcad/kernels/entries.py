"""Calling the machine code.

An `@entry` is where Python calls compiled code; its annotations are its one signature. Numba compiles a module's
entries together, with every kernel that they call, into one self-contained object file. A later run loads that without
importing Numba.
"""

import ctypes
import functools
import logging
import operator
import os
import struct
import sys
import threading
from collections.abc import Callable, Iterable
from typing import Annotated, Any, ParamSpec, TypeVar, cast, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

from tcad.kernels import cache
from tcad.kernels.jit import ENTRIES, KERNELS, parameter_types, source_of
from tcad.kernels.lanes import address_of
from tcad.kernels.toolchain import relying_on_toolchain, require_tried

Arguments = ParamSpec("Arguments")
Fields = TypeVar("Fields", bound=tuple[Any, ...])
Packer = Callable[[Any], bytes]  # lays a value out as `memory.py` reads it, in words of eight bytes

_loaded: dict[str, dict[str, Any]] = {}  # each module's entries as foreign functions
_engines: list[Any] = []  # they own the machine code
_loading = threading.Lock()
_log = logging.getLogger(__name__)


def entry(function: Callable[Arguments, int]) -> Callable[Arguments, int]:
    """Makes `function` callable from Python as machine code, with positional arguments. It returns an integer."""
    ENTRIES.setdefault(function.__module__, []).append(function)

    @functools.wraps(function)
    def call(*arguments: Any, **_: Any) -> int:
        return load(function.__module__)[function.__name__](_fields_packer(function)(arguments))

    KERNELS[call] = function
    return call


def load(module: str) -> dict[str, Callable[[bytes], int]]:
    """The entries of a module as foreign functions, compiled first if the cache does not hold them."""
    if module not in _loaded:
        load_together([module])
    return _loaded[module]


def load_together(modules: Iterable[str]) -> None:
    """Loads modules that have been imported. Those that the cache lacks are compiled side by side."""
    with _loading, relying_on_toolchain():
        missing = []
        for module in (each for each in dict.fromkeys(modules) if each not in _loaded):
            _linker()  # refuses an llvmlite that does not suit, before the cache uses it
            if code := cache.read(module, source_of(module)):
                _link(module, code)
            else:
                missing.append(module)
        if missing:
            from tcad.kernels.building import build

            build(missing, _store_and_link)


def _store_and_link(module: str, code: bytes) -> None:
    cache.store(module, source_of(module), code)
    _link(module, code)


def _link(module: str, code: bytes) -> None:
    llvm = _linker()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), cache.target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    prototype = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p)
    names = [function.__name__ for function in ENTRIES[module]]
    _loaded[module] = {name: prototype(engine.get_function_address(f"tcad_{name}")) for name in names}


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


class _Packed:
    layout: bytes


def packed(value: Fields) -> Fields:
    """The same named tuple, carrying its layout for compiled code: for one that is passed call after call."""
    kind, pack = _packed_kind(type(value))
    copy = kind(*value)
    copy.layout = pack(value)
    return cast(Fields, copy)


@functools.cache
def _packed_kind(kind: type) -> tuple[type, Packer]:
    return type(kind.__name__, (kind, _Packed), {}), _fields_packer(kind)


def _packer(kind: Any) -> Packer:
    if kind in (int, float):
        return struct.Struct("q" if kind is int else "d").pack
    if get_origin(kind) is Annotated:
        return _array_packer(*get_args(kind)[1:])
    return _fields_packer(kind)


@functools.cache
def _fields_packer(owner: Any) -> Packer:
    """For a named tuple's fields, or a function's arguments."""
    packers = [_packer(kind) for kind in parameter_types(owner)]

    def pack(values: Any) -> bytes:
        if isinstance(values, _Packed):
            return values.layout
        if len(values) != len(packers):
            raise ValueError(f"{owner.__name__} takes {len(packers)} values, not {len(values)}")
        return b"".join(map(operator.call, packers, values))

    return pack


def _array_packer(element: type, ndim: int) -> Packer:
    dtype, pack_words = np.dtype(element), struct.Struct(f"{1 + ndim}q").pack

    def pack(array: NDArray[Any]) -> bytes:
        usable = isinstance(array, np.ndarray) and (array.flags.carray or not array.size)
        if not usable or array.dtype != dtype or array.ndim != ndim:
            raise TypeError(f"a kernel needs a writable, contiguous {ndim}-d array of {element.__name__}")
        return pack_words(address_of(array), *array.shape)

    return pack
