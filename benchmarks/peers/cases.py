"""tcad's side of a comparison: one analysis of a deck, on a fixed mesh and without profiles."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import tcad
from benchmarks.peers.timing import cpu_time
from tcad.analyses.single import analysis_for
from tcad.analyses.solution import Request
from tcad.device.layout.network import Grid, Network
from tcad.device.specified import specify_device
from tcad.results.model import AnalysisResult
from tcad.solver.solver import Solver

ROOT = Path(__file__).resolve().parents[2]
NPN_MESH, DIODE_MESH = (ROOT / "benchmarks" / "cider" / f"{name}_300.txt" for name in ("npn", "diode"))
PLAIN_DECK, FULL_DECK, DIODE_DECK = (
    ROOT / "tests" / "reference" / name / "deck.yaml" for name in ("npn_plain", "npn_full", "diode")
)
DEFAULT_DECK = ROOT / "decks" / "npn.yaml"
RUNS_A_SAMPLE = 5


@dataclass(frozen=True)
class Case:
    title: str
    path: Path
    analysis: str
    mesh: Path = NPN_MESH
    changes: Mapping[str, Any] = field(default_factory=dict)

    @property
    def overrides(self) -> dict[str, Any]:
        return {"mesh.file": str(self.mesh), f"analyses.{self.analysis}.profiles": "none", **self.changes}

    @property
    def nodes(self) -> int:
        return len(np.loadtxt(self.mesh))

    def load(self) -> tcad.Deck:
        return tcad.load_deck(self.path, self.overrides)

    def run(self, deck: tcad.Deck) -> AnalysisResult:
        """The peers compute no figures, so no points are added for them here."""
        return tcad.run(deck, only=[self.analysis], curves_only=True)[self.analysis]

    def time_fresh(self) -> float:
        """CPU seconds of `tcad.run` on a deck that it has not seen."""
        decks = [self.load() for _ in range(RUNS_A_SAMPLE)]
        return cpu_time(lambda: self.run(decks.pop()), RUNS_A_SAMPLE)

    def iterations(self) -> int:
        """Every Newton iteration of the analysis, with the approach to its first point."""
        deck = self.load()
        solver, spec = solver_for(deck), deck.analyses[self.analysis]
        analysis_for(deck, spec).solve(solver, Request(deck.mesh.tolerance, spec.profiles))
        return solver.iterations


GUMMEL = Case("Gummel", PLAIN_DECK, "gummel")


def solver_for(deck: tcad.Deck) -> Solver:
    """At equilibrium on the deck's fixed mesh."""
    specified = specify_device(deck)
    assert specified.fixed_nodes is not None
    return Solver(Network(specified, Grid({None: specified.fixed_nodes})))
