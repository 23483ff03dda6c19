"""Storage times: the device's, a card's by charge control, and the transit time that makes them equal."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tcad.cards.fitting import Fitter, linear_law
from tcad.cards.models.circuit import Bias, Model, Parameters, solve
from tcad.figures.curve import Curve
from tcad.results.model import Array

_STATES = 100  # in the table of charge against current


@dataclass(frozen=True, eq=False)
class Switching:
    """A transient up to the end of its first storage time. Arrays are (port, time)."""

    temperature: float
    time: Array
    voltages: Array
    currents: Array
    resistances: tuple[float, ...]  # of the sources
    turn_off: float  # s
    level: float  # the collector current, or a diode's voltage, above which the device is on

    @property
    def storage_time(self) -> float:
        return float(self.time[-1] - self.turn_off)

    @property
    def last_on(self) -> int:
        """The last point before the drive starts to fall."""
        drive = self.currents[0, self.time < self.turn_off]
        before = np.interp(self.turn_off - self.storage_time / 3, self.time, self.currents[0])
        return int(np.flatnonzero(drive >= min(0.999 * before, drive.max()))[-1])

    def excess(self, voltages: Array, currents: Array) -> Array:
        """Positive while the device is on."""
        return (currents[1] if len(currents) == 2 else voltages[0]) - self.level

    def end_of_storage(self, time: Array, excess: Array) -> float:
        """The storage time of some response to the same drive; NaN if it has none."""
        return _first_fall(time[time >= self.turn_off], excess[time >= self.turn_off]) - self.turn_off


def _first_fall(time: Array, values: Array) -> float:
    falls = np.flatnonzero((values[:-1] > 0) & (values[1:] <= 0))
    if not len(falls):
        return np.nan
    return float(np.interp(0, -values[falls[0] : falls[0] + 2], time[falls[0] : falls[0] + 2]))


def switching_of(
    curve: Curve, ports: Sequence[str], common: str, sign: int, drives: Mapping[str, Any]
) -> Switching | None:
    """`drives` is the analysis's `bias`, as the deck has it. None unless it is a plain turn-off from saturation."""
    sources = [drive if isinstance(drive := drives.get(port), dict) else {} for port in (*ports, common)]
    if any(source.keys() & {"inductance", "capacitance", "same_as"} for source in sources) or len(curve) < 5:
        return None
    resistances = [float(source.get("resistance", 0)) for source in sources]
    if len(ports) == 1:
        resistances[0] += resistances[1]
    if "current" in (curve.analysis.drives[name] for name in (ports[0], common)):
        resistances[0] = np.inf
    time = curve["time"]
    voltages = sign * np.stack([curve.voltage(port, common) for port in ports])
    currents = sign * np.stack([curve.current(port) for port in ports])
    forward = voltages[0] > max(0.5 * voltages[0].max(), 0)
    drive = np.where(forward, currents[0], np.minimum(currents[0], 0))
    turn_off = _first_fall(time, drive - 1e-3 * drive.max())
    if not (turn_off > time[0] and resistances[0] > 0):
        return None
    before = np.searchsorted(time, turn_off) - 1
    level = 0.0
    if len(ports) == 2:
        if not (resistances[1] > 0 and resistances[2] == 0 and voltages[1, before] < voltages[0, before]):
            return None
        level = 0.9 * currents[1, before]
    whole = Switching(curve.device.temperature, time, voltages, currents, tuple(resistances[:-1]), turn_off, level)
    end = turn_off + whole.end_of_storage(time, whole.excess(voltages, currents))
    if not end > turn_off:
        return None
    kept = np.append(time[time < end], end)
    voltages, currents = (np.stack([np.interp(kept, time, row) for row in rows]) for rows in (voltages, currents))
    return Switching(whole.temperature, kept, voltages, currents, whole.resistances, turn_off, level)


