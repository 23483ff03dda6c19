"""The everyday times beside those of the last release, with the answers compared. It is not for the manual."""

import json
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np

from benchmarks.peers.cases import ROOT
from benchmarks.peers.everyday import ANALYSES_SCRIPT, BASKET, ROUNDS, commands, least_times, run_python, write_bytecode
from benchmarks.peers.report import Missing, Report, ratio, rounded
from benchmarks.peers.timing import Process, interleaved

RELEASE = "f33178a"
COMMAND_ROUNDS = 3
BOUND = 0.01  # each is within the mesh tolerance of the truth
LEAST_SHARE = 1e-12  # of a curve's largest value: a smaller one is judged on this


def _unpack_release(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", RELEASE, "tcad", "decks"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise Missing(f"this is no git clone that holds commit {RELEASE}")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def _add_analyses(report: Report, old: list[Process], new: list[Process]) -> None:
    def cells(then: float, now: float) -> list[str]:
        return [rounded(1e3 * then), rounded(1e3 * now), f"**{rounded(then / now)}**"]

    before, after, answers, rows = least_times(old), least_times(new), json.loads(new[0].output), []
    for title, (_, wanted) in json.loads(old[0].output).items():
        scale = np.maximum(np.abs(wanted), LEAST_SHARE * np.abs(wanted).max()) + 1e-300
        difference = (abs(np.subtract(answers[title][1], wanted)) / scale).max()
        rows.append([title, *cells(before[title], after[title]), *report.check(title, difference, BOUND)])
    means = cells(geometric_mean(before.values()), geometric_mean(after.values()))
    heading = ["`run` and `extract`, ms", RELEASE, "Now", "Times faster", "Worst difference", "Bound"]
    report.add_table(heading, [[f"**Geometric mean of {len(rows)}**", *means, "", ""], *rows])


def _process_row(title: str, old: list[Process], new: list[Process]) -> list[str]:
    then, now = ([run.wall for run in runs] for runs in (old, new))
    memory = (rounded(median(run.megabytes for run in runs)) for runs in (old, new))
    return [title, rounded(median(then)), rounded(median(now)), ratio(then, now), *memory]


def measure() -> Report:
    report = Report()
    with tempfile.TemporaryDirectory() as name:
        release = Path(name)
        _unpack_release(release)
        write_bytecode(release)
        write_bytecode(ROOT)

        def both(rounds: int, *arguments: object, cold: bool = False) -> list[list[Process]]:
            run: Callable[[Path], Process] = partial(run_python, arguments, cold)
            return interleaved(rounds, partial(run, release), partial(run, ROOT))

        _add_analyses(report, *both(ROUNDS, "-c", ANALYSES_SCRIPT, *BASKET))
        timed = commands(release / "decks" / "npn.yaml")
        rows = [_process_row(title, *both(COMMAND_ROUNDS, *arguments)) for title, arguments in timed.items()]
        first_run = ("-m", "tcad", "run", ROOT / "tests/reference/npn_plain/deck.yaml", "--output=results.h5")
        rows.append(_process_row("A first run of dc, ac and transient", *both(COMMAND_ROUNDS, *first_run, cold=True)))
    report.add_table(["Wall time, s", RELEASE, "Now", "Times faster", f"Peak MB, {RELEASE}", "Peak MB, now"], rows)
    return report
