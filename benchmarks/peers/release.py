"""This source beside an earlier release of it, as a user meets them: default physics, automatic meshes, error bars."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.peers.cases import ROOT
from benchmarks.peers.report import Missing, Report, milliseconds, ratio, rounded
from benchmarks.peers.timing import Process, interleaved, run_process
from benchmarks.sweep import SETTINGS

RELEASE = "fba8969"
ROUNDS, SLOW_ROUNDS, SWEEP_CASES = 5, 2, 1000
BOUND = 0.01  # each is within the mesh tolerance of the truth
TITLES = {"gummel": "Gummel", "output": "Output family", "ft": "f_T", "bvceo": "BV_CEO"}
# Prints each analysis's mean CPU time and its answer. It uses only what both versions have.
ANALYSES_SCRIPT = """
import json, sys, time, tcad
ft = {"type": "ac", "bias": {"collector": 2}, "frequency": [1e6]}
ft["sweep"] = {"base": {"from": 0.6, "to": 0.9, "step": 0.01}}
found = {}
for name in sys.argv[2:]:
    first, *decks = [tcad.load_deck(sys.argv[1], {"analyses.ft": ft}) for _ in range(6)]
    results = tcad.run(first, [name])
    figures, began = tcad.extract(results)[name], time.process_time()
    for deck in decks:
        tcad.extract(tcad.run(deck, [name]))
    seconds = (time.process_time() - began) / len(decks)
    answer = {"ft": "ft_max", "bvceo": "breakdown_voltage"}.get(name)
    found[name] = seconds, [figures[answer]] if answer else results[name].current("collector").ravel().tolist()
print(json.dumps(found))
"""


def _unpack_release(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", RELEASE, "tcad", "decks"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise Missing(f"this is no git clone that holds commit {RELEASE}")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def _python(arguments: Sequence[object], cold: bool, source: Path) -> Process:
    with tempfile.TemporaryDirectory() as folder:
        cache = {"TCAD_CACHE_DIR": folder} if cold else {}
        return run_process([sys.executable, *arguments], Path(folder), {"PYTHONPATH": str(source), **cache})


def _add_analyses(report: Report, old: list[Process], new: list[Process]) -> None:
    rows = []
    for name, title in TITLES.items():
        before, after = ([json.loads(run.output)[name] for run in runs] for runs in (old, new))
        difference = abs(np.divide(after[0][1], before[0][1]) - 1).max()
        then, now = ([seconds for seconds, _ in runs] for runs in (before, after))
        verdict = report.check(title, difference, BOUND)
        rows.append([title, milliseconds(then), milliseconds(now), ratio(then, now), *verdict])
    heading = ["`run` and `extract`, ms", RELEASE, "Now", "Times faster", "Worst difference", "Bound"]
    report.add_table(heading, rows)


def _process_row(title: str, old: list[Process], new: list[Process]) -> list[str]:
    then, now = ([run.wall for run in runs] for runs in (old, new))
    memory = (rounded(median(run.megabytes for run in runs)) for runs in (old, new))
    return [title, rounded(median(then)), rounded(median(now)), ratio(then, now), *memory]


def measure() -> Report:
    report = Report()
    with tempfile.TemporaryDirectory() as name:
        release = Path(name)
        _unpack_release(release)
        deck = release / "decks" / "npn.yaml"

        def both(rounds: int, *arguments: object, cold: bool = False) -> list[list[Process]]:
            run: Callable[[Path], Process] = partial(_python, arguments, cold)
            return interleaved(rounds, partial(run, release), partial(run, ROOT))

        _add_analyses(report, *both(ROUNDS, "-c", ANALYSES_SCRIPT, deck, *TITLES))
        run = ("-m", "tcad", "run", deck, "--output=results.h5")
        settings = [f"--set={setting}" for setting in (*SETTINGS, f"sweep.random.samples={SWEEP_CASES}")]
        sweep = ("-m", "tcad", "sweep", deck, "--output=sweep.h5", "--workers=2", *settings)
        rows = [
            _process_row("`tcad run decks/npn.yaml`", *(runs[1:] for runs in both(1 + ROUNDS, *run))),
            _process_row("The same, as a first run", *both(SLOW_ROUNDS, *run, cold=True)),
            _process_row(f"`tcad sweep` of {SWEEP_CASES:,} transistors", *both(SLOW_ROUNDS, *sweep)),
        ]
    report.add_table(["Wall time, s", RELEASE, "Now", "Times faster", f"Peak MB, {RELEASE}", "Peak MB, now"], rows)
    return report
