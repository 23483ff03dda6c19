"""Dask workers as the jobs of a batch queue, described by a YAML file."""

from __future__ import annotations

import logging
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tcad.batch.cluster import DaskWorkers, dask_workers, require
from tcad.batch.jobs import Jobs
from tcad.batch.network import names_network, with_network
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
_WORDS = {"true": True, "false": False}
_TEXT_KEYS = ("account", "project", "queue", "walltime", "name", "job_name")  # may look like numbers
_LIST_KEYS = ("job_extra_directives", "job_script_prologue", "job_directives_skip", "worker_extra_args")
# The keys that tcad itself needs. dask-jobqueue reads the rest of its configuration itself.
_CONFIGURED_KEYS = (
    "cores",
    "processes",
    "interface",
    "scheduler_options",
    "worker_extra_args",
    "job_script_prologue",
    "log_directory",
    "shared_temp_directory",
)


@dataclass(frozen=True)
class Queue:
    path: Path
    kind: str
    jobs: int
    options: dict[str, Any]  # for dask-jobqueue's cluster

    @property
    def on_loopback(self) -> bool:
        """True unless the file, or Dask's configuration, names a network."""
        return not names_network(self.options)

    def with_workers(self, count: int) -> Queue:
        """The same queue, with the fewest jobs that give `count` workers."""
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
    options = _configured(options.get("config_name", kind), options) | options
    for key, value in (("jobs", jobs), *((key, options.get(key, 1)) for key in ("cores", "processes"))):
        if type(value) is not int or value < 1:
            raise SweepError(f"{path}: '{key}' must be a whole number from 1 up, not {value!r}")
    if not isinstance(options.get("scheduler_options", {}), dict):
        raise SweepError(f"{path}: 'scheduler_options' must be a mapping, such as {{host: login1}}")
    if not isinstance(options.get("security", True), bool | dict):
        raise SweepError(f"{path}: 'security' must be true, false, or a mapping such as {{tls_ca_file: ca.pem, ...}}")
    return Queue(path, kind, jobs, options)


def _configured(section: str, options: dict[str, Any]) -> dict[str, Any]:
    """The settings of Dask's own `jobqueue.yaml` that the cluster file does not override."""
    setting = require("dask.config").get
    found = {key: setting(f"jobqueue.{section}.{key}", None) for key in _CONFIGURED_KEYS if key not in options}
    if isinstance(options.get("cores"), int) and options["cores"] % (found.get("processes") or 1):
        del found["processes"]  # that count was for jobs of another size
    if "interface" in options and found.get("scheduler_options"):
        found["scheduler_options"] = {
            key: value for key, value in found["scheduler_options"].items() if key not in ("host", "interface")
        }
    return _typed({key: value for key, value in found.items() if value}, "")


def _typed(value: Any, key: str) -> Any:
    """Convert numbers and booleans. The deck's reader leaves them as text, so `walltime: 1:30:00` is not 5400."""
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
    command = cluster_class.job_cls.submit_command.split()[0]
    with ExitStack() as stack:
        try:
            folder = Path(stack.enter_context(_shared_folder(queue.options)))
            options = with_network(queue.options, folder)
            if "cores" in options:
                options.setdefault("processes", options["cores"])  # threads would wait for one another
            cluster = stack.enter_context(cluster_class(**options, silence_logs=logging.ERROR))
        except (ValueError, TypeError, RuntimeError, OSError) as error:
            raise SweepError(f"{queue.path}: {error}") from None
        if not shutil.which(command):
            raise SweepError(f"{queue.path}: there is no {command} here. Run this where {queue.kind} takes jobs")
        job_options = cluster.new_spec["options"] | {"security": None}  # its files are among the worker's arguments
        jobs = stack.enter_context(closing(Jobs(cluster, job_options, queue.jobs, folder, queue.path)))
        yield stack.enter_context(dask_workers(deck, cluster, worker_source=jobs))


def _shared_folder(options: dict[str, Any]) -> tempfile.TemporaryDirectory[str]:
    """A folder that only this user can read, where the jobs are likely to see it."""
    named = options.get("shared_temp_directory") or options.get("log_directory") or "."
    parent = Path(os.path.expandvars(named)).expanduser().resolve()
    parent.mkdir(parents=True, exist_ok=True)
    return tempfile.TemporaryDirectory(prefix=".tcad-jobs-", dir=parent, ignore_cleanup_errors=True)
