"""The solver against the curves that CIDER and DEVSIM give for the decks in tests/reference/.

python -m benchmarks.reference [FOLDER...]
"""

import csv
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

import tcad
from tcad.results.model import AnalysisResult, Array

ROOT = Path(__file__).resolve().parents[1] / "tests" / "reference"

CURRENT_TOLERANCE = 0.01  # twice the default mesh tolerance
MULTIPLIED_TOLERANCE = 0.03  # near breakdown a current magnifies any error in the ionisation integral
# Against two dimensions. In base push-out the side wall there feeds only the metallurgical base, which columns cannot.
STRIPE_TOLERANCES = {"devsim2d": 0.02, "devsim2d_pushout": 0.16}
VOLTAGE_TOLERANCE = 1e-3  # V
FIGURE_TOLERANCES = {
    "beta_max": 0.015,
    "ic_rolloff": 0.05,
    "early_voltage": 0.02,
    "ft_max": 0.03,
    "breakdown_voltage": 0.01,
    "voltage_at_current": 0.01,
}

Columns = dict[str, Array]
Shares = Iterator[tuple[str, Array]]  # a dataset's name, and its errors as shares of what is allowed


@dataclass(frozen=True)
class Reference:
    """One peer's curve for one analysis: the file ANALYSIS.PEER.csv beside deck.yaml."""

    path: Path

    @property
    def analysis(self) -> str:
        return self.path.name.split(".")[0]

    @property
    def peer(self) -> str:
        return self.path.name.split(".")[1]

    @property
    def name(self) -> str:
        return f"{self.path.parent.name}/{self.analysis}"

    def columns(self) -> Columns:
        heading, *rows = csv.reader(line for line in self.path.read_text().splitlines() if not line.startswith("#"))
        return dict(zip(heading, np.array(rows, float).T, strict=True))


class Agreement(NamedTuple):
    quantity: str  # a figure, or the dataset that agrees worst
    share: float  # the worst error over what is allowed: it holds up to 1
    ours: float | None = None  # of a figure
    theirs: float | None = None


def references(folders: Iterable[Path] = ()) -> list[Reference]:
    folders = list(folders) or sorted(deck.parent for deck in ROOT.glob("*/deck.yaml"))
    return [Reference(path) for folder in folders for path in sorted(folder.glob("*.*.csv"))]


def compare(reference: Reference) -> list[Agreement]:
    """The curve point by point, unless it is a breakdown trace, and then each figure that follows from it."""
    results = _solved(reference.path.parent, reference.analysis)
    ours, theirs = results[reference.analysis], reference.columns()
    if not ours.converged:
        return [Agreement("convergence", np.inf)]
    agreements = []
    if ours.type != "breakdown":
        tolerance = MULTIPLIED_TOLERANCE if reference.path.parent.name == "avalanche" else CURRENT_TOLERANCE
        tolerance = STRIPE_TOLERANCES.get(reference.peer, tolerance)
        shares = {"dc": _steady, "ac": _admittances, "transient": _waveforms}[ours.type](ours, theirs, tolerance)
        worst = [Agreement(name, float(np.where(np.isnan(share), np.inf, share).max())) for name, share in shares]
        agreements.append(max(worst, key=lambda agreement: agreement.share))
    figures = tcad.extract(results)[reference.analysis]
    for name, value in _peer_figures(ours, theirs).items():
        share = np.inf if figures[name] is None else abs(figures[name] / value - 1) / FIGURE_TOLERANCES[name]
        agreements.append(Agreement(name, share, figures[name], value))
    return agreements


@cache
def _solved(folder: Path, analysis: str) -> tcad.Results:
    return tcad.run(tcad.load_deck(folder / "deck.yaml"), only=[analysis])


def _terminals(theirs: Columns) -> Columns:
    return {name: values for name, values in theirs.items() if name.startswith(("v_", "i_"))}


def _matching_points(ours: AnalysisResult, theirs: Columns) -> tuple[Array, Array]:
    """Our curve and point for each of the peer's rows."""
    first = np.zeros(len(next(iter(theirs.values()))), int)
    if ours.swept is None:
        return first, first
    curves = theirs.get("curve", first).astype(int)
    swept = np.atleast_2d(ours.voltage(ours.swept))[curves]
    return curves, abs(swept - theirs[f"v_{ours.swept}"][:, None]).argmin(axis=1)


