"""The known limitations of each model. A warning names the limitation that explains its miss."""

from __future__ import annotations

from tcad.cards.models import CompactModel, Diode
from tcad.cards.models.circuit import Parameters
from tcad.cards.targets.target import CardTarget

NO_BREAKDOWN, WEAK_AVALANCHE = "has no breakdown", "breaks down only with its base open"
FLAT_LEAKAGE = "has a leakage that does not grow with the depletion layer"
NO_LIGHT = "has no photocurrent"
WITHOUT_VALUE = (NO_BREAKDOWN, WEAK_AVALANCHE)  # there is no solution to look for

_LEAKAGES = dict.fromkeys(("I_CBO", "I_CEO", "I_CES", "I_EBO", "I_R", "the reverse current"), FLAT_LEAKAGE)
_BREAKDOWNS = ("BV_CES", "BV_CBO", "BV_EBO", "the breakdown voltage")
_WITHOUT_AVALANCHE = dict.fromkeys((*_BREAKDOWNS, "BV_CEO"), NO_BREAKDOWN)
_WITH_AVALANCHE = dict.fromkeys(_BREAKDOWNS, WEAK_AVALANCHE)
_DIODE = {
    **dict.fromkeys(("r_d", "the resistance"), "has a series resistance that stored charge does not lower"),
    **dict.fromkeys(("the fall time", "the recovery time", "the recovered charge"), "recovers without a tail"),
}


def is_breakdown(target: CardTarget) -> bool:
    """Whether the target is one of a transistor's breakdown voltages."""
    return target.name in _WITHOUT_AVALANCHE


def is_leakage(target: CardTarget) -> bool:
    return target.name in _LEAKAGES


def lack_of(model: type[CompactModel], parameters: Parameters, target: CardTarget) -> str | None:
    own = _DIODE if model is Diode else _WITH_AVALANCHE if "AVC1" in parameters else _WITHOUT_AVALANCHE
    unheated = "has no self-heating" if target.heated and "RTH" not in parameters else None
    return target.lack or own.get(target.name) or _LEAKAGES.get(target.name) or unheated
