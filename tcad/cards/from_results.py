"""Fitting a card to the results at each temperature."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from tcad.cards.card import Card
from tcad.cards.diode import fit_diode
from tcad.cards.fitting import CardFitter
from tcad.cards.judging import judge
from tcad.cards.models import TRANSISTOR_MODELS, CompactModel, Diode, GummelPoon, Vbic
from tcad.cards.models.circuit import Parameters
from tcad.cards.ngspice import FIRST_SOUND_VBIC
from tcad.cards.observations import checks_of, curve_targets, deck_of, observations, passed_over
from tcad.cards.targets.target import CHECKED, CardTarget
from tcad.cards.transistor.guesses import BaseLayout
from tcad.cards.transistor.gummel_poon import LARGEST_LEAKAGE, portable_gain_error
from tcad.cards.transistor.stages import fit_transistor
from tcad.constants import ZERO_CELSIUS
from tcad.errors import suggest
from tcad.results import Results, ResultsError
from tcad.results.model import DeviceSummary

_SMALLEST_CURRENT = 1e-28  # A; ngspice raises a smaller saturation current to this


def model_for(device: DeviceSummary, name: str | None) -> type[CompactModel]:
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
    """Fit a card to stored results: Gummel-Poon or, if `model` says so, VBIC for a transistor, and D for a diode.

    `others` are results of the same device at other temperatures. Analyses named in `minor` get a lower weight.
    """
    chosen = model_for(results.device, model)
    found = observations(results, chosen)
    reach = max((each.wanted.max() for _, each in found if (each.kind, each.name) == ("gummel", "I_C")), default=0)
    found += [each for run in others for each in observations(run, chosen, reach)]
    checks = checks_of(results)
    card = build_card(results, chosen, [*curve_targets(found, minor), *checks], {})
    card.warnings += passed_over(results, checks)
    if "thermal" in deck_of(results):
        card.warnings.append("these results have self-heating, which the fit ignores; `tcad card` keeps the two apart")
    if results.specs:
        card.missing.append("a check on the specs; `tcad card` gives it")
    return card


def build_card(
    results: Results, chosen: type[CompactModel], targets: Sequence[CardTarget], heating: Parameters
) -> Card:
    """Fits and judges a card. `results` are those at the nominal temperature, and `heating` is RTH and CTH."""
    device = results.device
    with np.errstate(all="ignore"):  # the search passes through absurd models on its way
        fitter = CardFitter(chosen, device.temperature, [each for each in targets if each.kind != CHECKED])
        missing = fit_diode(fitter) if chosen is Diode else fit_transistor(fitter, BaseLayout.of(deck_of(results)))
        if not fitter.parameters:
            raise ResultsError("The results support no parameter of a diode's card. Add a dc sweep in forward bias.")
        parameters = {name: float(f"{value:.6g}") for name, value in (fitter.parameters | heating).items()}
        kind = "D" if chosen is Diode else "NPN" if device.transistor_sign > 0 else "PNP"
        card = Card(kind, results, ({"LEVEL": 4} if chosen is Vbic else {}) | parameters, missing=missing)
        card.model_title = chosen.title
        card.notes += _notes(fitter, device)
        judge(card, chosen, targets)
    return card


def _notes(fitter: CardFitter, device: DeviceSummary) -> Iterator[str]:
    celsius, parameters = device.temperature - ZERO_CELSIUS, fitter.parameters
    coldest, *_, hottest = sorted([celsius, celsius, *(each.temperature - ZERO_CELSIUS for each in fitter.targets)])
    if coldest == hottest:
        yield f"It holds at {celsius:.2f} degC ({device.temperature:g} K) only: no temperature coefficient is fitted."
    else:
        yield f"TNOM is {celsius:.2f} degC. The temperature laws are fitted from {coldest:.4g} to {hottest:.4g} degC."
        if fitter.model is Vbic:
            yield f"Away from TNOM it needs ngspice {FIRST_SOUND_VBIC} or later: earlier ones give wrong VBIC currents."
        elif fitter.model is GummelPoon:
            yield (
                "EG, XTI and XTB carry the laws, and ngspice's T coefficients refine them. In a simulator that ignores "
                f"those, h_FE is up to {portable_gain_error(fitter):.0%} off over its top three decades."
            )
    if fitter.model is Vbic:
        yield "LEVEL=4 is ngspice's number for VBIC. Xyce has no such level: there, use a Gummel-Poon card."
    if fitter.model is Diode:
        yield "Below breakdown, the reverse current is no more than IS."
    elif len(device.contacts) > 3:
        yield "It has three terminals: the current and the capacitance of any other contact are left out."
    for name in ("ISE", "ISC"):
        if parameters.get(name, 0) > 0.95 * LARGEST_LEAKAGE:
            yield f"{name} is at the most that ngspice takes. Fit a smaller area, and scale that up in the netlist."
    if parameters.get("IS", 1) < _SMALLEST_CURRENT:
        yield "IS is below ngspice's floor: set `.options epsmin=1e-300`."
