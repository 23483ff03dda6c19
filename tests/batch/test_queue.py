"""`--cluster`, on a mock queue that runs its jobs on this machine and ends them."""

import os
import re
import shutil
import ssl
import time
from functools import partial
from pathlib import Path

import dask.config
import pytest

import tcad
from tcad.batch import SweepError, cluster, jobs, run_sweep
from tcad.batch.jobqueue import queue_workers, read_queue
from tcad.batch.network import with_network

MANUAL = (Path(__file__).parents[2] / "docs" / "sweeps.md").read_text(encoding="utf-8")
CLUSTER_FILE = re.search(r"```yaml\n(type: slurm.*?)```", MANUAL, re.DOTALL)[1]


@pytest.fixture(autouse=True)
def _mock_queue(tmp_path, monkeypatch):
    folder = tmp_path / "a folder's name"
    (folder / "bin").mkdir(parents=True)
    for name in ("sbatch", "scancel"):
        Path(shutil.copy(Path(__file__).with_name("mock_sbatch.sh"), folder / "bin" / name)).chmod(0o755)
    program(folder / "bin" / "squeue", "exit 1")
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PATH", f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("WALLTIME", "3")


def program(path, line):
    Path(path).write_text(f"#!/bin/bash\n{line}\n")
    Path(path).chmod(0o755)


def sweep(deck_path, text, progress=lambda _: None):
    Path("slurm.yaml").write_text(text)
    workers = partial(queue_workers, queue=read_queue(Path("slurm.yaml")))
    return run_sweep(tcad.load_deck(deck_path), "out.h5", workers, progress=progress)


def scripts():
    return [path.read_text() for path in sorted(Path().glob("job-*.sh"))]


def outlast_first_job(progress):
    """Holds the sweep up, in place of a long one."""
    while progress.done and not Path("job-100.ended").exists():
        time.sleep(0.1)


@pytest.mark.parametrize("configured", [False, True])
def test_the_manuals_cluster_outlives_its_jobs(deck_path, reference, contents, configured):
    text = CLUSTER_FILE.replace("jobs: 4", "jobs: 1").replace("16", "2")
    text = re.sub(r"(?m)^interface.*", "security: true" if configured else "interface: lo", text)
    settings = {"interface": "lo", "worker-extra-args": ["--resources", "mark=1"]} if configured else {}
    with dask.config.set({f"jobqueue.slurm.{key}": value for key, value in settings.items()}):
        sweep(deck_path, text, outlast_first_job)
    assert contents("out.h5") == contents(reference)
    assert len(scripts()) >= 2
    assert all("--nworkers 2" in script and "--interface lo" in script for script in scripts())
    assert ("mark=1" in scripts()[0], "tls://127.0.0.1" in scripts()[0]) == (configured, configured)
    assert not list(Path().glob(".tcad-jobs-*"))


def test_jobs_that_keep_dying_stop_the_sweep(command, deck_path):
    Path("slurm.yaml").write_text("{type: slurm, cores: 2, memory: 2 GB, python: /no/python}")
    status, _, message = command("sweep", deck_path, "--cluster", "slurm.yaml")
    assert (status, "keep dying before they connect" in message, "Jobs submitted: 3" in message) == (2, True, True)
    assert "ended before connecting (exit status 127): 100, 101, 102" in message
    assert f"logs are in {Path.cwd()}" in message
    assert re.search(r"slurm-102.out ends: .*/no/python", message)


def test_what_is_done_stays_when_later_jobs_die(deck_path, reference, contents):
    def break_the_nodes(progress):
        if progress.done:
            Path("broken").touch()
        outlast_first_job(progress)

    text = "{type: slurm, cores: 1, memory: 1 GB, job_script_prologue: 'test ! -e broken || exit 1'}"
    with pytest.raises(SweepError, match="worked, and ended: 100"):
        sweep(deck_path, text, break_the_nodes)
    reports = []
    run_sweep(tcad.load_deck(deck_path), "out.h5", progress=reports.append)
    assert reports[0].resumed > 0
    assert contents("out.h5") == contents(reference)


def test_a_wait_is_explained_and_a_job_that_leaves_the_queue_is_noticed(deck_path, monkeypatch, caplog):
    monkeypatch.setattr(cluster, "FIRST_NOTICE", 0.7)
    monkeypatch.setattr(jobs, "_ASKING_INTERVAL", 0.4)
    program("bin/sbatch", "echo Submitted batch job 7")
    program("bin/squeue", "echo 7 PENDING Priority")

    def cancel_after_notice(_):
        if "no worker for" in caplog.text:
            program("bin/squeue", "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1")

    with pytest.raises(SweepError, match="keep dying"):
        sweep(deck_path, "{type: slurm, cores: 2, memory: 2 GB, log_directory: logs}", cancel_after_notice)
    assert "pending (Priority): 7" in caplog.text
    assert f"logs are in {Path('logs').resolve()}" in caplog.text


def test_a_refused_job(deck_path):
    program("bin/sbatch", "echo invalid partition >&2; exit 1")
    with pytest.raises(SweepError, match="refused a job: invalid partition"):
        sweep(deck_path, "{type: slurm, cores: 2, memory: 2 GB}")


@pytest.mark.parametrize(
    ("options", "encrypted"),
    [
        ({}, False),
        ({"interface": "lo"}, False),
        ({"scheduler_options": {"host": "localhost:8786"}}, False),
        ({"interface": "ib0"}, True),
        ({"scheduler_options": {"host": "login1"}}, True),
        ({"scheduler_options": {"host": "0.0.0.0"}}, True),
        ({"interface": "ib0", "security": False}, False),
        ({"interface": "ib0", "protocol": "tcp://"}, False),
    ],
)
def test_tls_is_chosen_beyond_loopback(options, encrypted):
    """Only the options are made: nothing listens."""
    chosen = with_network(options, Path.cwd())
    assert ("security" in chosen, "--tls-key" in chosen["worker_extra_args"]) == (encrypted, encrypted)
    if encrypted:
        assert chosen["security"].get_listen_args("scheduler")["ssl_context"].verify_mode == ssl.CERT_REQUIRED
        assert Path("key.pem").stat().st_mode & 0o077 == 0
