"""The fit, in stages: the capacitances, the currents, the speed, all of them together, and the temperature laws."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from operator import itemgetter

from tcad.cards.fitting import (
    CardFitter,
    Unknown,
    near,
    typical,
)
from tcad.cards.models import GummelPoon
from tcad.cards.models.junctions import least_potential
from tcad.cards.storage import fit_storage, free_storage
from tcad.cards.transistor import gummel_poon, vbic
from tcad.cards.transistor.guesses import BaseLayout, Evidence

_STEADY = ("gummel", "output", "early", "inverse gummel", "inverse output", "inverse early", "avalanche")
_JUNCTIONS = ("C_JE", "C_JC")
_SPEED = ("f_t", "r_b", "f_max")
_LOOSE = 0.12  # a larger weighted error in the deck's own lines, or in VBIC's output curves, refits TNOM too
_LINES, _PULSES = ("line", "saturation"), ("pulse", "storage")


def fit_transistor(fitter: CardFitter, layout: BaseLayout) -> list[str]:
    """Fit the card. Returns the parameters that are missing from it, each with the analysis that would give it."""
    seen = Evidence(fitter, layout)
    rules = gummel_poon if fitter.model is GummelPoon else vbic
    currents = rules.add_currents(fitter, seen)
    if "NF" in currents:
        fitter.derived["NR"] = itemgetter("NF")  # or the card would give a current with no voltage across it
    capacitances = fitter.add(_capacitances(fitter, seen, *rules.JUNCTION_NAMES))
    fitter.fit(capacitances, fitter.of_kind(*_JUNCTIONS))
    fitter.fit(currents, fitter.of_kind(*_STEADY, "r_b", "saturation"))
    if seen.saturates or seen.inverse.known:  # TR means nothing without BR
        fit_storage(fitter, seen.inverse.gain if seen.inverse.known else 1.0)
    speed = [*fitter.add(_transit_times(seen)), *rules.add_outer_capacitance(fitter, seen)]
    fitter.fit([*speed, *capacitances], fitter.of_kind(*_JUNCTIONS, *_SPEED))
    steady = (*_STEADY, *_JUNCTIONS, *_SPEED, *_LINES)
    rules.finish(fitter, fitter.of_kind(*steady))
    if "TR" in fitter.fixed:
        fit_storage(fitter)
        free_storage(fitter)
    fitter.insist(nominal=True)
    if fitter.of_kind("line", *_PULSES):
        fitter.fit(fitter.unknowns, fitter.of_kind(*steady, *_PULSES), strict=True)
    if elsewhere := fitter.of_kind(*steady, nominal=False):
        laws = rules.add_temperature_laws(fitter, elsewhere)
        fitter.fit(laws, elsewhere)
        fitter.fit(laws, elsewhere + fitter.of_kind(*_PULSES, nominal=False))
        fitter.insist(nominal=False)
        fitter.fit(laws, fitter.of_kind(*steady, *_PULSES, nominal=False), strict=True)
        own = [each for each in fitter.of_kind("line", nominal=False) if not each.soft]
        own += fitter.of_kind("output", nominal=False) if rules is vbic else []
        if fitter.worst(own) > _LOOSE:  # some parameters that TNOM hardly fixes show only when hot or cold
            everything = fitter.of_kind(*steady, *_PULSES) + fitter.of_kind(*steady, *_PULSES, nominal=False)
            fitter.fit((name for name in fitter.unknowns if name != "XTB"), everything, strict=True)
    return list(_missing(fitter, seen))


def _capacitances(fitter: CardFitter, seen: Evidence, potential: str, grading: str) -> dict[str, Unknown]:
    unknowns, least = {}, least_potential(fitter.nominal, fitter.temperature_range[1])
    for side, unswept_pull in (("E", 0.3), ("C", 3)):  # without a sweep, the shape is held near a typical one
        capacitance = seen.capacitances[side]
        if capacitance.zero_bias:
            shape = typical if capacitance.swept else partial(Unknown, pull=unswept_pull)
            unknowns[f"CJ{side}"] = near(capacitance.zero_bias)
            unknowns[potential + side] = shape(max(seen.forward.v.max(), 0.7, least), least, 4)
            unknowns[grading + side] = shape(0.4, 0.01, 0.9)
    return unknowns


def _transit_times(seen: Evidence) -> dict[str, Unknown]:
    if not seen.delay:
        return {}
    unknowns = {"TF": near(seen.delay / 2), "FC": typical(0.6, 0.1, 0.95)}
    if seen.past_peak:
        unknowns |= {"XTF": near(3.0), "ITF": near(3 * seen.top_current)}
    return unknowns


def _missing(fitter: CardFitter, seen: Evidence) -> Iterator[str]:
    forward, inverse, layout = seen.forward, seen.inverse, seen.layout
    swept = all(capacitance.swept for capacitance in seen.capacitances.values())
    charged = any(capacitance.zero_bias for capacitance in seen.capacitances.values())
    # Each row: whether the data show an effect, its parameters in Gummel-Poon and in VBIC, and the analysis for it.
    for known, plain_names, vbic_names, remedy in (
        (forward.spans_decades, "NF, ISE and NE", "NF, IBEN and NEN", "a Gummel plot from low bias"),
        (forward.bends, "IKF and RE", "IKF and RE", "a dc sweep of the base into high injection"),
        (seen.early, "VAF", "VEF", "a dc sweep of the collector through the forward-active region"),
        (seen.saturates, "RC" if inverse.known else "BR and RC", "RCX", "a dc sweep of the collector from 0 V"),
        (inverse.known and inverse.spans_decades, "ISC and NC", "IBCN and NCN", "an inverse Gummel plot"),
        (seen.reverse_early, "VAR", "VER", "a dc sweep of the emitter in inverse operation"),
        (seen.delay, "TF" if charged else "CJE, CJC and TF", "TF", "an ac sweep of the base through the peak of f_T"),
        (swept, "firm values of VJE, MJE, VJC and MJC", "PE, ME, PC and MC", "an ac sweep of each junction in reverse"),
        (seen.base_resistance or not layout.lateral, "a firm RB", "RBI", "an ac sweep of the base up to f_T"),
        ("TR" in fitter.parameters, "TR", "TR", "a transient that turns a saturated inverter off through a resistor"),
    ):
        if not known:
            names = plain_names if fitter.model is GummelPoon else f"a fitted {vbic_names}"
            yield f"{names}; {remedy} gives {'them' if ' and ' in names else 'it'}"
