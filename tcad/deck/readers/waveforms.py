"""Drives that change in time. Each is called with a time, and lists the corners that time steps must land on."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from tcad.deck.readers.values import read_alike, write_number
from tcad.deck.readers.words import read_keys, read_pair, take
from tcad.errors import Invalid, shown, under
from tcad.limits import MAX_POINTS
from tcad.units import ANGLE, FREQUENCY, TIME, Dimension, Quantity

_TIME = Quantity(TIME, low=0)
_DEFAULT_EDGE = 1e-3  # of a pulse's width


@dataclass(frozen=True)
class Pwl:
    """Straight lines between points; constant before the first and after the last."""

    times: tuple[float, ...]
    levels: tuple[float, ...]

    def __call__(self, time: float) -> float:
        after = bisect_right(self.times, time)
        if after in (0, len(self.times)):
            return self.levels[max(after - 1, 0)]
        share = (time - self.times[after - 1]) / (self.times[after] - self.times[after - 1])
        return self.levels[after - 1] + share * (self.levels[after] - self.levels[after - 1])

    def corners(self, stop: float) -> list[float]:
        return [time for time in self.times if 0 < time < stop]

    def written(self, unit: str) -> dict[str, Any]:
        return {"pwl": [[time, write_number(level, unit)] for time, level in zip(self.times, self.levels, strict=True)]}


@dataclass(frozen=True)
class Pulse:
    """SPICE's PULSE. `width` is the flat top; with no `period` there is one pulse."""

    initial: float
    pulsed: float
    delay: float
    rise: float
    fall: float
    width: float
    period: float | None

    def __call__(self, time: float) -> float:
        since = time - self.delay
        if self.period and since > 0:
            since %= self.period
        share = min(since / self.rise, 1 - (since - self.rise - self.width) / self.fall)
        return self.pulsed if share >= 1 else self.initial + max(share, 0) * (self.pulsed - self.initial)

    def corners(self, stop: float) -> list[float]:
        offsets = (0, self.rise, self.rise + self.width, self.rise + self.width + self.fall)
        cycles = math.ceil((stop - self.delay) / self.period) if self.period else 1
        times = (self.delay + cycle * (self.period or 0) + offset for cycle in range(cycles) for offset in offsets)
        return sorted({clean for time in times if 0 < (clean := float(f"{time:.14g}")) < stop})

    def written(self, unit: str) -> dict[str, Any]:
        return {"pulse": _written(self, ("initial", "pulsed"), unit)}


@dataclass(frozen=True)
class Sine:
    """SPICE's SIN: offset + amplitude exp(-damping t) sin(2 pi frequency t + phase), with t counted from `delay`."""

    offset: float
    amplitude: float
    frequency: float
    delay: float
    damping: float
    phase: float  # degrees

    def __call__(self, time: float) -> float:
        since = max(time - self.delay, 0)
        angle = 2 * math.pi * self.frequency * since + math.radians(self.phase)
        return self.offset + self.amplitude * math.exp(-self.damping * since) * math.sin(angle)

    def corners(self, stop: float) -> list[float]:
        return [self.delay] if 0 < self.delay < stop else []

    def written(self, unit: str) -> dict[str, Any]:
        return {"sine": _written(self, ("offset", "amplitude"), unit)}


Waveform = Pwl | Pulse | Sine

PULSE_TIMES = dict.fromkeys(("delay", "rise", "fall"), _TIME) | dict.fromkeys(
    ("width", "period"), Quantity(TIME, positive=True)
)
SINE_TIMES = {
    "frequency": Quantity(FREQUENCY, positive=True),
    "delay": _TIME,
    "damping": Quantity(FREQUENCY, low=0),
    "phase": Quantity(ANGLE),
}
PULSE_ALIASES = (
    dict.fromkeys(("v1", "i1", "low", "from"), "initial")
    | dict.fromkeys(("v2", "i2", "high", "to"), "pulsed")
    | {"td": "delay", "tr": "rise", "tf": "fall", "pw": "width", "per": "period"}
    | {"rise_time": "rise", "fall_time": "fall"}
)
SINE_ALIASES = {"vo": "offset", "io": "offset", "dc": "offset", "va": "amplitude", "ia": "amplitude"} | {
    "freq": "frequency",
    "td": "delay",
    "theta": "damping",
}


def _written(waveform: Pulse | Sine, levels: tuple[str, str], unit: str) -> dict[str, Any]:
    given = {key: value for key, value in asdict(waveform).items() if value is not None}
    return {key: write_number(value, unit) if key in levels else value for key, value in given.items()}


def _read_settings(
    value: object,
    levels: tuple[str, str],
    others: Mapping[str, Quantity],
    required: str,
    aliases: Mapping[str, str],
    dimensions: tuple[Dimension, ...],
) -> tuple[dict[str, float], Dimension]:
    keys = (*levels, *others)
    if isinstance(value, list) and len(value) <= len(keys):  # SPICE's order
        value = dict(zip(keys, value, strict=False))
    given = read_keys(value, keys, (levels[1], required), aliases)
    numbers, dimension = read_alike([((key,), given.get(key, 0)) for key in levels], dimensions)
    times = {key: take(given, key, read, 0.0) for key, read in others.items()}
    return dict(zip(levels, numbers, strict=True)) | times, dimension


def _read_pulse(value: object, dimensions: tuple[Dimension, ...]) -> tuple[Waveform, Dimension]:
    given, dimension = _read_settings(value, ("initial", "pulsed"), PULSE_TIMES, "width", PULSE_ALIASES, dimensions)
    width, period = given["width"], given["period"]
    rise, fall = (given[edge] or _DEFAULT_EDGE * width for edge in ("rise", "fall"))
    if period and period < (rise + width + fall) * (1 - 1e-12):
        raise Invalid(f"the period is shorter than rise + width + fall ({rise + width + fall:g} s)", "period")
    return Pulse(given["initial"], given["pulsed"], given["delay"], rise, fall, width, period or None), dimension


def _read_sine(value: object, dimensions: tuple[Dimension, ...]) -> tuple[Waveform, Dimension]:
    given, dimension = _read_settings(value, ("offset", "amplitude"), SINE_TIMES, "frequency", SINE_ALIASES, dimensions)
    return Sine(**given), dimension


def _read_pwl(value: object, dimensions: tuple[Dimension, ...]) -> tuple[Waveform, Dimension]:
    if not isinstance(value, list) or not value:
        raise Invalid(f"expected [[time, value], ...], not {shown(value)}")
    if len(value) > MAX_POINTS:
        raise Invalid(f"{len(value):,} corners are above the limit of {MAX_POINTS:,} points")
    times: list[float] = []
    for index, pair in enumerate(value):
        with under(index):
            times.append(_TIME(read_pair(pair, "[time, value]")[0]))
            if index and times[-1] <= times[-2]:
                raise Invalid(
                    f"times must increase, and {shown(pair[0])} is not after {shown(value[index - 1][0])}. "
                    "Give a step a short rise time"
                )
    levels, dimension = read_alike([((index, 1), pair[1]) for index, pair in enumerate(value)], dimensions)
    return Pwl(tuple(times), tuple(levels)), dimension


WAVEFORMS: dict[str, Callable[[object, tuple[Dimension, ...]], tuple[Waveform, Dimension]]] = {
    "pwl": _read_pwl,
    "pulse": _read_pulse,
    "sine": _read_sine,
}
