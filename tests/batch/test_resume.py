"""Whatever stops a sweep, the same command then gives the file of an undisturbed one."""

import os
import random
import resource
import signal
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest

import tcad
from tcad.atomic import atomic_write
from tcad.batch import SweepError, run_sweep, solve
from tcad.batch.local import local_workers
from tcad.batch.parts import open_parts

LONGER = {"sweep.random.samples": 20, "sweep.grid.doping.top.peak": "[1e19]"}
SETTINGS = [f"--set={path}={value}" for path, value in LONGER.items()]
forked = pytest.mark.skipif(sys.platform != "linux", reason="workers must inherit the patch")


@pytest.fixture(scope="module")
def longer(deck_path, contents, tmp_path_factory):
    return contents(run_sweep(tcad.load_deck(deck_path, LONGER), tmp_path_factory.mktemp("longer") / "out.h5").path)


def chunks():
    return {path: path.read_bytes() for path in Path("diode.h5.parts").glob("*.chunk")}


def wait_until(condition):
    deadline = time.monotonic() + 300  # the kernels may have to be compiled
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def interrupt(deck, after):
    def stop(progress):
        if progress.done >= after:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_sweep(deck, "diode.h5", partial(local_workers, count=1), progress=stop)


def test_sigkill_at_random_moments(launch, command, deck_path, longer, contents):
    moments = random.Random(1)
    for whole_group in (True, False, True, False):
        before = chunks()
        process = launch("sweep", deck_path, *SETTINGS, "--workers", 2)
        wait_until(lambda: len(chunks()) > len(before) or process.poll() is not None)  # noqa: B023
        time.sleep(moments.uniform(0, 0.05))
        if process.poll() is not None:
            break
        (os.killpg if whole_group else os.kill)(process.pid, signal.SIGKILL)
        process.communicate(timeout=60)  # returns once the workers, which hold its pipe, have gone too
        assert Path("diode.h5").exists() or before.items() <= chunks().items()
    assert command("sweep", deck_path, *SETTINGS)[0] == 0
    assert contents("diode.h5") == longer


def test_sigkill_while_the_final_file_is_written(launch, command, deck_path, reference, contents):
    process = launch("sweep", deck_path)
    wait_until(lambda: any(Path().glob(".diode.h5.*")) or process.poll() is not None)
    process.kill()
    process.wait()
    assert "No case was left" in command("sweep", deck_path)[2]
    assert contents("diode.h5") == contents(reference)
    assert [path.name for path in Path().iterdir()] == ["diode.h5"]


