"""What an extractor writes on: a sheet of figures, with the points and frequencies that they still want."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from tcad.figures.curve import Curve, Inapplicable, Unsupported, inverted_text
from tcad.results.model import Array

T = TypeVar("T")

_MOST_LOOSENESS = 10  # of a peak that still has a position
_MOST_PARTS = 64  # of one interval, in one round


class Wants:
    """An extractor asks along an axis of its own, and the solver is told levels of the swept contact.

    A level is the terminal's voltage, or on a breakdown trace the logarithm of its current. What the curve already has
    is never asked for, so a curve that wants nothing is finished.
    """

    def __init__(self, listening: bool = True) -> None:
        self.listening = listening
        self.levels: list[float] = []
        self.frequencies: list[float] = []
        self._axis = self._known = np.zeros(0)
        self._sketchy = False  # the curve's shape is not known yet, so that details would be asked for in vain

    def along(self, axis: Array, levels: Array) -> None:
        """`axis` rises, and has a level at each point."""
        self._axis, self._known = axis, levels

    @property
    def start(self) -> float:
        return float(self._axis[0])

    def levels_at(self, places: Iterable[float]) -> list[float]:
        return np.interp(list(places), self._axis, self._known).tolist() if len(self._axis) else []

    def split(self, places: Array, steps: Array, to_axis: Callable[[Array], Array] = np.asarray) -> None:
        """Cut each interval between `places` evenly, into as many parts as it is `steps` long."""
        if self.listening:
            for k in np.flatnonzero(steps > 1.001):
                parts = int(np.ceil(min(steps[k], _MOST_PARTS)))
                self.levels += self.levels_at(to_axis(np.linspace(places[k], places[k + 1], parts + 1)[1:-1]))
                self._sketchy = True

    def around(self, place: float, step: float, each_side: int = 1) -> None:
        """Points `step` apart, unless there is one within half a step."""
        self.at([place + k * step for k in range(-each_side, each_side + 1)], 0.51 * step)

    def at(self, places: Iterable[float], within: float) -> None:
        if not self.listening or self._sketchy:
            return
        for place in places:
            k = int(self._axis.searchsorted(place))
            if 0 < k < len(self._axis) and min(place - self._axis[k - 1], self._axis[k] - place) > within:
                self.levels += self.levels_at([place])
                self.along(_inserted(self._axis, k, place), _inserted(self._known, k, self.levels[-1]))

    def beyond(self, levels: Iterable[float]) -> None:
        """Past the end of the curve."""
        self.levels.extend(levels)

    def frequencies_at(self, frequencies: Iterable[float]) -> None:
        self.frequencies.extend(frequencies)


def _inserted(values: Array, index: int, value: float) -> Array:
    return np.concatenate([values[:index], [value], values[index:]])


@dataclass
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
    wants: Wants = field(default_factory=lambda: Wants(listening=False))
    # The point at the top of the main peak. At a corner it would be taken for the peak, however few the others were.
    summit: int | None = None
    repeating: bool = False
    is_check: bool = False  # only the values are wanted, to compare with another sheet's
    _asked: dict[str, int] = field(default_factory=dict)  # how often each reason has been required

    def again(self) -> Sheet:
        return Sheet(choices=dict(self.choices), repeating=True, is_check=True)

    def along(self, curve: Curve, voltage: Array, current: Array) -> tuple[Curve, Array]:
        """The curve and `voltage`, in the order in which that rises. It becomes the axis of wants and spans."""
        order = self.choose("order", curve.rising(voltage, current))
        curve, voltage = curve.select(order), voltage[order]
        self.wants.along(voltage, curve[f"v_{curve.analysis.swept}"] if curve.analysis.swept else voltage)
        return curve, voltage

    def choose(self, name: Hashable, choice: T) -> T:
        """`choice` the first time; on a repeat, what was chosen then."""
        return self.choices.setdefault(name, choice)

    def require(self, condition: object, reason: str) -> None:
        """Give up the figures being attempted. This is a choice too: a repeat gives up where the first sheet did."""
        if not self._holds(condition, reason):
            raise Unsupported(reason)

    def applies(self, condition: object, reason: str) -> None:
        if not self._holds(condition, reason):
            raise Inapplicable(reason)

    def _holds(self, condition: object, reason: str) -> bool:
        self._asked[reason] = self._asked.get(reason, 0) + 1
        return self.choose((reason, self._asked[reason]), bool(condition))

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
        self.values[name] = float(value)
        self.scales[name] = float(abs(value) if scale is None else max(abs(value), scale))
        self.doubts[name] = max((float(abs(other - value)) for other in others if math.isfinite(other)), default=0.0)
        if span and self.wants.listening:
            low, high = sorted(self.wants.levels_at(span))
            self.spans[name] = low, high

    def put_position(self, name: str, current: float, looseness: float, place: float, blur: float) -> None:
        """The current at a peak, which a flat one fixes so many times more loosely than usual. `blur` is in ln I."""
        with self.attempt(name):
            self.require(looseness < _MOST_LOOSENESS, "the curve is too flat there to fix a current")
            self.put(name, current, span=(place, place))
            self.leverages[name] = 6 * looseness
            self.blurs[name] = blur * float(current)

    @contextmanager
    def attempt(self, *names: str) -> Iterator[None]:
        """If the block gives up, those of `names` that it has not put are left null, with the reason."""
        try:
            yield
        except Unsupported as reason:
            for name in names:
                if name not in self.values and name not in self.notes:
                    self.notes[name] = str(reason)
                    if isinstance(reason, Inapplicable):
                        self.inapplicable.add(name)

    @contextmanager
    def renamed(self, names: dict[str, str], inverse: bool = False) -> Iterator[Sheet]:
        """A sheet for another extractor. Those of its figures that `names` has are kept here, under their new names."""
        choices = self.choices.setdefault(tuple(names.values()), {})
        part = Sheet(choices=choices, wants=self.wants, repeating=self.repeating, is_check=self.is_check)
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
