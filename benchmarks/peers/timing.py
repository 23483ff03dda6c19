"""Clocks: for a call in this process, and for a whole other process."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from benchmarks.peers.report import Failed

Sample = TypeVar("Sample")

# A child's peak memory starts from its parent's, so the parent is a bare interpreter, and not this large process.
LAUNCHER = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print("\\n", time.perf_counter() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss, sep="\\t", end="")
sys.exit(os.waitstatus_to_exitcode(status))
"""
MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


class Process(NamedTuple):
    wall: float  # s
    cpu: float  # s
    megabytes: float
    output: str
    messages: str


def run_process(command: Sequence[object], folder: Path, environment: Mapping[str, str] | None = None) -> Process:
    words = [str(word) for word in command]
    ended = subprocess.run(
        [sys.executable, "-S", "-c", LAUNCHER, *words],
        cwd=folder,
        env={**os.environ, **(environment or {})},
        capture_output=True,
        text=True,
    )
    if ended.returncode:
        raise Failed(f"{' '.join(words)} ended with status {ended.returncode}:\n{ended.stderr}")
    output, wall, cpu, peak = ended.stdout.rsplit("\t", 3)
    return Process(float(wall), float(cpu), int(peak) * MAXRSS_BYTES / 1e6, output, ended.stderr)


def cpu_time(call: Callable[[], object], repeats: int = 1) -> float:
    """The mean of `repeats` calls, in seconds."""
    began = time.process_time()
    for _ in range(repeats):
        call()
    return (time.process_time() - began) / repeats


def interleaved(rounds: int, *contenders: Callable[[], Sample]) -> list[list[Sample]]:
    """Each contender's samples. They take turns, so that a change in the machine's load falls on all alike."""
    samples = [[contender() for contender in contenders] for _ in range(rounds)]
    return [list(column) for column in zip(*samples, strict=True)]
