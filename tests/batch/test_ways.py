"""Local processes, Dask and shards give the same file."""

import os
import signal
import sys
from functools import partial
from pathlib import Path

import pytest
from distributed import LocalCluster

import tcad
from tcad.batch import SweepError, run_sweep
from tcad.batch.cluster import dask_workers
from tcad.batch.jobqueue import read_queue

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def cluster(deck_path):
    with LocalCluster(n_workers=2, threads_per_worker=2, **LOOPBACK) as started:
        yield started


@pytest.mark.parametrize("workers", [1, 3])
def test_any_number_of_local_workers(command, deck_path, reference, contents, workers):
    status, summary, messages = command("sweep", deck_path, "--workers", workers)
    assert (status, "16 cases, 8 invalid, 8 ok" in summary, "invalid: case 0" in messages) == (3, True, True)
    assert contents("diode.h5") == contents(reference)
    assert [path.name for path in Path().iterdir()] == ["diode.h5"]


def test_shards_merged_in_any_order(command, deck_path, reference, contents):
    shards = [run_sweep(tcad.load_deck(deck_path), f"{i}.h5", shard=(i, 3)).path for i in range(3)]
    assert command("merge", *reversed(shards), "-o", "all.h5")[0] == 3
    assert contents("all.h5") == contents(reference)
    assert command("extract", "all.h5", "--csv") == command("extract", reference, "--csv")


def test_more_shards_than_cases(command, deck_path):
    for shard in ("0/2", "1/2"):
        assert command("sweep", deck_path, "--set=sweep={grid: {temperature: [300]}}", "--shard", shard)[0] == 0
    assert command("extract", "diode.shard-0-of-2.h5", "--json")[1].split() == ["[", "]"]
    status, summary, _ = command("merge", *Path().glob("*.h5"), "-o", "all.h5")
    assert (status, "1 case, 1 ok" in summary) == (0, True)


def test_merge_names_every_fault(command, deck_path):
    for shard in ("0/8", "1/8", "0/7"):
        command("sweep", deck_path, "--shard", shard)
    command("sweep", deck_path, "--shard", "2/8", "--set", "area=1", "-o", "other.h5")
    Path("copy.h5").write_bytes(Path("diode.shard-1-of-8.h5").read_bytes())
    Path("cut.h5").write_bytes(Path("copy.h5").read_bytes()[:2000])
    status, _, message = command("merge", *sorted(Path().glob("*.h5")), "-o", "all.h5")
    assert status == 2
    assert "missing: shards 2-7 of 8" in message
    assert "repeated: shard 1/8 is in copy.h5 and diode.shard-1-of-8.h5" in message
    assert "foreign: other.h5 comes from a different deck" in message
    assert "foreign: diode.shard-0-of-7.h5 is shard 0/7" in message
    assert "cut.h5 is truncated" in message
    assert not Path("all.h5").exists()


def test_a_dask_scheduler(command, cluster, deck_path, reference, contents):
    assert command("sweep", deck_path, "--scheduler", cluster.scheduler_address)[0] == 3
    assert contents("diode.h5") == contents(reference)


def test_files_travel_to_dask_workers(cluster, deck_path):
    for name, depth in (("a.csv", 1), ("b.csv", 2)):
        Path(name).write_text(f"0,1e18\n{2 * depth},1e14\n")
    table = {"type": "acceptor", "profile": "table", "file": "a.csv"}
    Path("deck.yaml").write_text(deck_path.read_text())
    deck = tcad.load_deck(
        "deck.yaml", {"doping.top": table, "sweep": {"grid": {"doping.top.file": ["a.csv", "b.csv"]}}}
    )

    def without_the_files(deck):
        for path in list(Path().glob("*.csv")):
            path.unlink()
        return dask_workers(deck, cluster)

    assert run_sweep(deck, "out.h5", without_the_files).column("device.junctions")[:, 0] == pytest.approx([1, 2])


