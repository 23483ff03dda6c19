"""What an extractor reads (one curve's converged points) and what it writes on (a sheet of figures)."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from tcad.figures.wants import Wants
from tcad.results.model import TRANSISTOR_CONTACTS, AnalysisResult, Array, DeviceSummary

T = TypeVar("T")

PUNCHED_THROUGH = "the base has punched through at this bias, and no longer controls the current"

_MOST_LOOSENESS = 10  # of a peak that still has a position
_COUNTERPARTS = {"emitter": "collector", "collector": "emitter", "V_CE": "V_EC", "beta": "the inverse gain"}
_HAS_COUNTERPART = re.compile("|".join(_COUNTERPARTS))


def _inverted(text: str) -> str:
    return _HAS_COUNTERPART.sub(lambda word: _COUNTERPARTS[word[0]], text)


@dataclass(frozen=True)
class Curve:
    """Some points of one curve of an analysis, from any of its sets of data: as asked or refined, fine or coarse."""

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

    @property
    def is_refined(self) -> bool:
        return "added" in self.data

    def voltage(self, contact: str, reference: str) -> Array:
        return self[f"v_{contact}"] - self[f"v_{reference}"]

    def inner_voltage(self, contact: str, reference: str) -> Array:
        """Behind the two contacts' own resistances."""
        voltage = self.voltage(contact, reference)
        for name, sign in ((contact, -1), (reference, 1)):
            if resistance := self.device.contact_resistances.get(name):
                voltage = voltage + sign * resistance * self.current(name)
        return voltage

    def current(self, contact: str) -> Array:
        return self[f"i_{contact}"]

    def admittance(self, row: str, column: str) -> Array:
        return self[f"y_{row}_{column}_re"] + 1j * self[f"y_{row}_{column}_im"]

    def select(self, which: Array) -> Curve:
        return replace(self, points=self.points[which])

    def thinned(self, without: int | None = None) -> Curve:
        """Every second point, but not point `without`. The ends stay, and so do both sides of a waveform's corners."""
        keep = (np.arange(len(self)) - (1 if without is None else np.searchsorted(self.points, without))) % 2 == 1
        keep[[0, -1]] = True
        if self.analysis.type == "transient":
            corners = np.searchsorted(self["time"], np.array(self.analysis.options.get("corners", ())) * (1 - 1e-9))
            keep[np.minimum(np.concatenate([corners, corners + 1]), len(self) - 1)] = True
        elif self.is_refined:
            keep[np.flatnonzero(self["added"] == 0)[-1:]] = True
        return self.select(keep)

    def inverted(self) -> Curve:
        """The same curve, with emitter and collector under each other's names."""

        def swapped(named: dict[str, T]) -> dict[str, T]:
            return {_inverted(name): value for name, value in named.items()}

        analysis, device = self.analysis, self.device
        analysis = replace(analysis, drives=swapped(analysis.drives), swept=_inverted(analysis.swept or ""))
        device = replace(
            device, contacts=swapped(device.contacts), contact_resistances=swapped(device.contact_resistances)
        )
        return replace(self, analysis=analysis, device=device, data=swapped(self.data))

    def as_diode(self) -> Curve:
        """A transistor with two contacts joined has two terminals. The first of the pair stands for both."""
        pair, device = joined_pair(self.analysis), self.device
        if not pair:
            return self
        (single,) = TRANSISTOR_CONTACTS - set(pair)
        data = self.data | {f"i_{pair[0]}": -self.data[f"i_{single}"]}
        contacts = {name: depth for name, depth in device.contacts.items() if name in (pair[0], single)}
        resistances = {single: device.contact_resistances.get(single, 0.0)}
        return replace(self, data=data, device=replace(device, contacts=contacts, contact_resistances=resistances))

    def punched_through(self) -> Array:
        """The points at which a transistor's two depletion layers meet, in the depletion approximation."""
        device = self.device
        if not device.depleted_doses.size:
            return np.zeros(len(self), bool)
        sides = sorted(("emitter", "collector"), key=device.contacts.__getitem__)
        taken = sum(
            np.interp(device.transistor_sign * self.voltage(contact, "base"), voltages, doses)
            for contact, voltages, doses in zip(sides, device.depleting_voltages, device.depleted_doses, strict=True)
        )
        return np.asarray(taken > 0.999 * device.base_gummel_number)

    def rising(self, voltage: Array, current: Array) -> Array:
        """The order in which `voltage` strictly rises, whichever way the sweep went.

        A sweep of current may fold the voltage back: the points of the fold are left out.
        """
        by_current = self.analysis.drives.get(self.analysis.swept or "") == "current"
        order = np.argsort(current if by_current else voltage, kind="stable")
        keep = np.ones(len(order), bool)
        keep[1:] = np.diff(np.maximum.accumulate(voltage[order])) > 1e-9
        return order[keep]


def joined_pair(analysis: AnalysisResult) -> tuple[str, ...]:
    """Two of a transistor's contacts that the drives join, the base first; or nothing."""
    for pair in (("base", "collector"), ("base", "emitter"), ("collector", "emitter")):
        drives = [analysis.drives.get(contact) for contact in pair]
        if "joined" in drives and None not in drives:
            gap = analysis.voltage(pair[0]) - analysis.voltage(pair[1])
            if not np.any(abs(gap) > 1e-9):
                return pair
    return ()


def converged_points(analysis: AnalysisResult, data: dict[str, Array]) -> Array:
    """A (curve, point) mask, for one curve too."""
    return np.atleast_2d(np.isfinite(sum(data[kind + name] for name in analysis.contacts for kind in ("v_", "i_"))))


def curves_of(analysis: AnalysisResult, device: DeviceSummary, refined: bool = False) -> list[Curve]:
    """The converged points that the deck asked for or, with `refined`, the solver's own among them."""
    data = (refined and analysis.refined) or analysis.data
    masks = converged_points(analysis, data)
    return [Curve(analysis, device, data, row, np.flatnonzero(mask)) for row, mask in enumerate(masks)]


class Unsupported(Exception):
    """The data cannot support a figure. The message says why, for the user."""


class Inapplicable(Unsupported):
    """The analysis is not about such a figure, so that nobody will miss it."""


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
            part.notes = {name: _inverted(note) for name, note in part.notes.items()}
        for table in ("values", "scales", "leverages", "doubts", "spans", "notes"):
            getattr(self, table).update(
                {names[key]: item for key, item in getattr(part, table).items() if key in names}
            )
        self.summit = part.summit
        self.inapplicable.update(names[name] for name in part.inapplicable & names.keys())
