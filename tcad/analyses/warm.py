"""Compiling ahead of time, so that many workers do not each do it. `python -m tcad.analyses.warm` compiles all."""

from collections.abc import Iterable

from tcad.deck import Deck
from tcad.kernels.entries import load
from tcad.solver.paths import small_signal, steady, transient

EXTRA_KERNELS = {"ac": small_signal, "transient": transient}


def analysis_types(deck: Deck) -> set[str]:
    """Those whose kernels a run of the deck may need."""
    return {analysis.type for analysis in deck.analyses.values()} | {*(EXTRA_KERNELS if deck.specs else ())}


def warm_kernels(analysis_types: Iterable[str] = tuple(EXTRA_KERNELS)) -> None:
    """Loads the kernels that these types of analysis need, and compiles those that the cache lacks."""
    for module in (steady, *(EXTRA_KERNELS[kind] for kind in analysis_types if kind in EXTRA_KERNELS)):
        load(module.__name__)


if __name__ == "__main__":
    warm_kernels()