def test_a_lost_dask_worker(cluster, deck_path, reference, contents):
    victims = [next(iter(cluster.workers.values())).pid]

    def kill_one(progress):
        if progress.done and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    run_sweep(tcad.load_deck(deck_path), "out.h5", partial(dask_workers, scheduler=cluster), progress=kill_one)
    assert not victims
    assert contents("out.h5") == contents(reference)


def test_a_case_that_kills_dask_workers_gets_three_tries_and_its_neighbours_no_blame(deck_path, tmp_path):
    (tmp_path / "deadly.py").write_text(f"""
import os, tcad, tcad.batch.solve
def run(deck, **_):
    if deck.temperature == 310:
        print(end="x", file=open({str(tmp_path / "deaths")!r}, "a"), flush=True)
        os._exit(1)
    return tcad.run(deck)
tcad.batch.solve.run = run
""")
    deck = tcad.load_deck(deck_path, {"sweep": {"grid": {"temperature": [300, 310, 320, 330]}}})
    with LocalCluster(n_workers=1, threads_per_worker=1, preload=[str(tmp_path / "deadly.py")], **LOOPBACK) as started:
        sweep = run_sweep(deck, "out.h5", partial(dask_workers, scheduler=started))
    assert (list(sweep.column("status")), Path("deaths").read_text()) == (["ok", "crashed", "ok", "ok"], "xxx")


def test_a_scheduler_without_workers_is_reported(deck_path, monkeypatch, caplog):
    def stop_at_notice(_):
        if "no worker for" in caplog.text:
            raise KeyboardInterrupt

    monkeypatch.setattr("tcad.batch.cluster.FIRST_NOTICE", 0.1)
    with LocalCluster(n_workers=0, **LOOPBACK) as empty, pytest.raises(KeyboardInterrupt):
        run_sweep(tcad.load_deck(deck_path), "out.h5", partial(dask_workers, scheduler=empty), progress=stop_at_notice)
    assert "dask worker tcp://127.0.0.1:" in caplog.text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--shard", "4/4"], "0 to N - 1"),
        (["--shard", "one"], "I/N"),
        (["--workers", "0"], "--workers"),
        (["--scheduler", "x", "--cluster", "y"], "choose one"),
        (["--cluster", "absent.yaml"], "absent.yaml"),
        (["--set", "sweep=null"], "no 'sweep' section"),
        (["--set", "sweep.grid.doping.top.peek=[1]"], "Did you mean 'peak'?"),
    ],
)
def test_bad_input_writes_nothing(command, deck_path, options, words):
    status, _, message = command("sweep", deck_path, *options)
    assert (status, words in message, list(Path().iterdir())) == (2, True, [])


def test_without_dask_the_message_names_the_extra(command, deck_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, message = command("sweep", deck_path, "--scheduler", "tcp://127.0.0.1:1")
    assert (status, "extra 'cluster'" in message) == (2, True)


@pytest.mark.parametrize(
    "text",
    [
        "{type: slurm, jobs: 2, cores: 4, walltime: 1:30:00, account: 0123, job_extra_directives: --qos=low}",
        "{jobs: 2, jobqueue: {slurm: {cores: 4, walltime: 1:30:00, account: 0123, job-extra-directives: [--qos=low]}}}",
    ],
)
def test_a_cluster_file(text):
    Path("queue.yaml").write_text(text)
    queue = read_queue(Path("queue.yaml"))
    assert (queue.kind, queue.jobs, queue.on_loopback, queue.with_workers(9).jobs) == ("slurm", 2, True, 3)
    assert queue.options == {
        "cores": 4,
        "walltime": "1:30:00",
        "account": "0123",
        "job_extra_directives": ["--qos=low"],
    }


@pytest.mark.parametrize(
    ("text", "words"), [("type: slurn", "Did you mean 'slurm'"), ("{type: pbs, jobs: 0}", "'jobs'")]
)
def test_a_bad_cluster_file(text, words):
    Path("queue.yaml").write_text(text)
    with pytest.raises(SweepError, match=words):
        read_queue(Path("queue.yaml"))
