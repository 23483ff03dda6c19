"""Times as a user meets them: automatic meshes, the figures with their errors, and whole commands."""

import compileall
import json
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.peers.cases import ROOT
from benchmarks.peers.report import Report, rounded
from benchmarks.peers.timing import Process, run_process
from benchmarks.sweep import SETTINGS

ROUNDS, SWEEP_CASES = 5, 1000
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


def run_python(arguments: Sequence[object], cold: bool, source: Path) -> Process:
    with tempfile.TemporaryDirectory() as folder:
        cache = {"TCAD_CACHE_DIR": folder} if cold else {}
        return run_process([sys.executable, *arguments], Path(folder), {"PYTHONPATH": str(source), **cache})


def least_times(runs: Sequence[Process]) -> dict[str, float]:
    """Each analysis's least time in any run of `ANALYSES_SCRIPT`. A shared machine's load only adds to a time."""
    found = [json.loads(run.output) for run in runs]
    return {title: min(each[title][0] for each in found) for title in found[0]}


def commands(deck: Path) -> dict[str, tuple[object, ...]]:
    """The arguments of the commands that are timed, by title. `deck` is a copy of decks/npn.yaml."""
    settings = [f"--set={setting}" for setting in (*SETTINGS, f"sweep.random.samples={SWEEP_CASES}")]
    sweep = ("sweep", deck, "--output=sweep.h5", "--workers=2", *settings)
    return {
        "`tcad run decks/npn.yaml`": ("-m", "tcad", "run", deck, "--output=results.h5"),
        "`tcad sensitivity decks/npn.yaml`": ("-m", "tcad", "sensitivity", deck),
        f"`tcad sweep` of {SWEEP_CASES:,} transistors": ("-m", "tcad", *sweep),
    }


def write_bytecode(source: Path) -> None:
    """An installed package has it, even where Python is told to write none."""
    compileall.compile_dir(source / "tcad", quiet=1)


def measure() -> Report:
    report = Report()
    write_bytecode(ROOT)
    times = least_times([run_python(("-c", ANALYSES_SCRIPT, *BASKET), False, ROOT) for _ in range(ROUNDS)])
    by_deck: dict[str, list[str]] = {}
    for title, seconds in times.items():
        deck, name = title.split(": ")
        by_deck.setdefault(deck, []).append(f"{name} {1e3 * seconds:.1f}")
    mean = [f"**Geometric mean of {len(times)}**", f"**{1e3 * geometric_mean(times.values()):.1f}**"]
    report.add_table(["Deck", "CPU time, ms"], [mean, *([deck, ", ".join(cells)] for deck, cells in by_deck.items())])
    rows = []
    for title, arguments in commands(ROOT / "decks" / "npn.yaml").items():
        runs = [run_python(arguments, False, ROOT) for _ in range(3)]
        rows.append([title, rounded(median(run.wall for run in runs)), rounded(median(run.megabytes for run in runs))])
    report.add_table(["Command", "Wall time, s", "Peak memory, MB"], rows)
    return report
