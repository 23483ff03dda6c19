"""Whole processes, from the command to the exit: warm, and on a first run."""

import sys
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.peers.cases import DEFAULT_DECK, GUMMEL, PLAIN_DECK
from benchmarks.peers.cider import GUMMEL_CIRCUIT
from benchmarks.peers.netlists import Cider
from benchmarks.peers.report import Failed, Missing, Report, ratio, rounded
from benchmarks.peers.timing import Process, interleaved, run_process

ROUNDS = 5
TCAD_RUN = (sys.executable, "-m", "tcad", "run", "--output=results.h5")
# The least that a simulator written with Numba and HDF5 in the usual way could take.
FLOOR_SCRIPT = """
import h5py, numba

@numba.njit(cache=True)
def double(x):
    return 2 * x

double(1.0)
"""
FIRST_RUNS = {"`decks/npn.yaml`: dc and breakdown": DEFAULT_DECK, "`npn_plain`: dc, ac and transient": PLAIN_DECK}


def _row(title: str, runs: Sequence[Process], baseline: Sequence[Process] = ()) -> list[str]:
    walls = [run.wall for run in runs]
    medians = (median(walls), median(run.cpu for run in runs), median(run.megabytes for run in runs))
    return [title, *map(rounded, medians), ratio(walls, (run.wall for run in baseline)) if baseline else ""]


def _against_floor(folder: Path) -> list[list[str]]:
    (folder / "floor.py").write_text(FLOOR_SCRIPT)
    commands = ([sys.executable, "floor.py"], [*TCAD_RUN, DEFAULT_DECK])
    floor, ours = interleaved(1 + ROUNDS, *(partial(run_process, command, folder) for command in commands))
    return [  # the first round fills the caches
        _row("Import Numba and h5py, call one cached function", floor[1:]),
        _row("`tcad run decks/npn.yaml`", ours[1:], floor[1:]),
    ]


def _against_ngspice(folder: Path) -> list[list[str]]:
    cider = Cider(GUMMEL_CIRCUIT, GUMMEL.load(), folder)
    cider.curves()
    settings = [f"--set={path}={value}" for path, value in GUMMEL.overrides.items()]
    command = [*TCAD_RUN, GUMMEL.path, f"--only={GUMMEL.analysis}", *settings]
    peer, ours = interleaved(ROUNDS, cider.run, partial(run_process, command, folder))
    return [_row("`ngspice`, Gummel on 301 nodes", peer), _row("`tcad run`, the same", ours, peer)]


def _first_run(deck: Path, folder: Path) -> list[str]:
    with tempfile.TemporaryDirectory() as cache:
        run = run_process([*TCAD_RUN, deck], folder, {"TCAD_CACHE_DIR": cache})
        compiled = sorted(path.name.partition("-")[0].rpartition(".")[2] for path in Path(cache).glob("*.bin"))
    if not compiled:
        raise Failed("the first run compiled nothing: remove the kernels in tcad/kernels/__pycache__")
    return [*map(rounded, (run.wall, run.cpu, run.megabytes)), ", ".join(compiled)]


def measure() -> Report:
    report, measures = Report(), ["Wall time, s", "CPU time, s", "Peak memory, MB"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = _against_floor(folder)
        try:
            rows += _against_ngspice(folder)
        except Missing as reason:
            print(f"processes: no comparison with CIDER, because {reason}", file=sys.stderr)
        report.add_table(["Warm process", *measures, "Wall time against the row above"], rows)
        first_runs = ([title, *_first_run(deck, folder)] for title, deck in FIRST_RUNS.items())
        report.add_table(["First run", *measures, "Kernels compiled"], first_runs)
    return report
