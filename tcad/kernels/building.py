"""Compiling modules of entries, side by side where there are cores for it. Only a first run imports this.

Most of a compile is Numba's translation of kernels that the modules share, and each process must do that for itself.
So a spare core takes a whole module, and this process translates the rest, each quicker than the one before. It goes on
to the next while a helper makes machine code of the last.
"""

import contextlib
import gc
import importlib
import logging
import os
import sys
from collections.abc import Callable, Iterator

import llvmlite.binding as llvm

from tcad.cores import usable_cores
from tcad.kernels import cache
from tcad.kernels.helper import Helper, signed
from tcad.kernels.jit import ENTRIES, source_of
from tcad.kernels.machine_code import object_code
from tcad.kernels.toolchain import require_tried

_log = logging.getLogger(__name__)


def build(modules: list[str], keep: Callable[[str, bytes], None]) -> None:
    """Passes each module and its object code to `keep`. A failed helper's work is redone here, where errors show."""
    for module in modules:
        _log.info("compiling the %s kernels for this machine; later runs start at once", module.rpartition(".")[2])
    cores = usable_cores()
    own = [modules[0], *modules[cores:]]
    with contextlib.ExitStack() as running:
        helpers: dict[str, tuple[Helper, str]] = {}

        def hand_over(module: str, source: str, arguments: list[str], given: bytes = b"") -> None:
            helper = running.enter_context(Helper(arguments, given))
            helpers[module] = helper, cache.fingerprint(source)
            helper.start()

        for module in modules[1:cores]:
            hand_over(module, source_of(module), [module])
        for module in own:
            translated = _translate(module)
            if cores > 1 and module != own[-1]:
                hand_over(module, __file__, [], translated.as_bitcode())
            else:
                keep(module, object_code(translated))
        for module, (helper, fingerprint) in helpers.items():
            keep(module, helper.result(fingerprint) or object_code(_translate(module)))


def _translate(module: str) -> llvm.ModuleRef:
    with _rare_collections():
        import numba

        require_tried("numba", numba.__version__)
        from tcad.kernels.compiler import translate_entries

        return translate_entries(ENTRIES[module])


@contextlib.contextmanager
def _rare_collections() -> Iterator[None]:
    """Makes garbage collection rare. Numba keeps most of its objects, and scanning them takes 1/8 of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, 100, 100)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _help(arguments: list[str]) -> bytes:
    """A helper's work: the module that is named, or else the bitcode on standard input."""
    if not arguments:
        return signed(object_code(llvm.parse_bitcode(sys.stdin.buffer.read())), cache.fingerprint(__file__))
    (module,) = arguments
    importlib.import_module(module)
    return signed(object_code(_translate(module)), cache.fingerprint(source_of(module)))


if __name__ == "__main__":
    sys.stdout.buffer.write(_help(sys.argv[1:]))
    sys.stdout.flush()
    os._exit(0)  # the caller waits for the pipe to close, and freeing Numba's objects is slow
