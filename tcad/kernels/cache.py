"""Compiled kernels on disk.

A file's name is a hash of every kernel source, the compiler's version, the system and the processor, so it cannot go
stale, and unlike machines can share a home folder. It is written whole and renamed, and carries a checksum.
"""

import contextlib
import hashlib
import importlib.util
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tcad.kernels.lanes import DATA_WORD

PACKAGE = Path(__file__).parent.parent
KERNEL_SOURCES = ("constants.py", "kernels/*.py", "physics/*.py", "solver/rows.py", "solver/system.py", "solver/*/*.py")
CHECKSUM_BYTES = 32


def processor() -> tuple[str, str]:
    """The name and the features of the processor to compile for."""
    import llvmlite.binding as llvm

    if name := os.environ.get("NUMBA_CPU_NAME"):
        features = os.environ.get("NUMBA_CPU_FEATURES", "")
    else:
        name, features = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    if os.environ.get("NUMBA_ENABLE_AVX") == "0" and llvm.get_process_triple().startswith("x86"):
        features = f"{features},-avx".lstrip(",")  # last, so that it also takes away all that builds on AVX
    return name, features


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


def _numba_release() -> list[str]:
    """Numba's version, from the name of its metadata folder, which avoids the cost of an import."""
    numba = importlib.util.find_spec("numba")
    if numba is None or numba.origin is None:
        return []
    return sorted(path.name for path in Path(numba.origin).parent.parent.glob("numba-*-info"))


def fingerprint(entry_source: str) -> str:
    import llvmlite
    import llvmlite.binding as llvm

    toolchain = _numba_release(), llvmlite.__version__, llvm.get_process_triple(), processor(), DATA_WORD
    digest = hashlib.sha256(IMPORTED_SOURCES + repr(toolchain).encode())
    digest.update(Path(entry_source).read_bytes())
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


def read(name: str, entry_source: str) -> bytes | None:
    """The object code called `name`, if an intact copy exists."""
    for path in _paths(name, entry_source):
        with contextlib.suppress(OSError):
            stored = path.read_bytes()
            if hashlib.sha256(stored[CHECKSUM_BYTES:]).digest() == stored[:CHECKSUM_BYTES]:
                return stored[CHECKSUM_BYTES:]
    return None


def store(name: str, entry_source: str, code: bytes) -> None:
    """Writes the code to the first folder that allows it. It is no error if none does."""
    for path in _paths(name, entry_source) if digest_of_sources() == IMPORTED_SOURCES else ():
        with contextlib.suppress(OSError):
            _write(path, hashlib.sha256(code).digest() + code)
            break


def _paths(name: str, entry_source: str) -> list[Path]:
    file_name = f"{name}-{fingerprint(entry_source)}.bin"
    return [folder / file_name for folder in folders()]


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch, path.name)
        draft.write_bytes(content)
        draft.replace(path)
