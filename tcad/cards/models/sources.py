"""Sources and resistors at a model's terminals, as linear equations between its ports' voltages and currents."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tcad.deck import Drive
from tcad.results.model import Array, DeviceSummary


class Pins(NamedTuple):
    """The contact on each terminal of a model. Each but the last, which is the common one, is a port."""

    contacts: tuple[str, ...]
    sign: int  # makes the voltages and currents those of an NPN

    @staticmethod
    def of(device: DeviceSummary) -> Pins:
        if device.is_transistor:
            return Pins(("base", "collector", "emitter"), device.transistor_sign)
        assert device.diode_terminals is not None
        return Pins(device.diode_terminals, 1)

    @property
    def ports(self) -> tuple[str, ...]:
        return self.contacts[:-1]


def drive_equations(pins: Pins, drives: Mapping[str, Drive]) -> Array:
    """For each terminal, the sum that its source holds: the weights of the voltages, and then of the currents."""
    count = len(pins.contacts)
    rows, currents = np.zeros((count, 2 * count)), np.eye(count)
    sources = [drives.get(contact, Drive()) for contact in pins.contacts]
    joined = {k: pins.contacts.index(each.same_as) for k, each in enumerate(sources) if each.same_as in pins.contacts}
    for terminal, other in joined.items():
        currents[other] += currents[terminal]
    for terminal, source in enumerate(sources):
        if terminal in joined:
            rows[terminal, [terminal, joined[terminal]]] = 1, -1
        elif source.kind in ("voltage", "joined"):
            rows[terminal, terminal], rows[terminal, count:] = 1, source.resistance * currents[terminal]
        else:
            rows[terminal, count:] = currents[terminal]
    return rows


def port_equations(rows: Array) -> tuple[Array, Array]:
    """The terminals' equations without the common terminal's voltage and current.

    Gives their (port, 2 ports) coefficients, and the (port, terminal) matrix that turns the sources into their levels.
    """
    count = len(rows)
    voltages, currents = rows[:, :count], rows[:, count:]
    common = voltages.sum(axis=1)
    pivot = np.flatnonzero(common).max(initial=0)
    mixing = np.eye(count)
    mixing[:, pivot] -= common / (common[pivot] or np.nan)  # NaN if no source fixes any voltage
    mixing = np.delete(mixing, pivot, axis=0)
    return mixing @ np.hstack([voltages[:, :-1], currents[:, :-1] - currents[:, -1:]]), mixing


def held(by_current: Sequence[bool]) -> Array:
    """The ports' equations when each port has either its voltage or its current held."""
    return np.hstack([np.diag(np.logical_not(by_current)), np.diag(by_current)]).astype(float)
