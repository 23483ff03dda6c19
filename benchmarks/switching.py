"""Switching figures of random circuits, beside a direct reading of the waveforms that knows the deck's drive."""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

import tcad
from benchmarks.random_circuits import random_circuit
from tcad.results.model import Array

CLOSE = 0.05
NAMES = ("storage_time", "rise_time", "fall_time", "recovered_charge", "peak_voltage")
DIODE_NAMES = (*NAMES, "peak_reverse_current", "peak_reverse_voltage")


class Waveforms:
    """With the signs of an NPN, or of a diode in forward bias. `feed` is the current that the drive reverses."""

    def __init__(self, results: tcad.Results) -> None:
        (analysis,), device = results.values(), results.device
        self.t, self.is_diode = analysis.data["time"], not device.is_transistor
        if terminals := device.diode_terminals:
            self.v = analysis.voltage(terminals[0]) - analysis.voltage(terminals[1])
            self.wafer = device.region_resistances.sum()
            self.i = self.feed = self.base = analysis.current(terminals[0])
            return
        sign, drives = device.transistor_sign, analysis.drives
        self.v = sign * (analysis.voltage("collector") - analysis.voltage("emitter"))
        self.i, self.base = sign * analysis.current("collector"), sign * analysis.current("base")
        self.feed = -sign * analysis.current("emitter") if analysis.swept == "emitter" else self.base
        if drives["base"] == drives["emitter"] == "voltage":
            self.feed = sign * analysis.voltage("base") - abs(analysis.voltage("base")).max() / 2

    def at(self, y: Array, time: float) -> float:
        return float(np.interp(time, self.t, y))

    def between(self, y: Array, start: float, end: float) -> Array:
        return np.interp(np.union1d(self.t[(self.t > start) & (self.t < end)], [start, end]), self.t, y)

    def falls(self, y: Array, level: float, start: float, end: float, last: bool = False) -> float:
        """The first or the last time at which y falls through a level; NaN if it never does."""
        k = np.flatnonzero((y[:-1] > level) & (y[1:] <= level))
        times = self.t[k] + (self.t[k + 1] - self.t[k]) * (y[k] - level) / (y[k] - y[k + 1])
        times = times[(times >= start) & (times <= end)]
        return float(times[-1 if last else 0]) if len(times) else np.nan

    def swing(self, y: Array, top: float, start: float, end: float) -> tuple[float, float]:
        """When y passes 90% and 10% of `top` on its way down."""
        low = self.falls(y, 0.1 * top, start, end)
        return self.falls(y, 0.9 * top, start, np.fmin(low, end), last=True), low

    def turn_on(self, start: float, end: float) -> dict[str, float]:
        on = self.at(self.i, end)
        first, last = self.swing(on - self.i, on - max(self.at(self.i, start), 0), start, end)
        peak = {"peak_voltage": self.between(self.v, start, end).max()} if self.is_diode else {}
        return {"rise_time": last - first, **peak}

    def turn_off(self, start: float, end: float) -> dict[str, float]:
        stops = self.between(self.feed, start, end).min() > -1e-3 * self.at(self.feed, start)
        reversal = self.falls(self.feed, 0.01 * self.at(self.feed, start) if stops else 0.0, start, end)
        if np.isnan(reversal):
            return {}
        drawn = self.falls(self.base, self.between(self.base, reversal, end).min() / 10, reversal, end)
        returned = float(np.fmin(self.falls(-self.base, 0.0, np.fmax(drawn, reversal), end), end))
        times = np.union1d(self.t[(self.t > reversal) & (self.t < returned)], [reversal, returned])
        reverse = np.maximum(-np.interp(times, self.t, self.base), 0)
        is_leakage = np.isclose(self.at(self.base, 0.2 * reversal + 0.8 * returned), -reverse[-1], rtol=0.01, atol=0)
        reverse -= reverse[-1] if is_leakage else 0
        found = {"recovered_charge": float(np.trapezoid(np.maximum(reverse, 0), times))}
        if not self.is_diode:
            final = self.at(self.i, end)
            off = final if np.isclose(self.at(self.i, 0.2 * start + 0.8 * end), final, rtol=0.01, atol=0) else 0.0
            first, last = self.swing(self.i - off, self.at(self.i, start) - off, start, end)
            peak = self.between(self.v, start, end).max()
            return found | {"storage_time": first - reversal, "fall_time": last - first, "peak_voltage": peak}
        first, last = self.swing(-self.i, reverse.max(), times[reverse.argmax()], returned)
        return found | {
            "storage_time": self.falls(self.v, 0.0, start, end) - reversal,
            "behind the wafer": self.falls(self.v - self.wafer * self.i, 0.0, start, end) - reversal,
            "fall_time": last - first,
            "peak_reverse_current": reverse.max(),
            "peak_reverse_voltage": -self.between(self.v, start, end).min(),
        }


