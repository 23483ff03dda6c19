"""What an extractor reads (one curve's converged points) and what it writes on (a sheet of figures)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from tcad.results.model import AnalysisResult, Array, DeviceSummary

T = TypeVar("T")


@dataclass(frozen=True)
class Curve:
    """Some points of one curve of an analysis, from its own data or from those of the coarse mesh."""

    analysis: AnalysisResult
    device: DeviceSummary
    data: dict[str, Array]
    row: int  # which curve of the family
    points: Array  # indices along the sweep

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, name: str) -> Array:
        values = self.data[name]
        return (values if self.analysis.family is None else values[self.row])[self.points]

    @property
    def thermal_voltage(self) -> float:
        return self.device.thermal_voltage

    def voltage(self, contact: str, reference: str) -> Array:
        return self[f"v_{contact}"] - self[f"v_{reference}"]

    def current(self, contact: str) -> Array:
        return self[f"i_{contact}"]

    def admittance(self, row: str, column: str) -> Array:
        return self[f"y_{row}_{column}_re"] + 1j * self[f"y_{row}_{column}_im"]

    def select(self, which: Array) -> Curve:
        return replace(self, points=self.points[which])

    def rising(self, voltage: Array, current: Array) -> Array:
        """The order in which `voltage` strictly rises, whichever way the sweep went.

        A sweep of current may fold the voltage back: the points of the fold are left out.
        """
        by_current = self.analysis.drives.get(self.analysis.swept or "") == "current"
        order = np.argsort(current if by_current else voltage, kind="stable")
        keep = np.ones(len(order), bool)
        keep[1:] = np.diff(np.maximum.accumulate(voltage[order])) > 1e-9
        return order[keep]


def converged_points(analysis: AnalysisResult, data: dict[str, Array]) -> Array:
    """A (curve, point) mask, for one curve too."""
    return np.atleast_2d(np.isfinite(sum(data[kind + name] for name in analysis.contacts for kind in ("v_", "i_"))))


def curves_of(analysis: AnalysisResult, device: DeviceSummary) -> list[Curve]:
    masks = converged_points(analysis, analysis.data)
    return [Curve(analysis, device, analysis.data, row, np.flatnonzero(mask)) for row, mask in enumerate(masks)]


class Unsupported(Exception):
    """The data cannot support a figure. The message says why, for the user."""


@dataclass
class Sheet:
    """One curve's figures.

    A second sheet, made by `again`, repeats the first one's discrete choices on the coarse mesh's data. The two then
    differ by the mesh alone, and not by a window that moved.
    """

    values: dict[str, Any] = field(default_factory=dict)
    scales: dict[str, float] = field(default_factory=dict)  # what each figure's error is judged against
    notes: dict[str, str] = field(default_factory=dict)
    choices: dict[str, Any] = field(default_factory=dict)
    repeating: bool = False

    def again(self) -> Sheet:
        return Sheet(choices=dict(self.choices), repeating=True)

    def choose(self, name: str, choice: T) -> T:
        """`choice` the first time; on a repeat, what was chosen then."""
        return self.choices.setdefault(name, choice)

    def require(self, condition: object, reason: str) -> None:
        """Give up the figures being attempted. This is a choice too: a repeat gives up where the first sheet did."""
        if not self.choose(reason, bool(condition)):
            raise Unsupported(reason)

    def put(self, name: str, value: float, scale: float | None = None) -> None:
        if not math.isfinite(value):
            raise Unsupported("the curve gives no finite value")
        self.values[name] = float(value)
        self.scales[name] = float(abs(value) if scale is None else max(abs(value), scale))

    @contextmanager
    def attempt(self, *names: str) -> Iterator[None]:
        """If the block gives up, those of `names` that it has not put are left null, with the reason."""
        try:
            yield
        except Unsupported as reason:
            for name in names:
                if name not in self.values:
                    self.notes.setdefault(name, str(reason))
