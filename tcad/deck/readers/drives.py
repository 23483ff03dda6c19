"""What is connected to a contact: a source with its resistor, coil and capacitor, another contact, or nothing."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from tcad.deck.document.source import find_key, fold
from tcad.deck.readers.values import RANGE_KEYS, Values, read_values, write_number
from tcad.deck.readers.waveforms import WAVEFORMS, Waveform
from tcad.deck.readers.words import read_keys, read_name, take
from tcad.errors import Invalid, shown, under
from tcad.units import (
    CAPACITANCE,
    CURRENT,
    CURRENT_DENSITY,
    INDUCTANCE,
    RESISTANCE,
    VOLTAGE,
    Dimension,
    Quantity,
    read_any,
)

Kind = Literal["voltage", "current", "current_density", "open", "joined"]

DRIVE_DIMENSIONS = (VOLTAGE, CURRENT, CURRENT_DENSITY)
_KINDS: dict[str, Kind] = {"V": "voltage", "A": "current", "A/cm^2": "current_density"}
DRIVE_UNITS = {kind: unit for unit, kind in _KINDS.items()}
_SOURCES = {"voltage": (VOLTAGE,), "current": (CURRENT, CURRENT_DENSITY)}
REACTANCES = {"inductance": Quantity(INDUCTANCE, 0, 1e6), "capacitance": Quantity(CAPACITANCE, 0, 1e6)}
_ELEMENTS = {"resistance": Quantity(RESISTANCE, 0, 1e18), **REACTANCES}


@dataclass(frozen=True)
class Drive:
    """One contact's source. `value` is in V, A or A/cm^2 by `kind`; with a waveform it is the value at t = 0."""

    kind: Kind = "voltage"
    value: float = 0.0
    resistance: float = 0.0  # ohm, between a voltage source and the terminal
    waveform: Waveform | None = None
    inductance: float = 0.0  # H, in series with the resistor
    capacitance: float = 0.0  # F, from the terminal to ground
    same_as: str | None = None  # for the kind "joined": the other contact

    def level(self, area: float, time: float = 0.0) -> float:
        """The source in V or in A, for a device of `area` cm^2. An open contact carries 0 A."""
        value = self.waveform(time) if self.waveform else self.value
        return value * area if self.kind == "current_density" else value

    def written(self) -> Any:
        if self.kind == "joined":
            return {"same_as": self.same_as}
        elements = {key: getattr(self, key) for key in _ELEMENTS if getattr(self, key)}
        if self.kind == "open":
            return elements or "open"
        if self.waveform:
            return self.waveform.written(DRIVE_UNITS[self.kind]) | elements
        level = write_number(self.value, DRIVE_UNITS[self.kind])
        return {"voltage" if self.kind == "voltage" else "current": level} | elements if elements else level


AT_ZERO_VOLTS = Drive()  # of a contact that an analysis leaves out


@dataclass(frozen=True)
class Axis:
    """A `sweep` or a `family`: one contact taken through values of one kind."""

    contact: str
    kind: Kind  # never "open"
    values: Values
    resistance: float = 0.0

    @classmethod
    def of(cls, contact: str, kind: Kind, numbers: Iterable[float]) -> Axis:
        return cls(contact, kind, Values.of(numbers, DRIVE_UNITS[kind]))

    def drive(self, value: float) -> Drive:
        return Drive(self.kind, value, self.resistance)

    def written(self) -> Any:
        values = self.values.written()
        return {self.contact: {"voltage": values, "resistance": self.resistance} if self.resistance else values}


def _is_open(value: object) -> bool:
    return isinstance(value, str) and fold(value) in ("open", "floating")


def read_level(value: object, dimensions: tuple[Dimension, ...] = DRIVE_DIMENSIONS) -> Drive:
    number, dimension = read_any(value, dimensions)
    return Drive(_KINDS[(dimension or dimensions[0]).unit], number)


def read_drive(value: object) -> Drive:
    if _is_open(value):
        return Drive("open")
    if isinstance(value, list) or (isinstance(value, dict) and find_key(value, "from")):
        raise Invalid("a bias is one value: put a list or a range under 'sweep' or 'family'")
    if isinstance(value, str) and value[:1].isalpha():
        raise Invalid(f"expected a voltage, a current or 'open', not {shown(value)}")
    if not isinstance(value, dict):
        return read_level(value)
    aliases = {"sin": "sine", "current_density": "current"}
    keys = read_keys(value, (*_SOURCES, *WAVEFORMS, *_ELEMENTS, "same_as"), aliases=aliases)
    if "same_as" in keys:
        if len(keys) > 1:
            raise Invalid("a joined contact has no drive of its own: give that to the contact that it is joined to")
        return Drive("joined", same_as=take(keys, "same_as", read_name))
    sources = [key for key in keys if key not in _ELEMENTS]
    if len(sources) > 1 or not keys:
        raise Invalid(
            "a drive takes one of voltage, current, pwl, pulse and sine, and optionally a resistance, an inductance "
            "and a capacitance"
        )
    if list(keys) == ["capacitance"]:
        return _with_elements(Drive("open"), keys)
    source = sources[0] if sources else "voltage"  # a resistor or a coil alone goes to ground
    with under(source):
        if source in WAVEFORMS:
            waveform, dimension = WAVEFORMS[source](keys[source], DRIVE_DIMENSIONS)
            drive = Drive(_KINDS[dimension.unit], waveform(0.0), waveform=waveform)
        else:
            dimensions = (CURRENT_DENSITY,) if find_key(value, "current_density") else _SOURCES[source]
            drive = read_level(keys.get(source, 0), dimensions)
    return _with_elements(drive, keys)


def _with_elements(drive: Drive, keys: dict[str, Any]) -> Drive:
    sizes: dict[str, Any] = {key: take(keys, key, read, 0.0) for key, read in _ELEMENTS.items()}
    if drive.kind != "voltage":  # nothing in series changes a current source
        sizes["resistance"] = sizes["inductance"] = 0.0
    return replace(drive, **sizes)


def read_axis(contact: str, value: object) -> Axis:
    """Values, `{voltage: values, resistance}`, or a range with a `resistance` among its keys."""
    keys: dict[str, Any] = {}
    if isinstance(value, list):
        values = read_values(["0 A" if _is_open(item) else item for item in value], DRIVE_DIMENSIONS)
    elif not isinstance(value, dict):
        values = read_values(value, DRIVE_DIMENSIONS)
    elif source := next((key for key in _SOURCES if find_key(value, key)), None):
        keys = read_keys(value, (source, "resistance"))
        with under(source):
            values = read_values(keys[source], _SOURCES[source])
    else:
        keys = read_keys(value, (*RANGE_KEYS, "resistance"))
        values = read_values({key: keys[key] for key in RANGE_KEYS if key in keys}, DRIVE_DIMENSIONS)
    drive = _with_elements(Drive(_KINDS[values.unit]), keys)
    return Axis(contact, drive.kind, values, drive.resistance)
