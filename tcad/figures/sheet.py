"""What an extractor writes on: a sheet of figures, with the points and frequencies that they still want."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

from tcad.figures.curve import Curve, Inapplicable, Unsupported, inverted_text
from tcad.figures.wants import Wants
from tcad.results.model import Array

T = TypeVar("T")

_MOST_LOOSENESS = 10  # of a peak that still has a position


@dataclass(slots=True)
class Sheet:
    """One curve's figures.

    A second sheet, made by `again`, repeats the first one's discrete choices on the coarse mesh's data. The two then
    differ by the mesh alone, and not by a window that moved.
    """

    values: dict[str, Any] = field(default_factory=dict)
    scales: dict[str, float] = field(default_factory=dict)  # what each figure's error is judged against
    leverages: dict[str, float] = field(default_factory=dict)  # how much it magnifies the currents' error, if not 1
    doubts: dict[str, float] = field(default_factory=dict)  # how far a fitted figure moves with its range
    blurs: dict[str, float] = field(default_factory=dict)  # the least error that the spacing gives a peak's place
    spans: dict[str, tuple[float, float]] = field(default_factory=dict)  # the levels that a figure is read between
    notes: dict[str, str] = field(default_factory=dict)
    inapplicable: set[str] = field(default_factory=set)
    choices: dict[Any, Any] = field(default_factory=dict)
    constants: dict[Hashable, Any] = field(default_factory=dict)  # see `once`
    wants: Wants = field(default_factory=lambda: Wants(listening=False))
    # The point at the top of the main peak. At a corner it would be taken for the peak, however few the others were.
    summit: int | None = None
    repeating: bool = False
    is_check: bool = False  # only the values are wanted, to compare with another sheet's
    may_draft: bool = False  # the caller adds the points that are wanted, and then reads the curve again
    _asked: dict[str, int] = field(default_factory=dict)  # how often each reason has been required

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
        """Whether its doubts and notes may be shown."""
        return not (self.is_check or self.is_draft)

    def stop_if_draft(self) -> None:
        """For a place from which on the figures being attempted ask for no more points."""
        if self.is_draft:
            raise Unsupported("the curve needs more points")

    def along(self, curve: Curve, voltage: Array, current: Array) -> tuple[Curve, Array]:
        """The curve and `voltage`, in the order in which that rises. It becomes the axis of wants and spans."""
        order = self.choose_by("order", lambda: curve.rising(voltage, current))
        curve, voltage, swept = curve.select(order), voltage[order], curve.analysis.swept
        self.wants.along(voltage, curve[f"v_{swept}"] if swept and self.wants.listening else voltage)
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
        scale: float | None = None,
        others: Iterable[float] = (),
        span: tuple[float, float] | None = None,
    ) -> None:
        """`others` are what other ranges give for a fitted figure. Points are added in `span` if it needs more."""
        if not math.isfinite(value):
            raise Unsupported("the curve gives no finite value")
        self.values[name] = value = float(value)
        if self.is_check:
            return
        self.scales[name] = abs(value) if scale is None else max(abs(value), float(scale))
        self.doubts[name] = max([0.0, *[abs(float(other) - value) for other in others if math.isfinite(other)]])
        if span and self.wants.listening:
            low, high = sorted(map(self.wants.level_at, span))
            self.spans[name] = low, high

    def put_position(self, name: str, current: float, looseness: float, place: float, blur: float) -> None:
        """The current at a peak, which a flat one fixes so many times more loosely than usual. `blur` is in ln I."""
        with self.attempt(name):
            self.require(looseness < _MOST_LOOSENESS, "the curve is too flat there to fix a current")
            self.put(name, current, span=(place, place))
            self.leverages[name] = 6 * looseness
            self.blurs[name] = blur * float(current)

    def attempt(self, *names: str) -> _Attempt:
        """If the block gives up, those of `names` that it has not put are left null, with the reason."""
        return _Attempt(self, names)

    @contextmanager
    def renamed(self, names: dict[str, str], inverse: bool = False) -> Iterator[Sheet]:
        """A sheet for another extractor. Those of its figures that `names` has are kept here, under their new names."""
        choices = self.choices.setdefault(tuple(names.values()), {})
        part = Sheet(choices=choices, wants=self.wants, repeating=self.repeating, is_check=self.is_check)
        part.may_draft = self.may_draft
        with part.attempt(*names):
            yield part
        if inverse:
            part.notes = {name: inverted_text(note) for name, note in part.notes.items()}
        for table in ("values", "scales", "leverages", "doubts", "spans", "notes"):
            getattr(self, table).update(
                {names[key]: item for key, item in getattr(part, table).items() if key in names}
            )
        self.summit = part.summit
        self.inapplicable.update(names[name] for name in part.inapplicable & names.keys())


@dataclass(slots=True)
class _Attempt:
    sheet: Sheet
    names: tuple[str, ...]

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, reason: BaseException | None, traceback: object) -> bool:
        if not isinstance(reason, Unsupported):
            return False
        sheet = self.sheet
        for name in self.names:
            if name not in sheet.values and name not in sheet.notes:
                sheet.notes[name] = str(reason)
                if isinstance(reason, Inapplicable):
                    sheet.inapplicable.add(name)
        return True
