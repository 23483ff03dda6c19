"""Cards of random devices, run in ngspice at biases and temperatures that they were not fitted to.

Each bias is drawn from a range that the card states. A miss of over 25% must have a warning that names the quantity.
"""

import argparse
import random
import re
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

import tcad
from benchmarks.random_decks import random_deck
from tcad.analyses.needed_kernels import warm_kernels
from tcad.cards import Card, make_card
from tcad.cards.misfits import POOR
from tcad.cards.models.sources import Pins
from tcad.cards.targets.target import CardTarget
from tcad.deck import Ac, Dc, Deck, Drive
from tcad.deck.readers.values import Values
from tcad.results.model import Array

KINDS = ("bjt", "diode", "layout", "dynamic", "material", "layout")
TEMPERATURES = (233.15, 398.15)
PROBES, FREQUENCY = 3, 1e4  # of each quantity at each temperature; Hz
SMALL_SIGNAL = ("C_JE", "C_JC", "the capacitance", "f_T")
OMEGA = 2 * np.pi * FREQUENCY
READINGS: dict[str, Callable[[Array, Array, Array], float]] = {  # of the ports' voltages, currents and admittances
    **dict.fromkeys(("I_C", "the output curves"), lambda v, i, y: i[1]),
    **dict.fromkeys(("I_B", "inverse I_B", "the forward current"), lambda v, i, y: i[0]),
    **dict.fromkeys(("C_JE", "the capacitance"), lambda v, i, y: y[0].sum().imag / OMEGA),
    "inverse I_E": lambda v, i, y: i.sum(),
    "V_CE(sat)": lambda v, i, y: v[1],
    "C_JC": lambda v, i, y: -y[0, 1].imag / OMEGA,
    "f_T": lambda v, i, y: FREQUENCY / (y[0, 0] / y[1, 0]).imag,
}


class Probe(NamedTuple):
    name: str
    temperature: float
    by_current: tuple[bool, ...]  # of each port
    levels: Array
    top: float  # what an error is at least a share of: in saturation, the top of the output curve


class Outcome(NamedTuple):
    label: str
    seconds: float
    errors: list[tuple[Probe, float, bool]]  # with whether a warning names the quantity
    refusal: str | None = None


def _between(first: Array, second: Array, share: float, by_current: Sequence[bool]) -> Array:
    geometric = np.abs(first) ** (1 - share) * np.abs(second) ** share
    return np.where(by_current, geometric, first + share * (second - first))


def _draw(curves: Sequence[CardTarget], along: float, across: float) -> tuple[Array, float]:
    """Between two points of a curve and, in a family, between two curves."""
    by_current, drawn = _by_current(curves[0]), []
    first, share = divmod(across * (len(curves) - 1), 1) if by_current[0] and len(curves) > 1 else (0, 0.0)
    for curve in curves[int(first) : int(first) + 2]:
        point, rest = divmod(along * (len(curve.trace) - 1), 1)
        levels = _between(*curve.trace.bias.levels[:, [int(point), int(point) + 1]].T, rest, by_current)
        ends = slice(int(point), int(point) + 2)  # at 0 V the current may itself be the curve's top
        saturated = curve.scale is not None and (curve.scale[ends] > abs(curve.wanted[ends])).any()
        drawn.append((levels, saturated * np.abs(curve.wanted).max()))
    (levels, top), (other_levels, other_top) = drawn[0], drawn[-1]
    return _between(levels, other_levels, share, by_current), top ** (1 - share) * max(top, other_top) ** share


def _by_current(curve: CardTarget) -> tuple[bool, ...]:
    return tuple(not each for each in np.diag(curve.trace.bias.sources[..., 0]))


def probes_of(card: Card, rng: random.Random) -> Iterator[Probe]:
    """At each temperature that the card states, and between each two."""
    curves: dict[tuple[str, tuple[bool, ...]], dict[float, list[CardTarget]]] = defaultdict(lambda: defaultdict(list))
    for target, _ in card.comparisons:
        if target.name in READINGS and len(target.trace) > 1:
            curves[target.name, _by_current(target)][target.temperature].append(target)
    for (name, by_current), at in curves.items():
        kelvins = sorted(at)
        for cold, hot in [*zip(kelvins, kelvins, strict=True), *pairwise(kelvins)] * PROBES:
            along, across, share = rng.random(), rng.random(), rng.choice([0.3, 0.7])
            (low, low_top), (high, high_top) = (_draw(at[each], along, across) for each in (cold, hot))
            levels = _between(low, high, share, by_current)
            yield Probe(name, cold + share * (hot - cold), by_current, levels, max(low_top, high_top))


def on_device(deck: Deck, pins: Pins, probe: Probe) -> float:
    kinds = ("current" if each else "voltage" for each in probe.by_current)
    drives = map(Drive, kinds, (pins.sign * probe.levels).tolist())  # type: ignore[arg-type]
    fields = {"bias": dict(zip(pins.ports, drives, strict=True)), "profiles": "none"}
    point = Ac.of(**fields, frequency=Values.of([FREQUENCY])) if probe.name in SMALL_SIGNAL else Dc.of(**fields)
    found = tcad.run(deck.with_analyses({"a": point}).at_temperature(probe.temperature), curves_only=True)["a"]
    v, i = (pins.sign * np.array([read(port)[0] for port in pins.ports]) for read in (found.voltage, found.current))
    y = [[found.admittance(row, column)[0, 0] for column in pins.ports] for row in pins.ports if found.type == "ac"]
    return float(READINGS[probe.name](v, i, np.array(y)))


