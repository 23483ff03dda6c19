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
from itertools import compress
from typing import Any, ParamSpec, TypeVar, cast, get_args

import numpy as np

from tcad.kernels import cache
from tcad.kernels.jit import ENTRIES, KERNELS, group_of, parameter_types, source_of
from tcad.kernels.toolchain import relying_on_toolchain, require_tried

Arguments = ParamSpec("Arguments")
Fields = TypeVar("Fields", bound=tuple[Any, ...])
Packer = Callable[[Any], bytes]  # lays a value out as `memory.py` reads it, in words of eight bytes

_ARRAY_TRAITS = operator.attrgetter("dtype", "ndim", "flags.carray")
_loaded: dict[str, dict[str, Any]] = {}  # each module's entries as foreign functions
_engines: list[Any] = []  # they own the machine code
_loading = threading.Lock()
_log = logging.getLogger(__name__)


def entry(function: Callable[Arguments, int]) -> Callable[Arguments, int]:
    """Makes `function` callable from Python as machine code, with positional arguments. It returns an integer."""
    module, name = function.__module__, function.__name__
    ENTRIES.setdefault(module, []).append(function)

    @functools.wraps(function)
    def call(*arguments: Any, **_: Any) -> int:
        return (_loaded.get(module) or load(module))[name](_fields_packer(function)(arguments))

    KERNELS[call] = function
    return call


def load(module: str) -> dict[str, Callable[[bytes], int]]:
    """The entries of a module as foreign functions, compiled first if the cache does not hold them."""
    if module not in _loaded:
        load_together([module])
    return _loaded[module]


def load_together(modules: Iterable[str]) -> None:
    """Loads modules that have been imported. Those that the cache lacks are compiled side by side."""
    modules = dict.fromkeys(modules)
    if modules.keys() <= _loaded.keys():
        return
    with _loading, relying_on_toolchain():
        missing = []
        for module in (each for each in modules if each not in _loaded):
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
    """A copy of a named tuple that carries its packed layout, for one that is passed to compiled code often."""
    kind, pack = _packed_kind(type(value))
    copy: Any = tuple.__new__(kind, value)
    copy.layout = pack(value)
    return cast(Fields, copy)


@functools.cache
def _packed_kind(kind: type) -> tuple[type, Packer]:
    return type(kind.__name__, (kind, _Packed), {}), _fields_packer(kind)


@functools.cache
def _fields_packer(owner: Any) -> Packer:
    """The packer of a named tuple's fields or a function's arguments: numbers, then arrays, then tuples."""
    kinds = parameter_types(owner)
    is_number, is_array, is_tuple = ([group_of(kind) == group for kind in kinds] for group in range(3))
    numbers = "".join("q" if kind is int else "d" for kind in compress(kinds, is_number))
    pack_words = struct.Struct(numbers + "q" * sum(is_array)).pack
    wanted = [(np.dtype(get_args(kind)[1]), get_args(kind)[2], True) for kind in compress(kinds, is_array)]
    inner = [(place, _fields_packer(kind)) for place, kind in compress(enumerate(kinds), is_tuple)]

    def pack(values: Any) -> bytes:
        if len(values) != len(kinds):
            raise ValueError(f"{owner.__name__} takes {len(kinds)} values, not {len(values)}")
        arrays = [*compress(values, is_array)]
        try:
            usable = [*map(_ARRAY_TRAITS, arrays)] == wanted
        except AttributeError:
            usable = False
        if not usable:
            _check_arrays(arrays, wanted)
        words = pack_words(*compress(values, is_number), *map(id, arrays))
        for place, pack_inner in inner:
            value = values[place]
            words += value.layout if isinstance(value, _Packed) else pack_inner(value)
        return words

    return pack


def _check_arrays(arrays: list[Any], wanted: list[tuple[np.dtype[Any], int, bool]]) -> None:
    for array, (dtype, ndim, _) in zip(arrays, wanted, strict=True):
        usable = isinstance(array, np.ndarray) and (array.flags.carray or not array.size)
        if not usable or array.dtype != dtype or array.ndim != ndim:
            raise TypeError(f"a kernel needs a writable, contiguous {ndim}-d array of {dtype}")
