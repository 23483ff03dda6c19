"""Running a sweep: give the missing cases to workers, store their results, and join those into one file."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tcad.arguments import check_arguments
from tcad.atomic import remove_drafts
from tcad.batch.backlog import TRIES, Backlog
from tcad.batch.cases import header_of
from tcad.batch.local import local_workers
from tcad.batch.parts import Parts, open_parts
from tcad.batch.solve import unsolved_case, warm
from tcad.batch.workers import StartWorkers, SweepError, Workers
from tcad.deck import Deck, DeckLike, as_deck
from tcad.results.files import FilePath, ResultsError
from tcad.results.sweep import SweepHeader, SweepResults, open_sweep, write_sweep
from tcad.results.sweep_columns import CRASHED

_REPORT_INTERVAL = 0.5  # s
_MOST_GIVEN_UP_IN_A_ROW = 20  # beyond this the fault is with the workers, not with the cases


class Progress(NamedTuple):
    total: int
    done: int
    resumed: int  # the part of `done` that earlier runs did
    not_ok: int
    seconds: float  # since the first workers were ready

    @property
    def rate(self) -> float:
        """Cases a second in this run."""
        return (self.done - self.resumed) / self.seconds if self.seconds else 0.0


def run_sweep(
    deck: DeckLike,
    output: FilePath,
    workers: int | StartWorkers | None = None,
    shard: tuple[int, int] = (0, 1),
    restart: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> SweepResults:
    """Solve the cases of a deck's ``sweep`` section into one file. Called again after an interruption, it resumes.

    Args:
        deck: A `Deck`, a path or a mapping.
        output: The HDF5 file to write.
        workers: The number of processes. By default there is one for each core.
        shard: ``(I, N)`` solves only share I of N, counted from 0.
        restart: Discard the cases that `output` holds already.
        progress: Called now and then with the counts of the cases.

    Raises:
        SweepError: The sweep cannot go on, or `output` holds cases of another deck.

    >>> corners = deck.with_overrides({"sweep.grid.temperature": [250, 350]})
    >>> sweep = tcad.run_sweep(corners, "corners.h5", workers=1)
    >>> sweep.column("temperature").tolist()
    [250.0, 350.0]
    """
    check_arguments(output=output, shard=shard, progress=progress, workers=None if callable(workers) else workers)
    if not callable(workers) and (workers or 0) < 0:
        raise ValueError(f"`workers` must be 1 or more, or None for one on each core, not {workers}")
    if not 0 <= shard[0] < shard[1]:
        raise ValueError(f"`shard` must be (I, N) with I from 0 to N - 1, not {shard}")
    deck, start_workers = as_deck(deck), workers if callable(workers) else partial(local_workers, count=workers)
    output, header = Path(output), header_of(deck, *shard)
    with open_parts(output) as parts:
        begun, finished = parts.header(), _finished(output)
        if begun and not restart:
            _require_same(begun, header, parts.folder)
        if finished and not restart:
            _require_same(finished.header, header, output)
            parts.clear()
            return finished
        if finished:
            output.resolve().unlink()
        try:
            if begun and not restart:
                parts.resume()
            else:
                parts.begin(header)
            if backlog := Backlog(parts.missing(header.cases)):
                warm(deck)
                with start_workers(deck) as started:
                    _drive(deck, started, backlog, parts, len(header.cases), progress or (lambda _: None))
            remove_drafts(output)
            write_sweep(output, header, parts.layout(), parts.blocks())
        except OSError as error:
            raise SweepError(
                f"cannot finish {output}: {error.strerror or error}. {parts.done:,} of {len(header.cases):,} cases "
                f"are safe in {parts.folder}: once that is fixed, the same command resumes"
            ) from error
        parts.clear()
    return open_sweep(output)


def _drive(
    deck: Deck, workers: Workers, backlog: Backlog, parts: Parts, total: int, report: Callable[[Progress], None]
) -> None:
    resumed, running, began = parts.done, 0, 0.0
    given_up: list[int] = []  # stored only once the workers have shown that they can solve something else

    def store_given_up() -> None:
        while given_up:
            reason = f"the worker died on each of {TRIES} tries at this case; it may need more memory or time"
            parts.add(unsolved_case(deck, given_up.pop(), CRASHED, reason).to_bytes())

    while backlog or running:
        while backlog and running < (capacity := workers.capacity):
            workers.submit(*backlog.take(capacity))
            running, began = running + 1, began or time.monotonic()
        report(Progress(total, parts.done, resumed, parts.not_ok, began and time.monotonic() - began))
        for chunk, solved in workers.collect(_REPORT_INTERVAL):
            running -= 1
            if solved:
                backlog.finished(chunk, parts.add(solved.content), solved.seconds)
                store_given_up()
            elif not backlog.lost(chunk):
                given_up.append(chunk.start)
        if len(given_up) > _MOST_GIVEN_UP_IN_A_ROW:
            raise SweepError(
                f"the workers die on every case. They may lack memory; try `tcad run DECK --case {given_up[0]}`. "
                "The same command resumes"
            )
    store_given_up()
    report(Progress(total, parts.done, resumed, parts.not_ok, time.monotonic() - began))


def _finished(output: Path) -> SweepResults | None:
    try:
        return open_sweep(output)
    except ResultsError:
        return None


def _require_same(found: SweepHeader, wanted: SweepHeader, place: Path) -> None:
    if found.fingerprint != wanted.fingerprint:
        cause = f"a different deck ({_change(found.deck, wanted.deck)})"
    elif found.tcad_version != wanted.tcad_version:
        cause = f"tcad {found.tcad_version}, and this is {wanted.tcad_version}"
    elif found != wanted:
        cause = f"{_share(found)}, and this is {_share(wanted)}"
    else:
        return
    raise SweepError(
        f"{place} holds cases from {cause}. Choose another name with -o, or add --restart to discard those cases"
    )


def _change(before: str, after: str) -> str:
    old, new = before.splitlines(), after.splitlines()
    for lines, others, verb in ((new, set(old), "now has"), (old, set(new), "no longer has")):
        if line := next((line.strip() for line in lines if line not in others), None):
            return f"the deck has changed, and {verb} `{line[:150]}`"
    return "a file that the deck names has changed" if old == new else "the order of its entries has changed"


def _share(header: SweepHeader) -> str:
    return f"shard {header.shard}/{header.shard_count}" if header.shard_count > 1 else "the whole sweep"
