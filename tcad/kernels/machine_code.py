"""An LLVM module to an object file. This needs no Numba."""

import logging

import llvmlite.binding as llvm

from tcad.kernels.cache import target_machine

INLINING_THRESHOLD = 2000  # inlines every formula, but not the long loops that several entries share
_log = logging.getLogger(__name__)


def object_code(module: llvm.ModuleRef) -> bytes:
    _log.debug("step 2 of 3: optimising")
    optimize(module)
    _log.debug("step 3 of 3: writing machine code")
    return bytes(target_machine().emit_object(module))


def optimize(module: llvm.ModuleRef) -> None:
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.inlining_threshold = INLINING_THRESHOLD
    options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
    builder = llvm.create_pass_builder(target_machine(), options)
    builder.getModulePassManager().run(module, builder)
    if needed := [f.name for f in module.functions if f.is_declaration and f.name.startswith(("numba", "Py", "NRT"))]:
        raise RuntimeError(f"a kernel allocates or raises: it needs {', '.join(needed)}")