def on_card(card: Card, pins: Pins, probe: Probe) -> float:
    """In a netlist as a user would write it, with the gmin that the card asks for."""
    ports, gmin = range(len(pins.ports)), re.search(r"`(\.options gmin=\S+)`", card.text())
    names = [f"{'i' if each else 'v'}{k}" for k, each in enumerate(probe.by_current)]
    lines = ["probe", card.text("dut"), "d1 t0 0 dut" if card.kind == "D" else "q1 t1 t0 0 dut"]
    for k, (name, level) in enumerate(zip(names, pins.sign * probe.levels, strict=True)):
        lines += [f"{name} {f'0 s{k}' if name[0] == 'i' else f's{k} 0'} {level:.12g} ac 0", f"vm{k} s{k} t{k} 0"]
    currents = " ".join(f"i(vm{k})" for k in ports)
    lines += [f".options temp={probe.temperature - 273.15} reltol=1e-5 epsmin=1e-300", gmin[1] if gmin else ""]
    lines += [".control", "set numdgt=12", "set num_threads=1", "op", "print " + " ".join(f"v(t{k})" for k in ports)]
    lines += [f"print {currents}"]
    for name in names:
        lines += [
            f"alter {name} acmag=1",
            f"ac lin 1 {FREQUENCY} {FREQUENCY}",
            f"print {currents}",
            f"alter {name} acmag=0",
        ]
    netlist = "\n".join([*lines, "quit", ".endc", ".end\n"])
    try:
        output = subprocess.check_output(
            ["ngspice", "-n", "-b"], input=netlist, stderr=subprocess.STDOUT, text=True, timeout=5
        )
    except subprocess.SubprocessError:
        return np.inf
    pairs = re.findall(r"(?m)^[vi]\(\w+\) = ([-+.e\d]+)(?:,([-+.e\d]+))?", output)
    if len(pairs) != len(ports) * (2 + len(ports)):
        return np.inf
    v, i, *y = np.array([complex(float(real), float(rest or 0)) for real, rest in pairs]).reshape(-1, len(ports))
    return float(READINGS[probe.name](pins.sign * v.real, pins.sign * i.real, np.array(y).T))


def run_one(seed: int, index: int) -> Outcome:
    """Every second transistor has a VBIC card, and every second device of each model has temperature laws."""
    rng, written = random.Random(f"probes {seed}/{index}"), random_deck(seed, index, KINDS)
    deck = tcad.load_deck(written | {"temperature": 300})
    model = "vbic" if deck.is_transistor and index // len(KINDS) % 2 else None
    label, start = f"{seed}/{index} {model or ''}", time.process_time()
    try:
        card = make_card(deck, model, TEMPERATURES if index // len(KINDS) // 2 % 2 == 0 else ())
    except tcad.ResultsError as error:
        return Outcome(label, time.process_time() - start, [], str(error))
    seconds, pins, errors = time.process_time() - start, Pins.of(card.results.device), []
    rough = deck.with_overrides({"mesh.tolerance": 0.02})
    for probe in probes_of(card, rng):
        with np.errstate(all="ignore"):
            if np.isfinite(wanted := on_device(rough, pins, probe)):
                error = abs(on_card(card, pins, probe) - wanted) / max(abs(wanted), probe.top)
                warned = any(
                    re.search(rf"poor fit to {re.escape(probe.name)}( at .*)?:", each) for each in card.warnings
                )
                errors.append((probe, error, warned))
    return Outcome(label, seconds, errors)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--count", type=int, default=75, help="of devices; about one in six has too little gain for a card"
    )
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    warm_kernels()
    by_name, silent, seconds = defaultdict(list), 0, []
    with ProcessPoolExecutor(args.workers) as pool:
        for outcome in pool.map(partial(run_one, args.seed), range(args.count)):
            print(outcome.label, end="\r", file=sys.stderr, flush=True)
            if outcome.refusal:
                print(f"{outcome.label} has no card: {outcome.refusal}", flush=True)
                continue
            seconds.append(outcome.seconds)
            for probe, error, warned in outcome.errors:
                by_name[probe.name].append((error, warned))
                if not (error <= POOR or warned):
                    silent += 1
                    place = f"{probe.temperature:g} K and {probe.levels}"
                    print(f"{outcome.label}: {probe.name} is {error:.0%} off at {place}, with no warning", flush=True)
    print(
        "| Quantity | Biases | Median error | Over 25% | Largest without a warning |\n| --- | --: | --: | --: | --: |"
    )
    for name, pairs in by_name.items():
        errors, unwarned = [error for error, _ in pairs], max((e for e, warned in pairs if not warned), default=0)
        poor = sum(not error <= POOR for error in errors)
        print(f"| {name} | {len(pairs)} | {statistics.median(errors):.1%} | {poor} | {unwarned:.1%} |")
    print(f"{len(seconds)} cards; {silent} of {sum(map(len, by_name.values()))} biases are over 25% off in silence.")
    print(
        f"CPU time a card, without ngspice's: median {statistics.median(seconds):.1f} s, longest {max(seconds):.1f} s."
    )
    return bool(silent)


if __name__ == "__main__":
    sys.exit(main())
