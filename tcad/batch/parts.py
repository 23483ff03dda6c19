"""The folder of finished chunks, OUT.h5.parts, from which a sweep resumes."""

from __future__ import annotations

import errno
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path

from tcad.batch.workers import SweepError
from tcad.results.files import atomic_write
from tcad.results.sweep import SweepHeader
from tcad.results.sweep_block import Block, Layout, widest
from tcad.results.sweep_columns import OK

_HEADER = "sweep.json"
_LOCK = "lock"
_CHUNK = re.compile(r"(\d+)-(\d+)\.chunk")


def parts_folder(output: Path) -> Path:
    return output.with_name(f"{output.name}.parts")


@contextmanager
def open_parts(output: Path) -> Iterator[Parts]:
    """Create and lock the folder. It is removed afterwards if it holds no chunk."""
    parts = Parts(parts_folder(output))
    parts.folder.mkdir(exist_ok=True)
    with (parts.folder / _LOCK).open("a") as lock:
        _acquire(lock.fileno(), output)
        parts.remove(".*.tmp")  # left by a run that was killed
        try:
            yield parts
        finally:
            if not any(parts.folder.glob("*.chunk")):
                with suppress(OSError):
                    if sys.platform == "win32":
                        lock.close()  # it cannot be removed while it is open
                    parts.remove(_HEADER, _LOCK)
                    lock.close()  # NFS keeps a removed file in its folder for as long as it is open
                    parts.folder.rmdir()


def _acquire(lock: int, output: Path) -> None:
    """Take the lock, which is released when the process ends. A file system without locks is not an error."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock, msvcrt.LK_NBLCK, 1)
        else:
            os.lockf(lock, os.F_TLOCK, 0)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):
            raise SweepError(
                f"another tcad sweep is working on {output}. Wait for it, or choose another name with -o"
            ) from None


class Parts:
    """Each chunk is a file named by its cases, written once and renamed into place."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.chunks: list[range] = []
        self.done = self.not_ok = 0

    def header(self) -> SweepHeader | None:
        """The sweep that the chunks belong to; None if that is not known."""
        try:
            return SweepHeader(**json.loads((self.folder / _HEADER).read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            return None

    def begin(self, header: SweepHeader) -> None:
        self.clear()
        self._write(_HEADER, json.dumps(asdict(header)).encode())

    def resume(self) -> None:
        """Load the list of finished chunks. A chunk that is damaged, or repeats cases, is deleted and solved again."""
        names = filter(None, (_CHUNK.fullmatch(path.name) for path in self.folder.iterdir()))
        for start, stop in sorted((int(name[1]), int(name[2])) for name in names):
            chunk = range(start, stop)
            with suppress(SweepError):
                if not self.chunks or start >= self.chunks[-1].stop:
                    self._count(self._read(chunk))
                    continue
            (self.folder / _name(chunk)).unlink(missing_ok=True)

    def missing(self, cases: range) -> list[range]:
        chunks = self._in_order()
        starts, stops = [cases.start, *(c.stop for c in chunks)], [*(c.start for c in chunks), cases.stop]
        return list(filter(None, map(range, starts, stops)))

    def add(self, content: bytes) -> range:
        """Store a `Block`, and return its cases."""
        block = Block.from_bytes(content)
        self._write(_name(range(block.start, block.stop)), content)
        self._count(block)
        return self.chunks[-1]

    def blocks(self) -> Iterator[Block]:
        return map(self._read, self._in_order())

    def layout(self) -> Layout:
        return widest(block.layout for block in self.blocks())

    def clear(self) -> None:
        self.remove("*.chunk")

    def remove(self, *patterns: str) -> None:
        for pattern in patterns:
            for path in self.folder.glob(pattern):
                path.unlink(missing_ok=True)

    def _in_order(self) -> list[range]:
        return sorted(self.chunks, key=lambda chunk: chunk.start)

    def _count(self, block: Block) -> None:
        self.chunks.append(range(block.start, block.stop))
        self.done += len(block)
        self.not_ok += int((block.columns["status"] != OK).sum())

    def _read(self, chunk: range) -> Block:
        path = self.folder / _name(chunk)
        with suppress(ValueError):
            block = Block.from_bytes(path.read_bytes())
            if range(block.start, block.stop) == chunk:
                return block
        raise SweepError(f"{path} is damaged. Run the same command again to compute its cases anew")

    def _write(self, name: str, content: bytes) -> None:
        with atomic_write(self.folder / name) as temporary:
            temporary.write_bytes(content)


def _name(chunk: range) -> str:
    return f"{chunk.start:09d}-{chunk.stop:09d}.chunk"
