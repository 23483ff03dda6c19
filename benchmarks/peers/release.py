"""This source beside an earlier release of it, as a user meets them: default physics, automatic meshes, error bars."""

import compileall
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np

from benchmarks.peers.cases import ROOT
from benchmarks.peers.report import Missing, Report, milliseconds, ratio, rounded
from benchmarks.peers.timing import Process, interleaved, run_process
from benchmarks.sweep import SETTINGS

RELEASE = "f33178a"
ROUNDS, SLOW_ROUNDS, SWEEP_CASES = 5, 2, 1000
BOUND = 0.01  # each is within the mesh tolerance of the truth
LEAST_SHARE = 1e-12  # of a curve's largest value: a smaller one is judged on this
BASKET = sorted(path for path in (ROOT / "tests" / "reference").glob("*/deck.yaml") if "stripe" not in path.parent.name)
# Prints each analysis's least CPU time, on decks that have not been run before, and its answer.
ANALYSES_SCRIPT = """
import json, pathlib, sys, time, tcad
found = {}
for path in map(pathlib.Path, sys.argv[1:]):
    deck = tcad.load_deck(path)
    for name in deck.analyses:
        times = []
        for warmer in range(4):
            began = time.process_time()
            changes = {"temperature": deck.temperature + warmer, f"analyses.{name}.profiles": "none"}
            results = tcad.run(deck.with_overrides(changes), [name])
            tcad.extract(results)
            times.append(time.process_time() - began)
        analysis = results[name]
        contact = "collector" if "collector" in analysis.contacts else analysis.swept or analysis.contacts[0]
        if analysis.type == "ac":
            answer = analysis.data[f"y_{contact}_{contact}_im"]
        else:
            answer = analysis.voltage(contact) if analysis.type == "breakdown" else analysis.current(contact)
        whole = analysis.type in ("dc", "ac")  # a trace and a transient choose their own points
        answer = (answer if whole else abs(answer).max(keepdims=True)).ravel()
        found[f"{path.parent.name}: {name}"] = min(times), answer.tolist()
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
    before, after = ([json.loads(run.output) for run in runs] for runs in (old, new))
    rows = []
    for title, (_, wanted) in before[0].items():
        scale = np.maximum(np.abs(wanted), LEAST_SHARE * np.abs(wanted).max()) + 1e-300
        difference = (abs(np.subtract(after[0][title][1], wanted)) / scale).max()
        then, now = ([run[title][0] for run in runs] for runs in (before, after))
        verdict = report.check(title, difference, BOUND)
        rows.append([title, milliseconds(then), milliseconds(now), ratio(then, now), *verdict])
    then, now = ([geometric_mean(each[0] for each in run.values()) for run in runs] for runs in (before, after))
    mean = [f"**Geometric mean of {len(rows)}**", milliseconds(then), milliseconds(now), ratio(then, now), "", ""]
    heading = ["`run` and `extract`, ms", RELEASE, "Now", "Times faster", "Worst difference", "Bound"]
    report.add_table(heading, [mean, *rows])


def _process_row(title: str, old: list[Process], new: list[Process]) -> list[str]:
    then, now = ([run.wall for run in runs] for runs in (old, new))
    memory = (rounded(median(run.megabytes for run in runs)) for runs in (old, new))
    return [title, rounded(median(then)), rounded(median(now)), ratio(then, now), *memory]


def measure() -> Report:
    report = Report()
    with tempfile.TemporaryDirectory() as name:
        release = Path(name)
        _unpack_release(release)
        for source in (release, ROOT):  # as an installed package is, even where Python is told to write no bytecode
            compileall.compile_dir(source / "tcad", quiet=1)
        deck = release / "decks" / "npn.yaml"

        def both(rounds: int, *arguments: object, cold: bool = False) -> list[list[Process]]:
            run: Callable[[Path], Process] = partial(_python, arguments, cold)
            return interleaved(rounds, partial(run, release), partial(run, ROOT))

        _add_analyses(report, *both(ROUNDS, "-c", ANALYSES_SCRIPT, *BASKET))
        run = ("-m", "tcad", "run", deck, "--output=results.h5")
        first_run = ("-m", "tcad", "run", ROOT / "tests/reference/npn_plain/deck.yaml", "--output=results.h5")
        settings = [f"--set={setting}" for setting in (*SETTINGS, f"sweep.random.samples={SWEEP_CASES}")]
        sweep = ("-m", "tcad", "sweep", deck, "--output=sweep.h5", "--workers=2", *settings)
        rows = [
            _process_row("`tcad run decks/npn.yaml`", *(runs[1:] for runs in both(1 + ROUNDS, *run))),
            _process_row("A first run of dc, ac and transient", *both(SLOW_ROUNDS, *first_run, cold=True)),
            _process_row("`tcad sensitivity decks/npn.yaml`", *both(SLOW_ROUNDS, "-m", "tcad", "sensitivity", deck)),
            _process_row(f"`tcad sweep` of {SWEEP_CASES:,} transistors", *both(SLOW_ROUNDS, *sweep)),
        ]
    report.add_table(["Wall time, s", RELEASE, "Now", "Times faster", f"Peak MB, {RELEASE}", "Peak MB, now"], rows)
    return report
