"""Dask workers as the jobs of a batch queue, described by a YAML file."""

from __future__ import annotations

import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tcad.batch.cluster import DaskWorkers, dask_workers, require
from tcad.batch.workers import SweepError
from tcad.deck import Deck
from tcad.deck.document.source import parse_yaml
from tcad.errors import suggest
from tcad.tables.text import read_text

_CLUSTERS = {
    "slurm": "SLURMCluster",
    "pbs": "PBSCluster",
    "sge": "SGECluster",
    "lsf": "LSFCluster",
    "htcondor": "HTCondorCluster",
}
_LOOPBACK = "127.0.0.1"
_WORDS = {"true": True, "false": False}
_TEXT_KEYS = ("account", "project", "queue", "walltime", "name", "job_name")  # may look like numbers
_LIST_KEYS = ("job_extra_directives", "job_script_prologue", "job_directives_skip", "worker_extra_args")


@dataclass(frozen=True)
class Queue:
    path: Path
    kind: str
    jobs: int
    options: dict[str, Any]  # for dask-jobqueue's cluster

    @property
    def on_loopback(self) -> bool:
        """True unless the file names a network."""
        scheduler = self.options.get("scheduler_options", {})
        return not (self.options.get("interface") or scheduler.get("interface") or scheduler.get("host"))

    def with_workers(self, count: int) -> Queue:
        """With the fewest jobs that give `count` workers."""
        return replace(self, jobs=-(-count // self.options.get("processes", self.options.get("cores", 1))))


def read_queue(path: Path) -> Queue:
    """Reads `type`, `jobs` and dask-jobqueue's own keys; or, as Dask's configuration has it, `jobqueue: slurm: ...`."""
    tree = parse_yaml(read_text(path), str(path)).tree
    if isinstance(tree, dict) and isinstance(tree.get("jobqueue"), dict):
        tree |= tree.pop("jobqueue")
    if not isinstance(tree, dict):
        raise SweepError(f"{path}: expected keys such as type: slurm, jobs: 4, cores: 8 and memory: 8 GB")
    for kind in _CLUSTERS:
        if isinstance(tree.get(kind), dict):
            tree |= {"type": kind, **tree.pop(kind)}
    options = _typed(tree, "")
    kind, jobs = str(options.pop("type", "")).lower(), options.pop("jobs", 1)
    if kind not in _CLUSTERS:
        raise SweepError(f"{path}: 'type' must name the queue system. {suggest(kind, _CLUSTERS)}")
    for key, value in (("jobs", jobs), *((key, options.get(key, 1)) for key in ("cores", "processes"))):
        if type(value) is not int or value < 1:
            raise SweepError(f"{path}: '{key}' must be a whole number from 1 up, not {value!r}")
    if not isinstance(options.get("scheduler_options", {}), dict):
        raise SweepError(f"{path}: 'scheduler_options' must be a mapping, such as {{host: login1}}")
    return Queue(path, kind, jobs, options)


def _typed(value: Any, key: str) -> Any:
    """The deck's reader leaves every scalar as text, so that `walltime: 1:30:00` is not taken for 5400."""
    if isinstance(value, dict):
        names = {name.replace("-", "_"): item for name, item in value.items() if item is not None}
        return {name: _typed(item, name) for name, item in names.items()}
    if not isinstance(value, str) or key in _TEXT_KEYS:
        return value
    if key in _LIST_KEYS:
        return [value]
    return int(value) if value.isdecimal() else _WORDS.get(value.lower(), value)


@contextmanager
def queue_workers(deck: Deck, queue: Queue) -> Iterator[DaskWorkers]:
    """Submits the jobs, replaces any that the queue ends, and cancels them all on the way out."""
    cluster_class = getattr(require("dask_jobqueue"), _CLUSTERS[queue.kind])
    try:
        cluster = cluster_class(**_options(queue), silence_logs=logging.ERROR)
    except (ValueError, TypeError, RuntimeError, OSError) as error:
        raise SweepError(f"{queue.path}: {error}") from None
    with cluster:
        command = cluster.job_cls.submit_command.split()[0]
        if not shutil.which(command):
            raise SweepError(f"{queue.path}: there is no {command} here. Run this where {queue.kind} takes jobs")
        try:
            cluster.sync(_submit, cluster, queue.jobs)
        except RuntimeError as error:
            reason = str(error).rpartition("stderr:")[2].strip()
            raise SweepError(f"{queue.path}: the queue refused a job: {reason}") from None
        cluster.adapt(minimum_jobs=queue.jobs, maximum_jobs=queue.jobs)
        with dask_workers(deck, cluster) as workers:
            yield workers


async def _submit(cluster: Any, jobs: int) -> None:
    """Dask's own `scale` submits in the background, where a refusal is only logged and the sweep would wait forever."""
    for _ in range(jobs):
        cluster.worker_spec.update(cluster.new_worker_spec())
    try:
        await cluster
    finally:
        status = require("distributed").Status
        for job in cluster.workers.values():
            if job.status == status.created:  # refused; Dask will not close a cluster that has a job in this state
                job.status = status.failed


def _options(queue: Queue) -> dict[str, Any]:
    options = dict(queue.options)
    if "cores" in options:
        options.setdefault("processes", options["cores"])  # threads would wait for one another
    quiet = {"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"}
    given = options.get("scheduler_options", {})
    if "dashboard_address" in given:
        del quiet["dashboard"]
    options["scheduler_options"] = quiet | ({"host": _LOOPBACK} if queue.on_loopback else {}) | given
    arguments = ["--no-dashboard", "--dashboard-address", f"{_LOOPBACK}:0", *["--host", _LOOPBACK] * queue.on_loopback]
    options["worker_extra_args"] = [*arguments, *options.get("worker_extra_args", ())]
    return options
