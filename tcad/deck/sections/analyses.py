"""The `analyses` section."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from tcad import units
from tcad.deck.readers.drives import AT_ZERO_VOLTS, Axis, Drive, read_axis, read_drive, read_level
from tcad.deck.readers.fields import (
    FROZEN,
    PAIR_SCHEMA,
    QUANTITY_SCHEMA,
    Duration,
    Flag,
    FrozenDict,
    Read,
    Reading,
    Schema,
    Section,
    array_schema,
    keyword,
    named,
    object_schema,
    quantity,
    tagged,
)
from tcad.deck.readers.values import Values, read_interval, read_values
from tcad.deck.readers.waveforms import PULSE_ALIASES, PULSE_TIMES, SINE_ALIASES, SINE_TIMES
from tcad.deck.readers.words import Keyword, match_name
from tcad.deck.sections.light import Light
from tcad.errors import Invalid, KeyPath, shown, under

Profiles = Literal["all", "last", "none"]
Polarity = Literal["positive", "negative"]


def _quantities(*keys: str) -> dict[str, Schema]:
    return dict.fromkeys(keys, QUANTITY_SCHEMA)


_LIST = array_schema(QUANTITY_SCHEMA)
_RANGE = _quantities("from", "to", "step", "points") | {"scale": {"enum": ["linear", "log"]}}
VALUES_SCHEMA = {"anyOf": [_LIST, object_schema(_RANGE, "from", "to"), QUANTITY_SCHEMA]}
_SOURCE_VALUES = object_schema(
    _RANGE | _quantities("resistance") | dict.fromkeys(("voltage", "current"), VALUES_SCHEMA)
)
_AXIS_SCHEMA = {
    "type": "object",
    "maxProperties": 1,
    "additionalProperties": {"anyOf": [_LIST, _SOURCE_VALUES, QUANTITY_SCHEMA]},
    "description": "contact: values",
}
_WAVEFORMS = {
    "pwl": array_schema(PAIR_SCHEMA),
    "pulse": {"anyOf": [object_schema(_quantities("initial", "pulsed", *PULSE_TIMES, *PULSE_ALIASES)), _LIST]},
    "sine": {"anyOf": [object_schema(_quantities("offset", "amplitude", *SINE_TIMES, *SINE_ALIASES)), _LIST]},
}
_DRIVE_KEYS = _quantities("voltage", "current", "resistance", "inductance", "capacitance", "same_as")
_DRIVE_SCHEMA = {
    "anyOf": [QUANTITY_SCHEMA, object_schema(_DRIVE_KEYS | _WAVEFORMS)],
    "description": "a voltage, a current, open, a source with a resistor, a coil or a capacitor, or same_as a contact",
}


def _read_contact(value: object, reading: Reading) -> str:
    return match_name(value, reading.contacts, "contact")


def _read_axis(value: object, reading: Reading) -> Axis:
    if not isinstance(value, dict) or not value:
        raise Invalid(f"expected {{contact: values}}, not {shown(value)}")
    contacts = []
    for written in value:
        with under(written):
            contacts.append(_read_contact(written, reading))
    if len(contacts) > 1:
        raise Invalid(
            "only one contact moves here: step a second under 'family', and hold others under 'bias'", written
        )
    with under(written):
        return read_axis(contacts[0], value[written])


def _read_frequencies(value: object) -> Values:
    values = read_values(value, (units.FREQUENCY,))
    if not 0 < min(values) <= max(values) <= 1e18:
        raise Invalid(
            f"frequencies must be above 0 and at most 1e18 Hz, and they span {min(values):g} to {max(values):g}"
        )
    return values


def _read_times(value: object) -> Values:
    values = read_values(value, (units.TIME,))
    if values[0] < 0 or any(later <= earlier for earlier, later in pairwise(values)):
        raise Invalid("times must increase, from 0 or later")
    return values


def _read_end_current(value: object) -> Drive:
    drive = read_level(value, (units.CURRENT, units.CURRENT_DENSITY))
    if drive.value == 0:
        raise Invalid("the current at which the trace ends cannot be zero")
    return Drive(drive.kind, abs(drive.value))


def _read_window(value: object) -> tuple[float, float]:
    low, high, _ = read_interval(value, (units.VOLTAGE,), "[low, high] in volts")
    if low == high:
        raise Invalid("the window's two ends are the same")
    return low, high


class Extract(Section):
    """Options of the extractors. `written()` gives those that are set, as plain numbers."""

    window: Annotated[tuple[float, float], Read(_read_window, PAIR_SCHEMA)] | None = None
    forced_beta: Annotated[float, quantity(units.NUMBER, high=1e6, positive=True)] | None = None


class _Analysis(Section):
    type: str
    bias: Annotated[Mapping[str, Annotated[Drive, Read(read_drive, _DRIVE_SCHEMA)]], named(_read_contact), FROZEN] = (
        Field(default_factory=FrozenDict)
    )
    light: Light | None = None
    profiles: Annotated[Profiles, keyword(Profiles)] = "all"
    extract: Extract = Field(default_factory=Extract.model_construct)

    @classmethod
    def of(cls, **fields: Any) -> Self:
        """An analysis from typed values, for `Deck.with_analyses`, which checks it."""
        return cls.model_construct(type=cls.__name__.lower(), **fields)

    def drive(self, contact: str) -> Drive:
        """What `bias` connects to a contact: 0 V if it is left out."""
        return self.bias.get(contact, AT_ZERO_VOLTS)

    @cached_property
    def drives(self) -> tuple[tuple[KeyPath, str, Drive], ...]:
        """Each drive that is written, with its path and contact. A sweep counts as its largest value."""
        held = ((("bias", name), name, drive) for name, drive in self.bias.items())
        axes = ((key, axis) for key in ("family", "sweep") if (axis := vars(self).get(key)))
        moved = (((key, axis.contact), axis.contact, axis.drive(max(axis.values, key=abs))) for key, axis in axes)
        return (*held, *moved)

    def written(self) -> dict[str, Any]:
        entries = super().written()
        if "profiles" not in self.model_fields_set:  # its default differs in a sweep of decks
            del entries["profiles"]
        return entries


class _Swept(_Analysis):
    sweep: Annotated[Axis, Read(_read_axis, _AXIS_SCHEMA, needs_reading=True)] | None = None
    family: Annotated[Axis, Read(_read_axis, _AXIS_SCHEMA, needs_reading=True)] | None = None


class Dc(_Swept):
    """Steady states: one point, a sweep, or a family of sweeps."""

    type: Literal["dc"]


class Ac(_Swept):
    """The admittance matrix at each bias point and frequency, and with `noise` the spectra of the currents."""

    type: Literal["ac"]
    frequency: Annotated[Values, Read(_read_frequencies, VALUES_SCHEMA)]
    noise: Flag | None = None


class Transient(_Analysis):
    """The response to waveforms, from the steady state at t = 0."""

    type: Literal["transient"]
    stop: Duration
    times: Annotated[Values, Read(_read_times, VALUES_SCHEMA)] | None = None


class Breakdown(_Analysis):
    """One contact's curve, followed through snapback up to `current` or `limit`. It is the reverse one by default."""

    type: Literal["breakdown"]
    contact: Annotated[str, Read(_read_contact, {"type": "string"}, needs_reading=True)]
    current: Annotated[Drive, Read(_read_end_current, QUANTITY_SCHEMA)] = Field(
        default_factory=lambda: Drive("current_density", 1.0)
    )
    limit: Annotated[float, quantity(units.VOLTAGE, high=1e7, positive=True)] = 1e5
    polarity: Annotated[Polarity, keyword(Polarity)] | None = None


Analysis = Dc | Ac | Transient | Breakdown
TaggedAnalysis = Annotated[
    Analysis,
    Field(discriminator="type"),
    tagged("type", Keyword(("dc", "ac", "transient", "breakdown"), {"tran": "transient"})),
]
