"""What an extractor writes on: a sheet of figures, with the points and frequencies that they still want."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from tcad.figures.curve import Curve, Inapplicable, Unsupported, inverted_text
from tcad.figures.record import FigureRecord, two_point_sensitivity
from tcad.figures.wants import WantedPoints
from tcad.results.model import Array

T = TypeVar("T")

_WIDEST_PEAK = 22.0  # in ln I: a wider peak has no position


@dataclass(slots=True)
class Sheet:
    """One curve's figures.

    A second sheet, made by `again`, repeats the first one's discrete choices on the coarse mesh's data. The two then
    differ by the mesh alone, and not by a window that moved.
    """

    records: dict[str, FigureRecord] = field(default_factory=dict)
    choices: dict[Any, Any] = field(default_factory=dict)
    constants: dict[Hashable, Any] = field(default_factory=dict)  # see `once`
    wants: WantedPoints = field(default_factory=lambda: WantedPoints(listening=False))
    # The point at the top of the main peak. At a corner it would be taken for the peak, however few the others were.
    summit: int | None = None
    tolerance: float = 0.0  # the relative error that the run's mesh and points were refined for
    repeating: bool = False
    is_check: bool = False  # only the values are wanted, to compare with another sheet's
    may_draft: bool = False  # the caller adds the points that are wanted, and then reads the curve again
    _asked: dict[str, int] = field(default_factory=dict)  # how often each reason has been required

    def __getitem__(self, name: str) -> FigureRecord:
        if name not in self.records:
            self.records[name] = FigureRecord()
        return self.records[name]

    @property
    def values(self) -> dict[str, Any]:
        """Of the figures that are not withheld."""
        return {name: record.value for name, record in self.records.items() if record.value is not None}

    def for_check(self) -> Sheet:
        """For other points of the same curve, on which it makes its own choices."""
        return Sheet(constants=self.constants, is_check=True)

    def again(self) -> Sheet:
        return Sheet(choices=dict(self.choices), constants=self.constants, repeating=True, is_check=True)

    @property
    def is_draft(self) -> bool:
        """Whether the sheet will be thrown away, so that only its wants matter."""
        return self.may_draft and bool(self.wants.levels)

    @property
    def is_final(self) -> bool:
        """Whether its errors and notes may be shown."""
        return not (self.is_check or self.is_draft)

    def stop_if_draft(self) -> None:
        """For a place from which on the figures being attempted ask for no more points."""
        if self.is_draft:
            raise Unsupported("the curve needs more points")

    def along(self, curve: Curve, voltage: Array, contact: str, sign: int = 1) -> tuple[Curve, Array]:
        """The curve and `voltage`, in the order in which that rises. It becomes the axis of wants and spans.

        A sweep of current is ordered by `sign` times the current of `contact`.
        """
        order = self.choose_by("order", lambda: curve.rising(voltage, contact, sign))
        if order is not None:
            curve, voltage = curve.select(order), voltage[order]
        swept = curve.analysis.swept
        if not (swept and self.wants.listening):
            self.wants.along(voltage, voltage)
        elif "by_current" in curve.analysis.options:
            self.wants.along(voltage, np.log(abs(curve.current(swept))))
        else:
            self.wants.along(voltage, curve[f"v_{swept}"])
        return curve, voltage

    def choose(self, name: Hashable, choice: T) -> T:
        """`choice` the first time; on a repeat, what was chosen then."""
        return self.choices.setdefault(name, choice)

    def choose_by(self, name: Hashable, choosing: Callable[[], T]) -> T:
        """As `choose`, for a choice that takes some work."""
        if name not in self.choices:
            self.choices[name] = choosing()
        return self.choices[name]

    def once(self, name: Hashable, compute: Callable[[], T]) -> T:
        """What depends on neither the points nor the mesh. The checks take it from the first sheet."""
        if name not in self.constants:
            self.constants[name] = compute()
        return self.constants[name]

    def require(self, condition: object, reason: str, failure: type[Unsupported] = Unsupported) -> None:
        """Give up the figures being attempted. This is a choice too: a repeat gives up where the first sheet did."""
        times = self._asked[reason] = self._asked.get(reason, 0) + 1
        if not self.choices.setdefault((reason, times), bool(condition)):
            raise failure(reason)

    def applies(self, condition: object, reason: str) -> None:
        self.require(condition, reason, Inapplicable)

    def put(
        self,
        name: str,
        value: float,
        scale: float = 0.0,
        others: Iterable[float] = (),
        span: tuple[float, float] | None = None,
        sensitivity: float = 1.0,
    ) -> FigureRecord:
        """`others` are what other ranges give for a fitted figure. Points are added in `span` if it needs more."""
        if not math.isfinite(value):
            raise Unsupported("the curve gives no finite value")
        record = self[name]
        record.value = value = float(value)
        if not self.is_final:
            return record
        record.scale, record.sensitivity, record.range_error = max(abs(value), float(scale)), sensitivity, 0.0
        for other in filter(math.isfinite, others):
            record.range_error = max(record.range_error, abs(float(other) - value))
        if span and self.wants.listening:
            low, high = sorted(map(self.wants.level_at, span))
            record.span = low, high
        return record

    def put_position(self, name: str, current: float, place: float, width: float, offset: float) -> None:
        """The current at a peak. In ln I, the peak has this `width`, and the spacing may misplace it by `offset`."""
        with self.attempt(name):
            self.require(width < _WIDEST_PEAK, "the curve is too flat there to fix a current")
            record = self.put(name, current, span=(place, place), sensitivity=two_point_sensitivity(width / 2))
            record.least_spacing_error = offset * float(current)

    def note(self, text: str, *names: str) -> None:
        for name in names:
            self[name].note = text

    def attempt(self, *names: str) -> _Attempt:
        """If the block gives up, those of `names` that it has not put are left null, with the reason."""
        return _Attempt(self, names)

    @contextmanager
    def renamed(self, names: dict[str, str], inverse: bool = False) -> Iterator[Sheet]:
        """A sheet for another extractor. Those of its figures that `names` has are kept here, under their new names."""
        choices = self.choices.setdefault(tuple(names.values()), {})
        part = Sheet(choices=choices, wants=self.wants, repeating=self.repeating, is_check=self.is_check)
        part.may_draft, part.tolerance = self.may_draft, self.tolerance
        with part.attempt(*names):
            yield part
        for name, new_name in names.items():
            self.records[new_name] = record = part[name]
            if inverse and record.note:
                record.note = inverted_text(record.note)
        self.summit = self.summit if part.summit is None else part.summit


@dataclass(slots=True)
class _Attempt:
    sheet: Sheet
    names: tuple[str, ...]

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, reason: BaseException | None, traceback: object) -> bool:
        if not isinstance(reason, Unsupported):
            return False
        for record in map(self.sheet.__getitem__, self.names):
            if record.value is None and record.note is None:
                record.note, record.applies = str(reason), not isinstance(reason, Inapplicable)
        return True
