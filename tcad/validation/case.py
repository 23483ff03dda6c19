"""What a validation case is, and its verdict."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tcad.validation.theory.material import Values

TAILS = "the carrier tails at the depletion edges"  # what the depletion approximation neglects


class NothingToCompare(Exception):
    """The simulation gave nothing to compare."""


class Comparison(NamedTuple):
    """Simulation and theory over `x`. With `labels`, each has one row a label."""

    x: Values
    simulated: Values
    expected: Values
    labels: tuple[str, ...] = ("",)

    def rows(self) -> tuple[Values, Values]:
        """The simulated and the expected values, both with the shape (label, point)."""
        shape = len(self.labels), len(self.x)
        return np.broadcast_to(self.simulated, shape), np.broadcast_to(self.expected, shape)


@dataclass(frozen=True)
class Case:
    compare: Callable[[], Comparison]
    tolerance: float  # relative, at every point
    neglected: str  # what the formula leaves out, which sets the tolerance
    x_label: str
    quantity: str
    unit: str
    log: str  # which of the axes x and y are logarithmic

    @property
    def name(self) -> str:
        return self.compare.__name__

    @property
    def description(self) -> str:
        return " ".join((inspect.getdoc(self.compare) or "").split())

    def run(self) -> CaseResult:
        try:
            comparison = self.compare()
        except NothingToCompare as error:
            return CaseResult(self, math.nan, math.nan, failure=str(error))
        simulated, expected = comparison.rows()
        worst = np.argmax(abs(simulated / expected - 1))  # a NaN counts as the largest
        return CaseResult(self, float(simulated.flat[worst]), float(expected.flat[worst]), comparison)


@dataclass(frozen=True)
class CaseResult:
    """A case at its worst point."""

    case: Case
    simulated: float
    expected: float
    comparison: Comparison | None = None
    failure: str = ""  # why there is no comparison

    @property
    def error(self) -> float:
        return self.simulated / self.expected - 1

    @property
    def passed(self) -> bool:
        return abs(self.error) <= self.case.tolerance

    def cells(self) -> list[str]:
        """The row of a table headed by `COLUMNS`."""
        values = [f"{value:.5g} {self.case.unit}".rstrip() for value in (self.simulated, self.expected)]
        found = ["n/a"] * 3 if self.failure else [*values, f"{self.error:+.3%}"]
        return [self.case.name, *found, f"{100 * self.case.tolerance:g}%", "ok" if self.passed else "MISS"]


COLUMNS = ["case", "simulated", "expected", "error", "tolerance", "verdict"]


def case(
    tolerance: float, neglected: str, x: str, y: str, unit: str = "", log: str = ""
) -> Callable[[Callable[[], Comparison]], Case]:
    """Makes a function a case. Its docstring says what is compared, and names any simulated input of the formula."""
    return lambda compare: Case(compare, tolerance, neglected, x, y, unit, log)
