"""How far a finished card lies from the device: in ngspice where that can be, and otherwise by our own equations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tcad.cards.card import Card, Comparison
from tcad.cards.fitting import Fitter
from tcad.cards.models import GummelPoon, Vbic
from tcad.cards.models.junctions import ZERO_CELSIUS
from tcad.cards.ngspice import FIRST_SOUND_VBIC, Ngspice
from tcad.cards.storage import Switching, card_storage_time
from tcad.cards.targets import Bench, Target
from tcad.figures.formatting import format_quantity
from tcad.results.model import Array

POOR = 0.25  # a worst error beyond this is a warning


class _Misfit(NamedTuple):
    name: str
    temperature: float
    worst: float
    words: str


def judge(card: Card, fitter: Fitter, switchings: Sequence[Switching]) -> None:
    """Fills in the card's comparisons, misfits and warnings."""
    nominal, targets = fitter.nominal, [target for target in fitter.targets if target.stated]
    ngspice = Ngspice(card.model_statement("dut"), card.kind)

    def in_ngspice(temperature: float) -> bool:
        if ngspice.version is None:
            return False
        return temperature == nominal or fitter.model is not Vbic or ngspice.version >= FIRST_SOUND_VBIC

    traces = dict.fromkeys(target.trace for target in targets if in_ngspice(target.temperature))
    theirs = {trace: ngspice.respond(trace.bias) for trace in traces}
    for target, ours in zip(targets, Bench(fitter.model, nominal, targets).responses(card.parameters), strict=True):
        card.comparisons.append(Comparison(target, target.read(theirs.get(target.trace, ours))))
    misfits = list(_curve_misfits(card.comparisons))
    for case in switchings:
        found = ngspice.storage_time(case) if in_ngspice(case.temperature) else card_storage_time(fitter, case)
        misfits.append(_storage_misfit(case, found))

    for name, temperature, worst, words in sorted(misfits, key=lambda m: (m.temperature != nominal, m.temperature)):
        when = "" if temperature == nominal else f" at {temperature - ZERO_CELSIUS:.4g} degC"
        card.misfits.append(f"{name}{when}: {words}")
        if not worst <= POOR:
            card.warnings.append(f"the card is a poor fit to {card.misfits[-1]}")
    if fitter.model is GummelPoon and any(m.name == "the output curves" and m.worst > POOR for m in misfits):
        card.warnings.append("Gummel-Poon has no quasi-saturation; `tcad card --model vbic` may do better")
    if ngspice.version is None:
        card.notes.append("The misfits are by tcad's own equations for the model, since ngspice is not installed.")
    elif all(in_ngspice(target.temperature) for target in targets):
        card.notes.append(f"The misfits are those of running this card in ngspice {ngspice.version}.")
    else:
        card.notes.append(f"The misfits at TNOM are from ngspice {ngspice.version}, the rest by tcad's own equations.")


def _curve_misfits(comparisons: Sequence[Comparison]) -> Iterator[_Misfit]:
    groups = defaultdict(list)
    for each in comparisons:
        groups[each.target.name, each.target.temperature].append(each)
    for (name, temperature), group in groups.items():
        errors = np.concatenate([each.errors for each in group])
        solved = errors[np.isfinite(errors)]
        size = f"{np.sqrt(np.mean(solved**2)):.1%} rms, {solved.max():.1%} at worst" if len(solved) else "unknown"
        words = f"{size}, {_range([each.target for each in group])}"
        if len(solved) < len(errors):
            words += f", with no solution at {len(errors) - len(solved)} of {len(errors)} points"
        yield _Misfit(name, temperature, float(errors.max()), words)


def _range(targets: Sequence[Target]) -> str:
    first, values = targets[0], np.concatenate([target.axis.values for target in targets])
    words = f"for {first.axis.name} {_span(values.round(6) if first.axis.unit == 'V' else values, first.axis.unit)}"
    if first.top:
        return f"of each curve's top ({_span(np.array([target.top for target in targets]), 'A')}), {words}"
    if first.unit == "A":
        return f"{words} and currents {_span(np.concatenate([target.wanted for target in targets]), 'A')}"
    return words


def _span(values: Array, unit: str) -> str:
    low, high = _rounded(values.min(), unit), _rounded(values.max(), unit)
    return f"at {low}" if low == high else f"from {low} to {high}"


def _rounded(value: float, unit: str) -> str:
    return format_quantity(float(f"{value:.3g}") + 0.0, unit)


def _storage_misfit(case: Switching, found: float) -> _Misfit:
    error, currents = found / case.storage_time - 1, case.currents[:, case.last_on]
    drive = " and ".join(_rounded(current, "A") for current in currents)
    where = f"of {_rounded(case.storage_time, 's')}, after {'I_B and I_C of ' if len(currents) == 2 else ''}{drive}"
    size = f"{abs(error):.1%} {'over' if error > 0 else 'under'}" if np.isfinite(error) else "none, against"
    return _Misfit("the storage time", case.temperature, abs(error), f"{size} the device's {where.removeprefix('of ')}")
