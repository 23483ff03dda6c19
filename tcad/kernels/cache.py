"""Compiled kernels on disk.

A file's name is a hash of every kernel source, the compiler's version and the processor, so it cannot go stale, and
unlike machines can share a home folder. It is written whole and renamed, and carries a checksum.
"""

import contextlib
import hashlib
import importlib.util
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parent.parent
KERNEL_SOURCES = ("constants.py", "kernels/*.py", "physics/*.py", "solver/rows.py", "solver/system.py", "solver/*/*.py")
CHECKSUM_BYTES = 32


def processor() -> tuple[str, str]:
    """The name and the features of the processor to compile for."""
    import llvmlite.binding as llvm

    if name := os.environ.get("NUMBA_CPU_NAME"):
        return name, os.environ.get("NUMBA_CPU_FEATURES", "")
    return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


def target_machine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True)


def digest_of_sources() -> bytes:
    sources = [path for pattern in KERNEL_SOURCES for path in sorted(PACKAGE.glob(pattern))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()


# What is compiled is what was imported, and the files may change while a long process runs.
IMPORTED_SOURCES = digest_of_sources()


def fingerprint(entry_source: str) -> str:
    import llvmlite

    digest = hashlib.sha256(IMPORTED_SOURCES + repr((llvmlite.__version__, processor())).encode())
    digest.update(Path(entry_source).read_bytes())
    numba = importlib.util.find_spec("numba")  # its version file is read without the cost of importing it
    for path in Path(numba.origin).parent.glob("_version.py") if numba and numba.origin else ():
        digest.update(path.read_bytes())
    return digest.hexdigest()[:24]


def folders() -> Iterator[Path]:
    """Where to keep compiled kernels, best first."""
    for variable, below in (("TCAD_CACHE_DIR", ""), ("NUMBA_CACHE_DIR", "tcad"), ("XDG_CACHE_HOME", "tcad")):
        if folder := os.environ.get(variable):
            yield Path(folder, below)
            break
    else:
        with contextlib.suppress(RuntimeError):  # no home folder
            yield Path.home() / ".cache" / "tcad"
    yield PACKAGE / "kernels" / "__pycache__"


def fetch(name: str, entry_source: str, build: Callable[[], bytes]) -> bytes:
    """The object code called `name`, built and stored if no sound copy exists. Nowhere to write is no error."""
    paths = [folder / f"{name}-{fingerprint(entry_source)}.bin" for folder in folders()]
    for path in paths:
        with contextlib.suppress(OSError):
            stored = path.read_bytes()
            if hashlib.sha256(stored[CHECKSUM_BYTES:]).digest() == stored[:CHECKSUM_BYTES]:
                return stored[CHECKSUM_BYTES:]
    code = build()
    for path in paths if digest_of_sources() == IMPORTED_SOURCES else ():
        with contextlib.suppress(OSError):
            _store(path, hashlib.sha256(code).digest() + code)
            break
    return code


def _store(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch, path.name)
        draft.write_bytes(content)
        draft.replace(path)
