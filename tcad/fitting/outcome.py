"""What a fit gives back."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tcad.deck import Deck
from tcad.fitting.goals import Goal
from tcad.fitting.measured.curves import Curve
from tcad.fitting.misfit import deviations
from tcad.fitting.parameters import Parameter
from tcad.results.files import atomic_write
from tcad.results.model import Array


class Fitted(NamedTuple):
    parameter: Parameter
    value: float
    error: float | None = None
    remark: str = ""


class Comparison(NamedTuple):
    """One measured dataset, with what the device gave at its points before and after the fit."""

    curve: Curve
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


@dataclass(frozen=True)
class FitResult:
    """`parameters`, `data`, `figures` and `warnings` are as `tcad fit --json` prints them."""

    original: Deck
    fitted: tuple[Fitted, ...]
    comparisons: tuple[Comparison, ...] = ()
    goals: tuple[Goal, ...] = ()
    figures_before: dict[str, float] = field(default_factory=dict)  # of the goals
    figures: dict[str, float] = field(default_factory=dict)
    missed: tuple[str, ...] = ()  # each target that is not met, and by how much
    warnings: tuple[str, ...] = ()

    @property
    def parameters(self) -> dict[str, dict[str, float | None]]:
        return {each.parameter.path: {"value": each.value, "error": each.error} for each in self.fitted}

    @property
    def data(self) -> dict[str, dict[str, dict[str, Any]]]:
        data: dict[str, dict[str, dict[str, Any]]] = {}
        for each in self.comparisons:
            data.setdefault(each.curve.name, {})[each.dataset] = each.statistics(each.after)
        return data

    @property
    def deck(self) -> Deck:
        """The deck with the fitted values."""
        return self.original.with_overrides(self._changes())

    def to_dict(self) -> dict[str, Any]:
        warnings = [*self.warnings, *(f"missed: {each}" for each in self.missed)]
        return {"parameters": self.parameters, "data": self.data, "figures": self.figures, "warnings": warnings}

    def __getitem__(self, key: str) -> Any:
        return self.to_dict()[key]

    def text(self, folder: Path | None = None) -> str:
        """The user's own deck with the fitted values, as it should be saved in `folder`."""
        return self.original.rewritten(self._changes(), folder)

    def save(self, path: str | os.PathLike[str]) -> None:
        text = self.text(Path(path).absolute().parent)
        with atomic_write(path) as temporary:
            temporary.write_text(text, encoding="utf-8")

    def _changes(self) -> dict[str, str]:
        return {each.parameter.path: each.parameter.written(self.original, each.value) for each in self.fitted}


class FitInterrupted(KeyboardInterrupt):
    """Ctrl-C during a fit. `result` has the best values so far."""

    def __init__(self, result: FitResult) -> None:
        super().__init__()
        self.result = result
