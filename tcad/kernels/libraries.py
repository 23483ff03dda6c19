"""Taking each kernel's LLVM code from Numba before Numba does anything more with it.

Left alone, Numba links every kernel's callees into it, optimises that and makes machine code of it, at each level of
the calls. That is most of the time of a compile, and none of it is used: the whole is linked and optimised once.
"""

import contextlib
from collections.abc import Collection, Iterator
from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target


class Unlinked(JITCodeLibrary):
    """One function's code, and the libraries of those that it calls."""

    _final_module: llvm.ModuleRef
    _linking_libraries: list[Any]
    _codegen: Any

    def add_llvm_module(self, module: llvm.ModuleRef) -> None:
        module.data_layout = self._codegen._data_layout
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        """Numba would write the function's Python environment into machine code, of which there is none."""
        return SimpleNamespace(set_env=lambda *_: None)


@contextlib.contextmanager
def unlinked(names: Collection[str]) -> Iterator[None]:
    """Has Numba only translate the functions of these names. Its own helpers are still compiled, for user code."""
    codegen: Any = cpu_target.target_context.codegen()
    config: Any = numba.config
    with global_compiler_lock:
        usual, *saved = codegen._library_class, config.DISABLE_JIT, config.BOUNDSCHECK
        codegen._library_class = lambda owner, name: (Unlinked if name in names else usual)(owner, name)
        config.DISABLE_JIT = config.BOUNDSCHECK = 0
        try:
            yield
        finally:
            codegen._library_class, config.DISABLE_JIT, config.BOUNDSCHECK = usual, *saved


def linked(libraries: list[Any]) -> llvm.ModuleRef:
    """One module of these libraries and of all that they call."""
    pending, kernels, helpers = list(libraries), {}, {}
    while pending:
        library = pending.pop()
        if not isinstance(library, Unlinked):
            helpers[library] = library._get_module_for_linking()
        elif library not in kernels:
            kernels[library] = library._final_module
            pending += library._linking_libraries
    first, *others = *kernels.values(), *helpers.values()  # the linker leaves out a helper that nothing calls yet
    whole = first.clone()
    for other in others:
        whole.link_in(other, preserve=True)
    return whole