def direct_reading(deck: dict[str, Any], waves: Waveforms) -> dict[str, float] | None:
    """None if nothing switches."""
    ((kind, analysis),) = deck["analyses"].items()
    drive = next(each for each in analysis["bias"].values() if each.keys() & {"pulse", "sine"})
    conducts = waves.v.max() > 0.2 and waves.i.min() < 0.05 * waves.i.max() if waves.is_diode else kind != "amplifier"
    if not conducts:
        return None
    if "sine" in drive:
        if drive["sine"]["frequency"] * deck["materials"]["silicon"]["hole_lifetime"] < 1e-4:
            return None  # the current only follows so slow a drive
        begun = waves.falls(-waves.i, -0.05 * waves.i.max(), 0, np.inf) if waves.i[0] < 0.05 * waves.i.max() else 0.0
        reversal = waves.falls(waves.feed, 0.0, begun, np.inf)
        if np.isnan(reversal):
            return None
        end = float(np.fmin(waves.falls(-waves.feed, 0.0, reversal, np.inf), waves.t[-1]))
        return waves.turn_off(waves.t[waves.t.searchsorted(reversal) - 1], end)
    first = drive["pulse"]["delay"]
    second, stop = first + drive["pulse"]["rise"] + drive["pulse"]["width"], waves.t[-1]
    if waves.at(waves.i, first) > waves.at(waves.i, second):
        return waves.turn_off(first, second) | waves.turn_on(second, stop)
    return waves.turn_on(first, second) | waves.turn_off(second, stop)


def verdicts(deck: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """For each figure that either reading has: a verdict, and the details."""
    results = tcad.run(deck)
    ((kind, analysis),) = results.items()
    if not analysis.converged:
        yield "not solved", kind
        return
    waves, figures = Waveforms(results), tcad.extract(results)[kind]
    direct = direct_reading(deck, waves)
    yield "circuits that do not switch" if direct is None else "circuits that may switch", kind
    for name in DIODE_NAMES if waves.is_diode else NAMES:
        is_inner = "behind the wafer" in figures["notes"].get(name, "")  # its note gives it another definition
        value, read = figures[name], (direct or {}).get("behind the wafer" if is_inner else name, np.nan)
        details = f"{kind} {name}: {value} against {read} ({figures['notes'].get(name)})"
        if value is not None:
            yield "invented" if direct is None else "agree" if abs(value - read) <= CLOSE * read else "differ", details
        elif read > 0:
            yield "withheld", details


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--verbose", action="store_true", help="also list the figures that are withheld")
    args = parser.parse_args()
    totals = Counter[str]()
    for index in range(args.count):
        for verdict, details in verdicts(random_circuit(args.seed, index)):
            totals[verdict] += 1
            if verdict in ("invented", "differ", "not solved") or (args.verbose and verdict == "withheld"):
                print(index, verdict, details, flush=True)
    print(", ".join(f"{verdict}: {count}" for verdict, count in totals.items()))
    return 1 if totals["invented"] or totals["differ"] else 0


if __name__ == "__main__":
    sys.exit(main())
