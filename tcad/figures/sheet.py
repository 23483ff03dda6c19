"""The sheet on which an extractor records one curve's figures, and the points and frequencies that they need."""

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
    """The figures of one curve, and the discrete choices that were made in reading them.

    A second sheet, made by `again`, repeats those choices on the coarse mesh's data. The two sheets then differ only by
    the mesh, and not because a window or a peak's index has moved.
    """

    records: dict[str, FigureRecord] = field(default_factory=dict)
    choices: dict[Any, Any] = field(default_factory=dict)
    constants: dict[Hashable, Any] = field(default_factory=dict)  # see `once`
    wants: WantedPoints = field(default_factory=lambda: WantedPoints(listening=False))
    # The highest point of the main peak. Thinning leaves it out, or else a sharp peak would show no spacing error.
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
        """The values of the figures that are not withheld."""
        return {name: record.value for name, record in self.records.items() if record.value is not None}

    def for_check(self) -> Sheet:
        """An empty sheet for other points of the same curve. It makes its own choices."""
        return Sheet(constants=self.constants, is_check=True)

    def again(self) -> Sheet:
        return Sheet(choices=dict(self.choices), constants=self.constants, repeating=True, is_check=True)

    @property
    def is_draft(self) -> bool:
        """Whether the curve will be read again with more points, so that only the request for them matters."""
        return self.may_draft and bool(self.wants.levels)

    @property
    def is_final(self) -> bool:
        """Whether the sheet's errors and notes may be shown."""
        return not (self.is_check or self.is_draft)

    def stop_if_draft(self) -> None:
        """Skip the rest of the current attempt in a draft. Call it once those figures have asked for their points."""
        if self.is_draft:
            raise Unsupported("the curve needs more points")

    def along(self, curve: Curve, voltage: Array, contact: str, sign: int = 1) -> tuple[Curve, Array]:
        """The curve and `voltage`, sorted so that the voltage rises. It becomes the axis of wanted points and spans.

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
        """Return `choice` on the first sheet, and on a repeat the choice that the first sheet made."""
        return self.choices.setdefault(name, choice)

    def choose_by(self, name: Hashable, choosing: Callable[[], T]) -> T:
        """Like `choose`, but the choice is only computed if it is needed."""
        if name not in self.choices:
            self.choices[name] = choosing()
        return self.choices[name]

    def once(self, name: Hashable, compute: Callable[[], T]) -> T:
        """A value that depends on neither the points nor the mesh. The checks reuse that of the first sheet."""
        if name not in self.constants:
            self.constants[name] = compute()
        return self.constants[name]

    def require(self, condition: object, reason: str, failure: type[Unsupported] = Unsupported) -> None:
        """Withhold the figures being attempted unless `condition` holds. A repeat follows the first sheet's outcome."""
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
        """Record a figure. `others` are its values from other ranges, and `span` is where points may be added."""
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
        """Record the current at a peak. `width` is the peak's in ln I, and the spacing may misplace it by `offset`."""
        with self.attempt(name):
            self.require(width < _WIDEST_PEAK, "the curve is too flat there to fix a current")
            record = self.put(name, current, span=(place, place), sensitivity=two_point_sensitivity(width / 2))
            record.least_spacing_error = offset * float(current)

    def note(self, text: str, *names: str) -> None:
        for name in names:
            self[name].note = text

    def attempt(self, *names: str) -> _Attempt:
        """A context that catches `Unsupported`, and gives its reason to those of `names` that have no value yet."""
        return _Attempt(self, names)

    @contextmanager
    def renamed(self, names: dict[str, str], inverse: bool = False) -> Iterator[Sheet]:
        """A sheet for another extractor, whose figures in `names` are copied to this sheet under their new names."""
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