def storage_law(
    model: type[Model], parameters: Parameters, nominal: float, case: Switching
) -> Callable[[float], float]:
    """The card's storage time against its transit time, at the case's temperature.

    Its charge follows dQ/dt = i(t) - I(Q), with the device's input current i, and its own steady states for I(Q).
    """
    ports, bias = len(case.voltages), _steady_states(case)
    name, temperature = model.storage_parameter, np.array(case.temperature)
    plain, slow = (model(parameters, nominal, temperature) for _ in range(2))
    plain.p[name], slow.p[name] = 0.0, 1.0
    x = solve(plain, bias).x
    x = x[:, np.isfinite(x).all(axis=0)]
    outputs = plain.outputs(x)
    current, excess = outputs[ports], case.excess(outputs[:ports], outputs[ports : 2 * ports])
    fixed_charge = plain.input_charge(x, ports)
    charge_per_second = slow.input_charge(x, ports) - fixed_charge

    on = case.excess(case.voltages, case.currents) > 0
    start = int(np.flatnonzero(~on[: np.searchsorted(case.time, case.turn_off)]).max(initial=0))
    time = np.append(case.time[start:], case.turn_off + case.storage_time * np.geomspace(1, 30, 60)[1:])
    drive = np.interp(time, case.time, case.currents[0])

    def storage_time(transit_time: float) -> float:
        if not len(excess) or excess[-1] <= 0:  # this drive does not saturate the card
            return np.nan
        charge = fixed_charge + transit_time * charge_per_second
        last = np.interp(0, np.maximum.accumulate(excess), charge)
        history = [np.interp(drive[0], current, charge) if on[start] else last]
        for step, mean_drive in zip(np.diff(time), (drive[1:] + drive[:-1]) / 2, strict=True):
            supplied = history[-1] + step * mean_drive  # an implicit step, solved by the table
            history.append(supplied - step * np.interp(supplied, charge + step * current, current))
        found = case.end_of_storage(time, np.array(history) - last)
        return found if found > 0 else 30 * case.storage_time if history[-1] > last else 0.0

    return storage_time


def card_storage_time(fitter: Fitter, case: Switching) -> float:
    heated = fitter.model(fitter.parameters, fitter.nominal, np.array(case.temperature)).p
    return storage_law(fitter.model, fitter.parameters, fitter.nominal, case)(heated[fitter.model.storage_parameter])


def _steady_states(case: Switching) -> Bias:
    """From off to well past the case's drive, on its load line."""
    before = case.last_on
    voltages, currents, resistances = np.zeros((3, len(case.voltages), _STATES))
    top = case.voltages[0, : before + 1].max()
    voltages[0] = np.append(0, np.linspace(0.3 * top, top + 0.3, _STATES - 1))
    resistances[0] = 0.1 / case.currents[0, : before + 1].max()
    if len(case.voltages) == 2:
        resistances[1] = case.resistances[1]
        voltages[1] = case.voltages[1, before] + case.resistances[1] * case.currents[1, before]
    return Bias(voltages, currents, resistances, np.full(_STATES, case.temperature), np.zeros(_STATES))


def fit_storage(fitter: Fitter, cases: Sequence[Switching], coefficient: str | None = None) -> None:
    """Sets the transit time and, if it has one, its linear temperature `coefficient`."""
    times = np.array([_transit_time(fitter, case) for case in cases])
    rises = np.array([case.temperature - fitter.nominal for case in cases])
    at_nominal, elsewhere = np.isfinite(times) & (rises == 0), np.isfinite(times) & (rises != 0)
    if at_nominal.any():
        transit_time = fitter.fixed[fitter.model.storage_parameter] = float(np.exp(np.log(times[at_nominal]).mean()))
        if coefficient and elsewhere.any():  # least squares of the relative error; with one unknown, a bound is a clip
            shares, rises = transit_time / times[elsewhere], rises[elsewhere]
            best = ((1 - shares) * shares * rises).sum() / ((shares * rises) ** 2).sum()
            fitter.fixed[coefficient] = float(np.clip(best, *linear_law(fitter)[1:3]))


def _transit_time(fitter: Fitter, case: Switching) -> float:
    law = storage_law(fitter.model, fitter.parameters, fitter.nominal, case)
    low, high = np.log(case.storage_time) + np.array([-12, 12])
    for _ in range(16):
        middle = (low + high) / 2
        found = law(np.exp(middle))
        if np.isnan(found):
            return np.nan
        low, high = (middle, high) if found < case.storage_time else (low, middle)
    return float(np.exp(low))
