"""What an emitter stripe's columns cost, beside the plain column."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

import tcad
from benchmarks.peers.cases import ROOT
from benchmarks.peers.report import Report, milliseconds, ratio
from benchmarks.peers.timing import cpu_time, interleaved

FOLDER = ROOT / "tests" / "reference" / "npn_stripe"
ROUNDS = 9
BOUND = 0.02


def _time(changes: Mapping[str, Any]) -> float:
    deck = tcad.load_deck(FOLDER / "deck.yaml", changes)
    return cpu_time(lambda: tcad.extract(tcad.run(deck)))


def measure() -> Report:
    report = Report()
    gummel = tcad.run(tcad.load_deck(FOLDER / "deck.yaml"))["gummel"]
    _, base, _, collector = np.loadtxt(FOLDER / "gummel.devsim2d.csv", delimiter=",", skiprows=2, unpack=True)
    ours = np.array([gummel.current("base"), gummel.current("collector")])[:, : len(base)]  # up to base push-out
    difference = abs(ours / [base, collector] - 1).max()
    plain, stripe = interleaved(ROUNDS, partial(_time, {"geometry": None}), partial(_time, {}))
    verdict = report.check("The stripe", difference, BOUND)
    heading = ["CPU time, ms", "Plain", "100 um stripe", "Times the cost", "Worst difference from 2D", "Bound"]
    report.add_table(heading, [["Gummel", milliseconds(plain), milliseconds(stripe), ratio(stripe, plain), *verdict]])
    return report
