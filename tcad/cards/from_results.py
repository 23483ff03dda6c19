"""From the results at each temperature to a card."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import yaml

from tcad.cards.card import Card
from tcad.cards.diode import diode_targets, fit_diode
from tcad.cards.fitting import Fitter
from tcad.cards.misfits import judge
from tcad.cards.models import TRANSISTOR_MODELS, Diode, Model, Vbic
from tcad.cards.models.junctions import ZERO_CELSIUS
from tcad.cards.ngspice import FIRST_SOUND_VBIC
from tcad.cards.storage import Switching, switching_of
from tcad.cards.targets import Target
from tcad.cards.transistor.admittances import small_signal_targets
from tcad.cards.transistor.currents import steady_targets
from tcad.cards.transistor.guesses import Layout
from tcad.cards.transistor.gummel_poon import LARGEST_LEAKAGE
from tcad.cards.transistor.stages import fit_transistor
from tcad.errors import suggest
from tcad.figures import analysis_figures
from tcad.figures.curve import Curve, curves_of
from tcad.figures.interpolation import spread
from tcad.results import Results, ResultsError
from tcad.results.model import DeviceSummary

_SMALLEST_CURRENT = 1e-28  # A; ngspice raises a smaller saturation current to this
_MINOR_WEIGHT = 0.3
_MOST_CURVES = 12  # of one family


def model_for(device: DeviceSummary, name: str | None) -> type[Model]:
    if name is not None and name not in TRANSISTOR_MODELS:
        raise ResultsError(f"There is no model {name!r}. {suggest(name, TRANSISTOR_MODELS)}")
    if device.is_transistor:
        return TRANSISTOR_MODELS[name or "gummel-poon"]
    if not device.diode_terminals:
        raise ResultsError(
            "A SPICE card needs a transistor (contacts named emitter, base and collector) or a diode with two contacts."
        )
    if name == "vbic":
        raise ResultsError("VBIC is a model of transistors, and this device is a diode.")
    return Diode


def fit_card(
    results: Results, model: str | None = None, others: Sequence[Results] = (), minor: Collection[str] = ()
) -> Card:
    """Gummel-Poon or, if `model` says so, VBIC for a transistor; D for a diode.

    `others` are results of the same device at other temperatures. Analyses named in `minor` count for less.
    """
    device, runs = results.device, (results, *others)
    chosen = model_for(device, model)
    with np.errstate(all="ignore"):  # the search passes through absurd models on its way
        found = [_weighed(each, name in minor) for run in runs for name, each in observations(run, chosen)]
        switchings = [each for each in found if isinstance(each, Switching)]
        fitter = Fitter(chosen, device.temperature, _best([each for each in found if isinstance(each, Target)]))
        if chosen is Diode:
            missing = fit_diode(fitter, switchings)
        else:
            missing = fit_transistor(fitter, switchings, Layout.of(_deck_of(results)))
        if not fitter.parameters:
            raise ResultsError("The results support no parameter of a diode's card. Add a dc sweep in forward bias.")
        parameters = {name: float(f"{value:.6g}") for name, value in fitter.parameters.items()}
        kind = "D" if chosen is Diode else "NPN" if device.transistor_sign > 0 else "PNP"
        card = Card(kind, results, ({"LEVEL": 4} if chosen is Vbic else {}) | parameters, missing=missing)
        card.notes += _notes(fitter, device)
        judge(card, fitter, switchings if chosen.storage_parameter in parameters else ())
    return card


@np.errstate(all="ignore")
def observations(results: Results, model: type[Model]) -> list[tuple[str, Target | Switching]]:
    """What the results ask of a card, each with its analysis's name. Those in light ask nothing."""
    device, deck = results.device, _deck_of(results)
    found: list[tuple[str, Target | Switching]] = []
    for name, analysis in results.items():
        written = deck.get("analyses", {}).get(name, {})
        curves = [curve for curve in curves_of(analysis, device) if len(curve) and "light" not in analysis.options]
        figures = analysis_figures(analysis, device) if curves and analysis.type in ("dc", "breakdown") else {}
        for index in spread(len(curves), _MOST_CURVES):
            curve = curves[index]
            own = {key: figures.get(key) for key in ("mechanism", "early_window")}
            own = {key: value[curve.row] if analysis.family and value else value for key, value in own.items()}
            found += [(name, each) for each in _observe(curve, model, own, written, Layout.of(deck))]
    return found


def _observe(
    curve: Curve, model: type[Model], figures: dict[str, Any], written: dict[str, Any], layout: Layout
) -> Iterator[Target | Switching]:
    kind, device = curve.analysis.type, curve.device
    if kind == "transient":
        *ports, common = device.diode_terminals or ("base", "collector", "emitter")
        sign = 1 if model is Diode else device.transistor_sign
        yield from filter(None, [switching_of(curve, ports, common, sign, written.get("bias", {}))])
    elif model is Diode:
        yield from diode_targets(curve, figures["mechanism"])
    elif kind != "breakdown":
        yield from steady_targets(curve, figures["early_window"], avalanche=model is Vbic)
        if kind == "ac":
            yield from small_signal_targets(curve, layout.resistive)


def _deck_of(results: Results) -> dict[str, Any]:
    """As plain data, with every number as text."""
    return yaml.load(results.deck, getattr(yaml, "CBaseLoader", yaml.BaseLoader)) or {}


def _weighed(found: Target | Switching, minor: bool) -> Target | Switching:
    return replace(found, weights=_MINOR_WEIGHT * found.weights) if minor and isinstance(found, Target) else found


def _best(targets: list[Target]) -> list[Target]:
    """An ac sweep's steady currents serve only where no dc sweep has them."""
    kinds = {target.kind for target in targets}
    return [
        replace(target, kind=target.kind.removeprefix("ac "))
        for target in targets
        if not (target.kind.startswith("ac ") and target.kind.removeprefix("ac ") in kinds)
    ]


def _notes(fitter: Fitter, device: DeviceSummary) -> Iterator[str]:
    celsius, parameters = device.temperature - ZERO_CELSIUS, fitter.parameters
    coldest, *_, hottest = sorted([celsius, celsius, *(each.temperature - ZERO_CELSIUS for each in fitter.targets)])
    if coldest == hottest:
        yield f"It holds at {celsius:.2f} degC ({device.temperature:g} K) only: no temperature coefficient is fitted."
    else:
        yield f"TNOM is {celsius:.2f} degC. The temperature laws are fitted from {coldest:.4g} to {hottest:.4g} degC."
        if fitter.model is Vbic:
            yield f"Away from TNOM it needs ngspice {FIRST_SOUND_VBIC} or later: earlier ones give wrong VBIC currents."
        else:
            yield "Beside EG and XTI it needs the coefficients whose names start with T, as ngspice has them."
    if fitter.model is Diode:
        yield "The reverse current below breakdown is not fitted."
    elif len(device.contacts) > 3:
        yield "It has three terminals: the current and the capacitance of any other contact are left out."
    for name in ("ISE", "ISC"):
        if parameters.get(name, 0) > 0.95 * LARGEST_LEAKAGE:
            yield f"{name} is at the most that ngspice takes. Fit a smaller area, and scale that up in the netlist."
    if parameters.get("IS", 1) < _SMALLEST_CURRENT:
        yield "IS is below ngspice's floor: set `.options epsmin=1e-300`."