def test_lost_workers(deck_path, longer, contents):
    others, killed = set(psutil.Process().children()), []

    def kill_one(progress):
        workers = [child for child in set(psutil.Process().children()) - others if child not in killed]
        if workers and len(killed) < 2 and progress.done > 10 * len(killed):
            workers[0].kill()
            killed.append(workers[0])

    run_sweep(tcad.load_deck(deck_path, LONGER), "diode.h5", progress=kill_one)
    assert len(killed) == 2
    assert contents("diode.h5") == longer


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_keeps_what_is_done_and_a_second_driver_is_refused(launch, command, deck_path, stop):
    endless = "--set=sweep.random.samples=1000000"
    process = launch("sweep", deck_path, endless, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    wait_until(chunks)
    assert "another tcad sweep is working" in command("sweep", deck_path, endless)[2]
    before = chunks()
    os.killpg(process.pid, stop)
    messages = process.communicate(timeout=60)[1]
    assert (process.returncode, "resumes" in messages, "Traceback" in messages) == (130, True, False)
    assert before.items() <= chunks().items()


def test_only_missing_and_damaged_chunks_are_done_again(deck_path, reference, contents):
    deck, reports = tcad.load_deck(deck_path), []
    interrupt(deck, after=12)
    first, *_ = sorted(chunks())
    kept = max(int(path.stem.split("-")[1]) for path in chunks()) - int(first.stem.split("-")[1])
    first.write_bytes(first.read_bytes()[:-1])
    run_sweep(deck, "diode.h5", progress=reports.append)
    assert (reports[0].resumed, reports[-1].done, reports[-1].not_ok) == (kept, 16, 8)
    assert contents("diode.h5") == contents(reference)


@pytest.mark.parametrize("finished", [False, True])
def test_a_changed_deck_is_refused(command, deck_path, finished):
    deck = tcad.load_deck(deck_path)
    run_sweep(deck, "diode.h5") if finished else interrupt(deck, after=3)
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    status, _, message = command("sweep", deck_path, "--set", "area=1")
    assert (status, "area: 1.0" in message) == (2, True)
    assert "the whole sweep" in command("sweep", deck_path, "--shard", "0/2", "-o", "diode.h5")[2]
    assert before == {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    status, _, message = command("sweep", deck_path, "--set", "area=1", "--restart")
    assert (status, "Solved 16 cases" in message) == (3, True)


def test_a_comment_is_no_change_but_a_swept_file_is(command, deck_path):
    Path("a.csv").write_text("0,1e18\n2,1e14\n")
    Path("b.csv").write_text("0,1e18\n3,1e14\n")
    settings = ["--set=doping.top={type: acceptor, profile: table, file: a.csv}"]
    settings += ["--set=sweep={grid: {doping.top.file: [a.csv, b.csv]}}"]
    for comment, words in (("", "Solved 2"), ("# a note\n", "No case was left")):
        Path("diode.yaml").write_text(comment + deck_path.read_text())
        status, _, message = command("sweep", "diode.yaml", *settings)
        assert (status, words in message) == (0, True)
    Path("b.csv").write_text("0,1e18\n4,1e14\n")
    assert "a file that the deck names has changed" in command("sweep", "diode.yaml", *settings)[2]


@pytest.mark.parametrize("room", [2_000, 30_000])  # too little for a chunk with curves; for the final file
def test_a_full_disk(launch, command, deck_path, reference, contents, room):
    process = launch("sweep", deck_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    messages = process.communicate(timeout=300)[1]
    assert (process.returncode, "File too large" in messages, "Traceback" in messages) == (2, True, False)
    assert chunks()
    assert not Path("diode.h5").exists()
    assert not any(Path().rglob("*.tmp"))
    command("sweep", deck_path)
    assert contents("diode.h5") == contents(reference)


@forked
def test_a_case_that_crashes_stops_nothing(deck_path, monkeypatch):
    def run(deck, **_):
        if deck.temperature == 310:
            os.kill(os.getpid(), signal.SIGKILL)
        return tcad.run(deck) if deck.temperature != 320 else 1 / 0

    monkeypatch.setattr(solve, "run", run)
    sweep = run_sweep(tcad.load_deck(deck_path, {"sweep": {"grid": {"temperature": [300, 310, 320, 330]}}}), "out.h5")
    assert list(sweep.column("status")) == ["ok", "crashed", "crashed", "ok"]
    assert ["worker died" in reason for reason in sweep.column("reason")] == [False, True, False, False]
    assert "ZeroDivisionError" in sweep.column("reason")[2]


@forked
def test_workers_that_always_die_are_not_blamed_on_the_cases(deck_path, monkeypatch):
    monkeypatch.setattr(solve, "run", lambda deck, **_: os._exit(1))
    with pytest.raises(SweepError, match="die on every case"):
        run_sweep(tcad.load_deck(deck_path, LONGER), "diode.h5")
    assert not chunks()


def test_the_folder_is_synced_before_the_chunks_go(deck_path, monkeypatch):
    synced, fsync = [], os.fsync

    def spy(descriptor):
        if os.path.samestat(os.fstat(descriptor), Path().stat()):
            synced.append((Path("diode.h5").exists(), bool(chunks())))
        fsync(descriptor)

    monkeypatch.setattr(os, "fsync", spy)
    run_sweep(tcad.load_deck(deck_path), "diode.h5")
    assert synced == [(True, True)]


def test_drafts_of_a_long_name_are_removed_and_its_neighbours_are_not(deck_path):
    names = [f"{'long' * 20}.shard-{shard}.h5" for shard in (0, 1)]
    writers = [atomic_write(name) for name in names]
    drafts = [writer.__enter__() for writer in writers]
    run_sweep(tcad.load_deck(deck_path), names[0])
    assert [draft.exists() for draft in drafts] == [False, True]


def test_the_lock_is_closed_before_its_folder_is_removed(monkeypatch):
    """NFS keeps an open file that has been removed, under another name."""
    still_open, rmdir = [], Path.rmdir
    monkeypatch.setattr(Path, "rmdir", lambda path: still_open.append(psutil.Process().num_fds()) or rmdir(path))
    before = psutil.Process().num_fds()
    with open_parts(Path("diode.h5")):
        pass
    assert still_open == [before]


def test_a_file_that_cannot_be_replaced_is_named_and_kept(monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    Path("out.h5").write_text("old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(PermissionError, match=r"open in another program\?: 'out.h5'"), atomic_write("out.h5"):
        pass
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("out.h5", "old")]