def _steady(ours: AnalysisResult, theirs: Columns, tolerance: float) -> Shares:
    points = _matching_points(ours, theirs)
    # The floor matters only where one contact's current passes through zero.
    floor = 1e-4 * np.max([abs(values) for name, values in theirs.items() if name.startswith("i_")], axis=0)
    for name, values in _terminals(theirs).items():
        allowed = VOLTAGE_TOLERANCE if name.startswith("v_") else tolerance * (abs(values) + floor)
        yield name, abs(np.atleast_2d(ours.data[name])[points] - values) / allowed


def _admittance(columns: Columns, name: str) -> Array:
    return columns[f"{name}_re"] + 1j * columns[f"{name}_im"]


def _admittances(ours: AnalysisResult, theirs: Columns, tolerance: float) -> Shares:
    _, points = _matching_points(ours, theirs)
    frequencies = abs(ours.data["frequency"] - theirs["frequency"][:, None]).argmin(axis=1)
    for name in (column.removesuffix("_re") for column in theirs if column.endswith("_re")):
        values = _admittance(theirs, name)
        error = _admittance(ours.data, name)[points, frequencies] - values
        yield name, abs(error) / (2 * tolerance * abs(values))
        yield f"{name}_im", abs(error.imag) / (2 * tolerance * (abs(values.imag) + 1e-3 * abs(values)))


def _waveforms(ours: AnalysisResult, theirs: Columns, tolerance: float) -> Shares:
    time = theirs["time"]
    for name, values in _terminals(theirs).items():
        if values.any():
            # An edge may come early or late by half the tolerance.
            allowed = tolerance * (abs(values).max() + abs(np.gradient(values, time)) * time / 2)
            yield name, abs(np.interp(time, ours.data["time"], ours.data[name]) - values) / allowed


def _peer_figures(ours: AnalysisResult, theirs: Columns) -> dict[str, float]:
    """Straight from their definitions, so that the extractors are checked too."""
    if ours.type == "breakdown":
        voltage = abs(theirs[f"v_{ours.swept}"])
        return {"breakdown_voltage": voltage.max(), "voltage_at_current": voltage[-1]}
    if "y_collector_base_re" in theirs:
        inverse_gain = _admittance(theirs, "y_base_base") / _admittance(theirs, "y_collector_base")
        return {"ft_max": (theirs["frequency"] / inverse_gain.imag).max()}
    if "window" in ours.options:
        low, high = sorted(map(abs, ours.options["window"]))
        voltage, current = abs(theirs["v_collector"]), abs(theirs["i_collector"])
        inside = (voltage > low - 1e-9) & (voltage < high + 1e-9)
        slope, intercept = np.polyfit(voltage[inside], current[inside], 1)
        return {"early_voltage": intercept / slope}
    return _gain_figures(theirs) if (ours.type, ours.swept) == ("dc", "base") else {}


def _gain_figures(theirs: Columns) -> dict[str, float]:
    beta, current = theirs["i_collector"] / theirs["i_base"], abs(theirs["i_collector"])
    peak = int(beta.argmax())
    if peak in (0, len(beta) - 1):
        return {}
    figures = {"beta_max": beta[peak]}
    if beta[-1] < beta[peak] / 2:
        fall = np.log(beta[peak] / beta[peak:])
        figures["ic_rolloff"] = np.exp(np.interp(np.log(2), fall, np.log(current[peak:])))
    return figures


def main() -> int:
    verdicts = []
    for reference in references(map(Path, sys.argv[1:])):
        for quantity, share, ours, theirs in compare(reference):
            verdicts.append(share <= 1)
            values = f" {ours:.5g} against {theirs:.5g}" if ours is not None else ""
            verdict = "ok  " if share <= 1 else "MISS"
            print(f"{verdict} {share:6.2f}  {reference.name}: {reference.peer} {quantity}{values}")
    print(f"{sum(verdicts)} of {len(verdicts)} comparisons hold")
    return 0 if verdicts and all(verdicts) else 3


if __name__ == "__main__":
    sys.exit(main())
