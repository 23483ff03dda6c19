"""Running a finished card in every test: in ngspice where possible, and otherwise by tcad's own equations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tcad.cards.card import Card
from tcad.cards.misfits import POOR, CardComparison, Miss, misses_of
from tcad.cards.models import CompactModel, GummelPoon, Vbic
from tcad.cards.models.circuit import PortResponse
from tcad.cards.models.transient import PortWaves, SwitchedCircuit
from tcad.cards.ngspice import FIRST_SOUND_VBIC, GMIN, Ngspice, NgspiceError
from tcad.cards.targets.lacks import WITHOUT_VALUE, is_leakage, lack_of
from tcad.cards.targets.quantities import input_current, largest_voltage
from tcad.cards.targets.target import Answer, CardBench, CardTarget, PortTrace, split_response
from tcad.specs.text import rounded

Answers = dict[Any, Answer]  # by trace or switched circuit

_USUAL_GMIN = 1e-12  # S, across each junction: ngspice's default
_GMIN_SHARE = 0.01  # the largest share that gmin may add to a current that is compared


def judge(card: Card, model: type[CompactModel], targets: Sequence[CardTarget]) -> None:
    """Fills in the card's comparisons, misfits and warnings."""
    nominal, heats = card.results.device.temperature, "RTH" in card.parameters
    targets = [
        replace(each, lack=lack_of(model, card.parameters, each), heated=each.heated and heats)
        for each in targets
        if each.stated
    ]
    answers, unchecked = _answers(card, model, [each for each in targets if each.lack not in WITHOUT_VALUE]), {}
    for target in targets:
        if target.trace in answers or target.lack in WITHOUT_VALUE:
            found = target.wanted * np.nan if target.lack in WITHOUT_VALUE else target.read(answers[target.trace])
            group = card.lines if target.line else card.checks if target.analysis else card.comparisons
            group.append(CardComparison(target, found))
        else:
            needs = f"self-heating needs ngspice {FIRST_SOUND_VBIC}" if target.heated else "its circuit needs ngspice"
            unchecked[target.analysis] = f"'{target.analysis}' is not checked: {needs}"

    of_curves = [*misses_of(card.comparisons, nominal), *misses_of(card.checks, nominal)]
    card.misfits = [miss.words for miss in of_curves]
    worst: dict[tuple[str, str | None], Miss] = {}
    for miss in sorted([*misses_of(card.lines, nominal), *of_curves], key=lambda each: -abs(each.worst)):
        if abs(miss.worst) > POOR:
            worst.setdefault((miss.name, miss.analysis), miss)
    card.misses = list(worst.values())
    card.warnings = [*(miss.warning for miss in card.misses), *unchecked.values(), *card.warnings]
    if model is GummelPoon and worst.keys() & {("the output curves", None), ("V_CE(sat)", None)}:
        card.warnings.append("Gummel-Poon has no quasi-saturation; `tcad card --model vbic` may do better")
    _advise_on_gmin(card, targets)


def _answers(card: Card, model: type[CompactModel], targets: Sequence[CardTarget]) -> Answers:
    """The card's answer in each target's circuit. If ngspice fails, tcad's own equations give them all."""
    nominal = card.results.device.temperature
    ours = [
        each for each in targets if not each.heated and (isinstance(each.trace, PortTrace) or each.trace.is_resistive)
    ]
    own = CardBench(model, nominal, ours).answers(card.parameters)
    answers = dict(zip((each.trace for each in ours), own, strict=True))
    try:
        if (version := Ngspice("", card.kind).version()) is None:
            card.judge += ", since ngspice is not installed"
        else:
            resolved = [each for each in targets if not is_leakage(each) or each.heated]  # round-off hides leakage
            sound = resolved
            if model is Vbic and version < FIRST_SOUND_VBIC:
                sound = [each for each in resolved if each.temperature == nominal and not each.heated]
            held, heated = ([each.trace for each in sound if each.heated == wanted] for wanted in (False, True))
            answers |= _in_ngspice(card, held, answers, heated=False) | _in_ngspice(card, heated, answers, heated=True)
            elsewhere = any(each.temperature != nominal for each in resolved) and sound is not resolved
            card.judge = f"ngspice {version}" + " at TNOM, and in tcad's own equations elsewhere" * elsewhere
    except NgspiceError as error:
        card.judge += ", since ngspice failed"
        card.warnings.append(f"ngspice failed ({error}), so the misfits are by tcad's own equations")
    details = f", with gmin={GMIN:g}. tcad's own equations give leakage, noise, and any point that ngspice cannot solve"
    card.notes.append(
        f"The misfits are those of this card in {card.judge}{details * card.judge.startswith('ngspice')}."
    )
    return answers


def _in_ngspice(card: Card, circuits: Sequence[Any], ours: Answers, heated: bool) -> Answers:
    ngspice, circuits = Ngspice(card.model_statement("dut"), card.kind, heated), list(dict.fromkeys(circuits))
    answers: Answers = {c: ngspice.follow(_shortened(c, ours)) for c in circuits if isinstance(c, SwitchedCircuit)}
    if traces := [each for each in circuits if isinstance(each, PortTrace)]:
        starts = (
            np.where(np.isfinite(v := ours.get(each, each.bias).voltages), v, each.bias.voltages) for each in traces
        )
        response = ngspice.respond([each.bias._replace(voltages=v) for each, v in zip(traces, starts, strict=True)])
        if np.isnan(response.voltages).all() and not heated:
            raise NgspiceError("it gives no result at any point")
        for trace, theirs in split_response(traces, response).items():
            own, solved = ours.get(trace, theirs), np.isfinite(theirs.voltages[0])
            merged = (np.where(solved, *pair) if pair[0].size else pair[1] for pair in zip(theirs, own, strict=True))
            answers[trace] = PortResponse(*merged)
    return answers


def _shortened(circuit: SwitchedCircuit, ours: Answers) -> SwitchedCircuit:
    """The pulse test, cut to twice the time that tcad's equations took. ngspice cannot tell when it is over."""
    waves = ours.get(circuit)
    if isinstance(waves, PortWaves) and len(waves.time) > 1 and circuit.has_switched(waves.currents[-1]):
        return replace(circuit, stop=min(circuit.stop, 2 * waves.time[-1]))
    return circuit


def _advise_on_gmin(card: Card, targets: Sequence[CardTarget]) -> None:
    """Advise a lower gmin if the default is not small beside every current that is compared."""
    least, highest = _USUAL_GMIN, 0.0
    for target in targets:
        if isinstance(target.trace, PortTrace) and target.unit in ("A", ""):
            across = largest_voltage(target.trace.device)
            carried = np.abs(target.wanted if target.unit == "A" else input_current(target.trace.device))
            if (small := (carried * _GMIN_SHARE < _USUAL_GMIN * across) & (carried > 0)).any():
                least = min(least, float((_GMIN_SHARE * carried / across)[small].min()))
                highest = max(highest, float(carried[small].max()))
    if highest:
        gmin = max(10 ** np.floor(np.log10(least)), GMIN)
        card.advise(
            f"Currents up to {rounded(highest, 'A')} need `.options gmin={gmin:g}`: the default adds 1 pA per volt."
        )
