"""The test circuits, and the one that each set of conditions makes. A contact with no source is grounded."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from tcad.figures.laws.transitions import HIGH_SHARE, LOW_SHARE
from tcad.results.model import Array

Conditions = Mapping[str, float]

MOST_VOLTAGE = 1e5  # V, of any source
BASE_DRIVE = 10.0  # V across the base's resistor while i_b1 flows
RECOVERY_VOLTAGE = 10.0  # V, unless that is more than half the breakdown voltage
_TERMINAL_CURRENTS = {"i_b": ("base", 1), "i_c": ("collector", 1), "i_e": ("emitter", -1)}


class SteadySource(NamedTuple):
    """A voltage on a contact. With `sensed`, it is whatever voltage makes `value` the current into that contact."""

    contact: str
    value: float
    sensed: str | None = None


class SteppedSource(NamedTuple):
    """A voltage behind a resistor, which steps at time 0."""

    before: float
    after: float
    resistance: float


@dataclass(frozen=True)
class SteadyBias:
    """A steady state. The sources are turned up from zero, one after the other."""

    sources: tuple[SteadySource, ...]


@dataclass(frozen=True)
class ReverseCurrent:
    """A contact's voltage is raised, through breakdown and any snapback, until it takes this current."""

    contact: str
    current: float
    left_open: str | None = None
    limit: float = MOST_VOLTAGE


@dataclass(frozen=True)
class Switching:
    """A transistor with a resistor in its collector, turned on or off by one sharp edge at its base."""

    turns_on: bool
    i_c: float
    i_b1: float
    v_cc: float
    reverse: float  # before turning on, the base's voltage; in turning off, its current

    def sources(self, v_be: float, v_ce: float) -> dict[str, SteppedSource]:
        """The stepped sources, for a transistor that has these voltages while it is on."""
        resistance, driven = BASE_DRIVE / self.i_b1, v_be + BASE_DRIVE
        levels = (-self.reverse, driven) if self.turns_on else (driven, v_be - self.reverse * resistance)
        collector = SteppedSource(self.v_cc, self.v_cc, (self.v_cc - v_ce) / self.i_c)
        return {"base": SteppedSource(*levels, resistance), "collector": collector}

    def has_switched(self, current: Array) -> bool:
        """Whether the test is over, from the collector's current so far."""
        return bool(current.max() > HIGH_SHARE * self.i_c if self.turns_on else current.min() < LOW_SHARE * self.i_c)


@dataclass(frozen=True)
class DiodeRecovery:
    """A diode that is switched from a steady forward current to a reverse voltage behind a resistor."""

    i_f: float
    i_r: float
    i_rr: float
    v_r: float | None  # None for the default

    def sources(self, v_f: float, v_r: float) -> dict[str, SteppedSource]:
        resistance = (v_r + v_f) / self.i_r
        return {"anode": SteppedSource(v_f + self.i_f * resistance, -v_r, resistance)}

    def has_switched(self, current: Array) -> bool:
        """Whether the test is over, from the anode's current so far."""
        return bool(current.min() < -self.i_rr < current[-1])


Circuit = SteadyBias | ReverseCurrent | Switching | DiodeRecovery


def operating_point(at: Conditions) -> SteadyBias:
    """The circuit of an operating point: in common emitter, or in common base if V_CB is the one voltage given."""

    def current(contact: str, name: str) -> SteadySource:
        sensed, sign = _TERMINAL_CURRENTS[name]
        return SteadySource(contact, sign * at[name], sensed)

    currents = [name for name in ("i_b", "i_e", "i_c") if name in at]
    if not currents:
        v_be = at["v_be"] if "v_be" in at else at["v_ce"] - at["v_cb"]
        v_ce = at["v_ce"] if "v_ce" in at else at["v_be"] + at["v_cb"]
        return SteadyBias((SteadySource("collector", v_ce), SteadySource("base", v_be)))
    if len(currents) == 2:
        return SteadyBias((current("base", currents[0]), current("collector", currents[1])))
    if "v_ce" in at:
        return SteadyBias((SteadySource("collector", at["v_ce"]), current("base", currents[0])))
    if "v_cb" in at:
        return SteadyBias((SteadySource("collector", at["v_cb"]), current("emitter", currents[0])))
    return SteadyBias((SteadySource("base", at["v_be"]), current("collector", currents[0])))


def reverse_voltage(contact: str, condition: str, left_open: str | None, at: Conditions) -> SteadyBias:
    opened = (SteadySource(left_open, 0.0, left_open),) if left_open else ()
    return SteadyBias((*opened, SteadySource(contact, at[condition])))


def reverse_current(contact: str, condition: str, left_open: str | None, at: Conditions) -> ReverseCurrent:
    return ReverseCurrent(contact, at[condition], left_open)


def turn_on(at: Conditions) -> Switching:
    return Switching(True, at["i_c"], at["i_b1"], at["v_cc"], at.get("v_eb", 0.0))


def turn_off(at: Conditions) -> Switching:
    return Switching(False, at["i_c"], at["i_b1"], at["v_cc"], at["i_b2"])


def diode_current(at: Conditions) -> SteadyBias | ReverseCurrent:
    return (
        SteadyBias((SteadySource("anode", at["i_f"], "anode"),))
        if "i_f" in at
        else ReverseCurrent("cathode", at["i_r"])
    )


def recovery(at: Conditions) -> DiodeRecovery:
    return DiodeRecovery(at["i_f"], at["i_r"], at.get("i_rr", at["i_r"] / 10), at.get("v_r"))


def gate_voltage(at: Conditions) -> SteadyBias:
    """The circuit of a MOS capacitor, whose gate voltage is positive toward inversion."""
    return SteadyBias((SteadySource("gate", at["v_inv"] if "v_inv" in at else -at["v_acc"]),))
