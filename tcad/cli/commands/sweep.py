"""`tcad sweep` and `tcad merge`."""

from __future__ import annotations

import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tcad.cli.arguments import DeckPath, Settings, check_output, read_deck
from tcad.cli.console import PARTLY_FAILED, fail, note, progress_line, warn
from tcad.cli.interrupts import sigterm_as_interrupt

if TYPE_CHECKING:
    from tcad.batch import Progress
    from tcad.batch.workers import StartWorkers
    from tcad.results.sweep import SweepResults

_LOG_INTERVAL = 30.0  # s between lines of progress, when they go to a file


def sweep(
    deck_path: DeckPath,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT.h5", help="Default: DECK.h5 or DECK.shard-I-of-N.h5, here."),
    ] = None,
    settings: Settings = None,
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="The number of workers. Default: one per core.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Use this running Dask scheduler.")] = None,
    cluster: Annotated[
        Path | None, typer.Option(metavar="FILE.yaml", help="Submit Dask workers to the queue that this describes.")
    ] = None,
    shard: Annotated[
        str | None, typer.Option(metavar="I/N", help="Run only share I of N, counted from 0, for tcad merge.")
    ] = None,
    restart: Annotated[bool, typer.Option("--restart", help="Discard the cases that the output has so far.")] = False,
) -> None:
    """Run the cases of a deck's sweep. Run again, it resumes."""
    if scheduler is not None and cluster:
        fail("choose one of --scheduler and --cluster")
    share = _read_shard(shard)
    for library in ("OMP", "OPENBLAS", "MKL"):  # the cores go to workers; this must come before NumPy's import
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    deck = read_deck(deck_path, settings)
    output = output or Path(deck_path.stem + (".shard-{}-of-{}.h5".format(*share) if shard else ".h5"))
    check_output(output, [deck_path, *deck.files.values(), *filter(None, [cluster])])
    warn(deck.warnings)

    from tcad.batch import SweepError, run_sweep

    try:
        with _explaining_interrupts(restart), _reporter() as progress:
            results = run_sweep(deck, output, _workers(workers, scheduler, cluster), share, restart, progress)
    except SweepError as error:
        fail(str(error))
    _conclude(results)


def merge(
    shards: Annotated[list[Path], typer.Argument(metavar="SHARD.h5...", help="Every shard.", show_default=False)],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT.h5", help="The whole sweep.")],
) -> None:
    """Join the shards of an array job."""
    from tcad.batch import SweepError, merge_shards

    check_output(output, shards)
    try:
        results = merge_shards(shards, output)
    except SweepError as error:
        fail(str(error))
    except OSError as error:
        fail(f"cannot write {output}: {error.strerror or error}. The shards are unharmed")
    _conclude(results)


def _read_shard(text: str | None) -> tuple[int, int]:
    if text is None:
        return 0, 1
    match = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", text)
    if not match or int(match[1]) >= int(match[2]):
        fail(f"--shard takes I/N with I from 0 to N - 1, as in 0/8 up to 7/8, not {text!r}")
    return int(match[1]), int(match[2])


def _workers(count: int | None, scheduler: str | None, cluster: Path | None) -> StartWorkers:
    from tcad.batch.cluster import dask_workers, require
    from tcad.batch.jobqueue import queue_workers, read_queue
    from tcad.batch.local import local_workers

    if scheduler is not None:
        require("distributed")
        return partial(dask_workers, scheduler=scheduler, limit=count)
    if cluster is None:
        return partial(local_workers, count=count)
    require("dask_jobqueue")
    queue = read_queue(cluster)
    if queue.on_loopback:
        note(f"{cluster} names no 'interface', so Dask listens on loopback: only jobs on this machine can join.")
    return partial(queue_workers, queue=queue.with_workers(count) if count else queue)


@contextmanager
def _explaining_interrupts(restart: bool) -> Iterator[None]:
    try:
        with sigterm_as_interrupt():
            yield
    except KeyboardInterrupt:
        note(f"The finished cases are kept: the same command{', without --restart,' if restart else ''} resumes.")
        raise


@contextmanager
def _reporter() -> Iterator[Callable[[Progress], None]]:
    logged_at: float | None = None

    def report(progress: Progress) -> None:
        nonlocal logged_at
        if logged_at is None:
            logged_at = time.monotonic()
            if progress.resumed:
                note(f"Resuming: {progress.resumed:,} of {progress.total:,} cases are already done.")
        if progress.done == progress.total:
            solved = f"Solved {progress.done - progress.resumed:,} cases, {_rate(progress.rate)}."
            note(f"\x1b[K{solved}" if show else solved)
        elif show:
            show("sweep", _describe(progress))
        elif time.monotonic() - logged_at > _LOG_INTERVAL:
            logged_at = time.monotonic()
            note(_describe(progress))

    with progress_line() as show:
        yield report
    if logged_at is None:
        note("No case was left to solve.")


def _rate(rate: float) -> str:
    return f"{rate:,.0f} a second" if rate >= 10 else f"{rate:.2g} a second"


def _describe(progress: Progress) -> str:
    parts = [f"{progress.done:,} of {progress.total:,} cases"]
    if progress.not_ok:
        parts.append(f"{progress.not_ok:,} not ok")
    if rate := progress.rate:
        left = timedelta(seconds=round((progress.total - progress.done) / rate))
        parts += [_rate(rate), f"{left} left"]
    elif not progress.seconds:
        parts.append("waiting for workers")
    return ", ".join(parts)


def _conclude(results: SweepResults) -> None:
    from tcad.cli.sweep_tables import print_summary

    all_ok = print_summary(results)
    note(f"Stored in {results.path}")
    if not all_ok:
        raise typer.Exit(PARTLY_FAILED)
