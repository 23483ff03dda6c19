"""The result of a fit."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tcad.arguments import check_arguments
from tcad.atomic import FilePath, write_text
from tcad.deck import Deck
from tcad.fitting.goals import FigureValue, Goal
from tcad.fitting.measured.curves import DataCurve
from tcad.fitting.misfit import deviations
from tcad.fitting.parameters import Parameter
from tcad.results.model import Array
from tcad.results.specs import SpecResult


class Fitted(NamedTuple):
    parameter: Parameter
    value: float
    error: float | None = None
    remark: str = ""


class DatasetFit(NamedTuple):
    """One measured dataset, with what the device gave at its points before and after the fit."""

    curve: DataCurve
    dataset: str
    before: Array
    after: Array

    @property
    def measured(self) -> Array:
        return self.curve.measured[self.dataset]

    def statistics(self, simulated: Array) -> dict[str, Any]:
        found = deviations(self.dataset, simulated, self.measured)
        found = found[np.isfinite(found)]
        if not len(found):
            return {"rms": None, "worst": None, "points": 0}
        return {"rms": float(np.sqrt(np.mean(found**2))), "worst": float(abs(found).max()), "points": len(found)}


class GoalFit(NamedTuple):
    goal: Goal
    before: FigureValue
    after: FigureValue

    @property
    def is_met(self) -> bool:
        return self.goal.is_met(self.goal.number(self.after))


@dataclass(frozen=True)
class FitResult:
    """The outcome of `tcad.fit`.

    Attributes:
        original: The deck before the fit.
        figures: The fitted deck's figures, by names such as ``gummel.beta_max``.
        reasons: Why targets are missed, if any are.
        warnings: Messages about the data, the search and the fitted device.
    """

    original: Deck
    fitted: tuple[Fitted, ...]
    comparisons: tuple[DatasetFit, ...] = ()
    targets: tuple[GoalFit, ...] = ()
    figures: dict[str, float] = field(default_factory=dict)
    sheet_before: Mapping[str, SpecResult] = field(default_factory=dict)
    sheet: Mapping[str, SpecResult] = field(default_factory=dict)
    reasons: tuple[str, ...] = ()  # why targets are missed
    warnings: tuple[str, ...] = ()

    @property
    def goals(self) -> tuple[Goal, ...]:
        """The limits of the deck's specs, its targets, and any figure to maximize or minimize."""
        return tuple(each.goal for each in self.targets)

    @property
    def missed(self) -> tuple[str, ...]:
        """Each target that is not met, and by how much."""
        return tuple(each.goal.shortfall(each.after) for each in self.targets if not each.is_met)

    @property
    def figures_before(self) -> dict[str, float]:
        """The targets' figures before the fit. One that was withheld is NaN."""
        return {each.goal.name: math.nan if each.before.value is None else each.before.value for each in self.targets}

    @property
    def specs(self) -> dict[str, dict[str, Any]]:
        """The fitted deck's data sheet, as `tcad.datasheet` gives it."""
        return {name: line.to_dict() for name, line in self.sheet.items()}

    @property
    def parameters(self) -> dict[str, dict[str, float | None]]:
        """For each varied path, its fitted ``value`` and its ``error`` (one standard deviation, or None)."""
        return {each.parameter.path: {"value": each.value, "error": each.error} for each in self.fitted}

    @property
    def data(self) -> dict[str, dict[str, dict[str, Any]]]:
        """For each measured curve and dataset, the ``rms`` and ``worst`` misfit, and the number of ``points``."""
        data: dict[str, dict[str, dict[str, Any]]] = {}
        for each in self.comparisons:
            data.setdefault(each.curve.name, {})[each.dataset] = each.statistics(each.after)
        return data

    @property
    def deck(self) -> Deck:
        """The deck with the fitted values."""
        return self.original.with_overrides(self._changes())

    def to_dict(self) -> dict[str, Any]:
        """What ``tcad fit --json`` prints."""
        missed = [*(f"missed: {each}" for each in self.missed), *(f"why: {each}" for each in self.reasons)]
        entries = {"parameters": self.parameters, "data": self.data, "figures": self.figures}
        return entries | {"warnings": [*self.warnings, *missed]} | ({"specs": self.specs} if self.sheet else {})

    def __getitem__(self, key: str) -> Any:
        return self.to_dict()[key]

    def text(self, folder: Path | None = None) -> str:
        """The user's own deck with the fitted values, as it should be saved in `folder`."""
        return self.original.rewritten(self._changes(), folder)

    def save(self, path: FilePath) -> None:
        """Write the user's own deck with the fitted values, keeping its comments."""
        check_arguments(path=path)
        write_text(path, self.text(Path(path).absolute().parent))

    def _changes(self) -> dict[str, str]:
        return {each.parameter.path: each.parameter.written(self.original, each.value) for each in self.fitted}


class FitInterrupted(KeyboardInterrupt):
    """Ctrl-C during a fit. `result` has the best values so far."""

    def __init__(self, result: FitResult) -> None:
        super().__init__()
        self.result = result
