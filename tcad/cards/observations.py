"""The targets and checks of a card, from a device's results."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import yaml

from tcad.cards.deck_curves import deck_checks, transient_targets
from tcad.cards.diode import diode_targets
from tcad.cards.models import CompactModel, Diode, Vbic
from tcad.cards.targets.target import CardTarget
from tcad.cards.transistor.admittances import small_signal_targets
from tcad.cards.transistor.currents import steady_targets
from tcad.cards.transistor.guesses import BaseLayout
from tcad.deck import Drive
from tcad.deck.readers.drives import read_axis, read_drive
from tcad.figures import analysis_figures
from tcad.figures.curve import Curve, curves_of
from tcad.figures.interpolation import spread
from tcad.figures.kinds import kind_of
from tcad.results import Results

_MINOR_WEIGHT = 0.3
_MOST_CURVES = 12  # of one family


def deck_of(results: Results) -> dict[str, Any]:
    """The deck that is stored in the results, as plain data with every number as text."""
    return yaml.load(results.deck, getattr(yaml, "CBaseLoader", yaml.BaseLoader)) or {}


@np.errstate(all="ignore")
def observations(results: Results, model: type[CompactModel], reach: float = 0.0) -> list[tuple[str, CardTarget]]:
    """The targets of the fit, each with its analysis's name. Analyses in light give none.

    A Gummel plot is followed up to the collector current `reach`, even if its gain has rolled off by then.
    """
    deck, found = deck_of(results), []
    resistive = BaseLayout.of(deck).resistive
    for name, curve, drives in _curves(results, deck):
        kind, targets = curve.analysis.type, []
        if "light" in curve.analysis.options:
            continue
        if kind == "transient":
            targets = [each for each in transient_targets(curve, drives) if each.kind == "storage"]
        elif model is Diode:
            targets = [*diode_targets(curve, _figures(curve))]
        elif kind != "breakdown":
            targets = [*steady_targets(curve, _figures(curve), model is Vbic, reach)]
            targets += small_signal_targets(curve, resistive) if kind == "ac" else []
        found += [(name, each) for each in targets]
    return found


@np.errstate(all="ignore")
def checks_of(results: Results) -> list[CardTarget]:
    """A check of every analysis as the deck wrote it, whether the fit has used it or not."""
    return [each for found in _curves(results, deck_of(results)) for each in deck_checks(*found)]


def passed_over(results: Results, checks: Sequence[CardTarget]) -> list[str]:
    """A warning for each analysis that has given no check."""
    checked = {each.analysis for each in checks}
    reason = "it has no point with a bias across the model's terminals"
    return [f"'{name}' is not checked: {reason}" for name in results if not checked & {name, f"{name}, heated"}]


def _curves(results: Results, deck: Mapping[str, Any]) -> Iterator[tuple[str, Curve, dict[str, Drive]]]:
    for name, analysis in results.items():
        written = deck.get("analyses", {}).get(name, {})
        drives = {contact: read_drive(each) for contact, each in written.get("bias", {}).items()}
        for contact, values in (written.get("sweep", {}) | written.get("family", {})).items():
            drives[contact] = read_axis(contact, values).drive(0.0)
        curves = [curve for curve in curves_of(analysis, results.device) if len(curve)]
        yield from ((name, curves[index], drives) for index in spread(len(curves), _MOST_CURVES))


def _figures(curve: Curve) -> dict[str, Any]:
    """A curve's figures. An ac analysis is read as a dc one, and an inverse Gummel plot as a forward one."""
    analysis = replace(curve.analysis, type="dc") if curve.analysis.type == "ac" else curve.analysis
    if kind_of(analysis, curve.device) == "inverse_gummel":
        curve = curve.inverted()
        analysis = replace(curve.analysis, type="dc", data=curve.data, coarse=None, refined=None, refined_coarse=None)
    figures = analysis_figures(analysis, curve.device).items()
    return {key: each[curve.row] if analysis.family else each for key, each in figures if not isinstance(each, dict)}


def curve_targets(
    found: Sequence[tuple[str, CardTarget]], minor: Collection[str], checked: Collection[str] = ()
) -> list[CardTarget]:
    """The targets with their weights, which are lower for the analyses named in `minor`.

    The analyses in `checked` state no misfits here, because the deck's checks give them.
    """
    weighed = (
        replace(
            each,
            weights=each.weights * (_MINOR_WEIGHT if name in minor else 1),
            stated=each.stated and name not in checked,
        )
        for name, each in found
    )
    return _without_duplicates(list(weighed))


def _without_duplicates(targets: list[CardTarget]) -> list[CardTarget]:
    """Drop the steady currents of an ac sweep if a dc sweep has them too.

    A capacitance from another kind of sweep is still fitted, but states no misfit if there is a C-V curve.
    """
    kinds, kept = {target.kind for target in targets}, []
    swept = {each.kind for each in targets if each.kind in ("C_JE", "C_JC") and _is_c_v_curve(each)}
    for target in targets:
        if target.kind in swept:
            kept.append(replace(target, stated=_is_c_v_curve(target)))
        elif not (target.kind.startswith("ac ") and target.kind.removeprefix("ac ") in kinds):
            kept.append(replace(target, kind=target.kind.removeprefix("ac ")))
    return kept


def _is_c_v_curve(target: CardTarget) -> bool:
    return len(target.trace) > 2 and target.trace.bias.voltages[0].max() <= 0
