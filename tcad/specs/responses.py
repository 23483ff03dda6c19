"""A device's response in a test circuit, and the values that are read from it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from tcad.results.model import Array
from tcad.specs.circuits import SteppedSource

Admittances = Mapping[tuple[str, str], complex]  # in S, by row and column


class SteadyState(NamedTuple):
    """A steady state, by contact."""

    voltages: Mapping[str, float]
    currents: Mapping[str, float]
    admittances: Callable[[float], Admittances]  # at a frequency
    has_base_resistance: bool = False
    noise: Callable[[float], Admittances] | None = None  # the spectra of the short-circuit currents, in A^2/Hz


class ReverseTrace(NamedTuple):
    """The end of a reverse curve."""

    point: SteadyState
    voltage: float
    shortfall: str | None  # why it ended before the current that was asked for
    broken_down: bool


class Waveform(NamedTuple):
    """The collector's or the anode's current, from an edge at time 0 until it has switched, if it ever does."""

    time: Array
    current: Array
    sources: Mapping[str, SteppedSource]  # by contact
    note: str | None = None


Response = SteadyState | ReverseTrace | Waveform


class Setting(NamedTuple):
    """A device's state in a test circuit, by contact. It is enough to put a model of the device in the same circuit."""

    voltages: Mapping[str, float]  # for a steady state
    currents: Mapping[str, float]
    sources: Mapping[str, SteppedSource]  # for a pulse test
    duration: float = 0.0  # of the pulse test, in s

    @staticmethod
    def of(response: Response) -> Setting:
        if isinstance(response, Waveform):
            return Setting({}, {}, response.sources, float(response.time[-1]))
        point = response.point if isinstance(response, ReverseTrace) else response
        return Setting(point.voltages, point.currents, {})


class Value(NamedTuple):
    number: float
    note: str | None = None


class Withheld(Exception):
    """The device has no such value. The message says why, for the user."""

    def __init__(self, reason: str, at_least: float | None = None) -> None:
        super().__init__(reason)
        self.at_least = at_least
