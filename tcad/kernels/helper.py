"""A process that does one piece of a compile, and hands the object code back through a pipe.

It is a new interpreter that runs `building.py`. So nothing is forked, and the user's script is not run again.
"""

import contextlib
import hashlib
import os
import subprocess
import sys

from tcad.kernels import cache

_PROGRAM = "tcad.kernels.building"


class Helper:
    """A helper process, which ends with its `with` block. If it cannot start, or fails, it has no result."""

    def __init__(self, arguments: list[str], given: bytes = b"") -> None:
        self._arguments, self._given = arguments, given
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "Helper":
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            with contextlib.suppress(OSError), self._process:
                self._process.kill()

    def start(self) -> None:
        if not sys.executable or getattr(sys, "frozen", False):  # there is no interpreter to start
            return
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, "-P", "-m", _PROGRAM, *self._arguments]
        with contextlib.suppress(OSError):
            self._process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
            )
            assert self._process.stdin
            with self._process.stdin as pipe:
                pipe.write(self._given)

    def result(self, fingerprint: str) -> bytes | None:
        """Waits for the code. It counts only if it is whole, and from the same sources and compiler as ours."""
        if not (self._process and self._process.stdout):
            return None
        answer = self._process.stdout.read()
        code = answer[cache.CHECKSUM_BYTES :]
        return code if answer == signed(code, fingerprint) else None


def signed(code: bytes, fingerprint: str) -> bytes:
    """What a helper writes to its standard output."""
    return hashlib.sha256(fingerprint.encode() + code).digest() + code
