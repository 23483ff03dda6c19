"""Keeping a number of batch jobs in the queue, and knowing what became of each.

Dask's own scaling forgets an ended job only if it had one worker, and never learns of one that did not connect.
"""

from __future__ import annotations

import shlex
import subprocess
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tcad.batch.workers import SweepError

_RESTART_TIME = 15.0  # s in which a job's workers, all gone, may come back
_ASKING_INTERVAL = 25.0  # s between queries, since the queue serves many users
_COMMAND_TIMEOUT = 120.0  # s
_PAUSE_AFTER_REFUSAL = 10.0  # s
_FEWEST_FAILURES = 3
_MOST_LISTED = 8


@dataclass
class _Job:
    handle: Any  # dask-jobqueue's
    marker: Path  # a file that the job creates when it starts, and writes its exit status to
    submitted_at: float = field(default_factory=time.monotonic)
    seen_at: float | None = None  # when it last had a worker
    queue_state: str = "submitted"
    left_queue: bool = False

    @property
    def exit_status(self) -> str:
        with suppress(OSError):
            return self.marker.read_text().strip()
        return ""

    @property
    def ended(self) -> bool:
        workers_gone = self.seen_at is not None and time.monotonic() - self.seen_at > _RESTART_TIME
        return workers_gone or self.left_queue or bool(self.exit_status)

    @property
    def state(self) -> str:
        if self.seen_at is not None:
            return "worked, and ended" if self.ended else "lost its workers"
        if self.ended:
            return "ended before connecting" + (f" (exit status {self.exit_status})" if self.exit_status else "")
        return "started, not connected" if self.marker.exists() else self.queue_state


class Jobs:
    """`count` jobs for a dask-jobqueue cluster. Each job writes a marker file into `folder`, if it can."""

    def __init__(self, cluster: Any, options: dict[str, Any], count: int, folder: Path, source: Path) -> None:
        self._cluster, self._options, self._count, self._folder, self._source = cluster, options, count, folder, source
        self._live: dict[str, _Job] = {}
        self._past: list[_Job] = []
        self._failures = 0  # since a job last joined or ended its work
        self._refusal, self._paused_until = "", 0.0
        self._asked_at = time.monotonic()

    def maintain(self) -> None:
        """Replace the jobs that have ended, unless too many in a row have failed."""
        working = {str(worker.name).partition("-")[0] for worker in list(self._cluster.scheduler.workers.values())}
        if time.monotonic() - self._asked_at > _ASKING_INTERVAL and self._live.keys() - working:
            self._ask_queue()
        for name, job in list(self._live.items()):
            if name in working:
                if job.seen_at is None:
                    self._failures = 0
                job.seen_at, job.left_queue = time.monotonic(), False
            elif job.ended:
                self._failures = self._failures + 1 if job.seen_at is None else 0
                self._retire(name)
        if self._failures < max(_FEWEST_FAILURES, 2 * self._count):
            while len(self._live) < self._count and time.monotonic() >= self._paused_until:
                self._submit()
        elif not working:
            raise SweepError(
                f"{self._source}: the jobs keep dying before they connect. {self.status_report()}\n"
                "The finished cases are kept, and the same command resumes"
            )

    def status_report(self) -> str:
        jobs, by_state = [*self._past, *self._live.values()], defaultdict(list)
        for job in jobs:
            by_state[job.state].append(job.handle.job_id)
        logs = Path(self._options.get("log_directory") or ".").resolve()
        lines = [f"Jobs submitted: {len(jobs)}, for the scheduler at {self._cluster.scheduler_address}."]
        for state, ids in by_state.items():
            lines.append(f"{state}: {'..., ' if len(ids) > _MOST_LISTED else ''}{', '.join(ids[-_MOST_LISTED:])}")
        if self._refusal:
            lines.append(f"The queue refused a job: {self._refusal}")
        if self._options.get("log_directory") or self._on_slurm:
            lines.append(f"Their logs are in {logs}")
        else:
            lines.append("Their logs are where the queue puts them; 'log_directory' chooses a folder")
        lines += _last_log_line([job for job in jobs if job.seen_at is None][-_MOST_LISTED:], logs)
        return "\n  ".join(lines)

    def close(self) -> None:
        for name in list(self._live):
            self._retire(name)

    @property
    def _on_slurm(self) -> bool:
        return bool(self._cluster.job_cls.config_name == "slurm")

    def _submit(self) -> None:
        name = f"job{len(self._past) + len(self._live)}"
        marker = shlex.quote(str(self._folder / name))
        marking = [
            f"touch {marker} 2>/dev/null || true",
            "trap " + shlex.quote(f"echo $? 2>/dev/null >{marker}") + " EXIT",
        ]
        options = self._options | {"job_script_prologue": [*marking, *self._options.get("job_script_prologue", ())]}
        address = self._cluster.scheduler.contact_address or self._cluster.scheduler_address
        job = self._live[name] = _Job(self._cluster.job_cls(address, name=name, **options), self._folder / name)
        try:
            self._cluster.sync(_start, job.handle, callback_timeout=_COMMAND_TIMEOUT)
        except (RuntimeError, ValueError, OSError) as error:
            del self._live[name]
            self._refusal = str(error).rpartition("stderr:")[2].strip() or "it gave no answer"
            if not any(each.seen_at for each in (*self._past, *self._live.values())):
                raise SweepError(f"{self._source}: the queue refused a job: {self._refusal}") from None
            self._failures, self._paused_until = self._failures + 1, time.monotonic() + _PAUSE_AFTER_REFUSAL

    def _retire(self, name: str) -> None:
        self._past.append(self._live.pop(name))
        with suppress(OSError):
            self._cluster.sync(_cancel, self._past[-1].handle, callback_timeout=_COMMAND_TIMEOUT)

    def _ask_queue(self) -> None:
        """Ask Slurm, to find a job that was cancelled while it waited, or that cannot write its marker."""
        self._asked_at = time.monotonic()
        states = _slurm_states([job.handle.job_id for job in self._live.values()]) if self._on_slurm else None
        for job in self._live.values() if states is not None else ():
            if states and job.handle.job_id in states:
                job.queue_state = states[job.handle.job_id]
            elif self._asked_at - job.submitted_at > _ASKING_INTERVAL / 2:
                job.left_queue = True


async def _start(handle: Any) -> None:
    await handle


async def _cancel(handle: Any) -> None:
    async with handle.lock:  # Ctrl-C may have come while it was being submitted
        await handle.close()


def _slurm_states(ids: list[str]) -> dict[str, str] | None:
    """The states of the jobs that are still in the queue; None if Slurm does not say."""
    try:
        command = ["squeue", "-h", "-o", "%i %T %r", "-j", ",".join(ids)]
        answer = subprocess.run(command, capture_output=True, text=True, timeout=_ASKING_INTERVAL)
    except (OSError, subprocess.TimeoutExpired):
        return None
    if answer.returncode and "Invalid job id" not in answer.stderr:
        return None
    rows = ([*line.split(None, 2), "", ""][:3] for line in answer.stdout.splitlines())
    return {job: state.lower() + ("" if reason in ("", "None") else f" ({reason})") for job, state, reason in rows}


def _last_log_line(jobs: list[_Job], logs: Path) -> list[str]:
    """The last line of the newest log that has one."""
    for job in reversed(jobs):
        for path in sorted(logs.glob(f"*[!0-9]{job.handle.job_id}.*")):
            if path.suffix in (".err", ".out"):
                with suppress(OSError, IndexError):
                    return [f"{path.name} ends: {path.read_text(errors='replace').strip().splitlines()[-1][:300]}"]
    return []
