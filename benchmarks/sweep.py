"""Throughput and scaling of `tcad sweep`, as whole commands: `python -m benchmarks.sweep [--cases N]`.

Each case is the Gummel sweep of decks/npn.yaml, with default physics and an automatic mesh.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from tcad.analyses.needed_kernels import warm_kernels
from tcad.results.sweep import open_sweep

DECK = Path(__file__).parent.parent / "decks" / "npn.yaml"
ROUNDS = 3  # of the smaller sweep, with one and two workers in turn, so that a change in load falls on both
SETTINGS = (
    "analyses.output=null",
    "analyses.bvceo=null",
    "sweep.random.vary.doping.base.peak={lognormal: [2e18, 0.15]}",
    "sweep.random.vary.doping.emitter.length={normal: [0.4 um, 0.01 um]}",
    "sweep.random.vary.temperature={uniform: [270, 370]}",
)
# The command itself, which on its way out notes its own peak memory. That leaves out the workers'.
DRIVER = """
import atexit, pathlib, resource, sys
from tcad.cli import main
def note_peak():
    status = pathlib.Path("/proc/self/status")  # on Linux, ru_maxrss would count this one's parent
    linux = status.exists()
    print(status.read_text().split("VmHWM:")[1].split()[0] if linux else resource.getrusage(0).ru_maxrss / 1024)
atexit.register(note_peak)
main(sys.argv[1:])
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float


def measure(cases: int, workers: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "sweep.h5")
        settings = [f"--set={setting}" for setting in (*SETTINGS, f"sweep.random.samples={cases}")]
        command = [sys.executable, "-c", DRIVER, "sweep", str(DECK), f"--output={output}", f"--workers={workers}"]
        began = time.perf_counter()
        ended = subprocess.run([*command, *settings], capture_output=True, text=True)
        seconds = time.perf_counter() - began
        if ended.returncode:
            sys.exit(f"The sweep ended with status {ended.returncode}:\n{ended.stderr}")
        gains = open_sweep(output).column("gummel.beta_max")
        if len(set(gains[gains > 1])) != cases:
            sys.exit("Some case has no gain of its own, so the timing means nothing.")
    run = Run(seconds, float(ended.stdout.split()[-1]) * 1024 / 1e6)
    print(f"{cases:>7,} cases, {workers} worker(s): {seconds:7.2f} s, driver {run.megabytes:.0f} MB", flush=True)
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1000, help="of the smaller sweep; the larger has ten times more")
    cases = parser.parse_args().cases
    warm_kernels(["dc"])
    rounds = [(measure(cases, 1), measure(cases, 2)) for _ in range(ROUNDS)]
    speed_up = statistics.median(alone.seconds / paired.seconds for alone, paired in rounds)
    two, large = statistics.median_low(paired for _, paired in rounds), measure(10 * cases, 2)
    checks = (
        ("cases a second, two workers, start-up included", cases / two.seconds, "at least", 50),
        ("two workers against one", speed_up, "at least", 1.8),
        ("time, for ten times the cases", large.seconds / two.seconds, "at most", 10.5),
        ("driver's memory, for ten times the cases", large.megabytes / two.megabytes, "at most", 1.1),
    )
    print()
    met = [value >= target if bound == "at least" else value <= target for _, value, bound, target in checks]
    for (name, value, bound, target), passed in zip(checks, met, strict=True):
        print(f"{name:<48}{value:7.2f}  ({bound} {target}: {'met' if passed else 'MISSED'})")
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
