"""The compiled modules that each type of analysis needs."""

from collections.abc import Iterable
from importlib import import_module

from tcad.deck import Deck
from tcad.kernels.entries import load_together

STEADY_KERNELS = "tcad.solver.paths.steady"
EXTRA_KERNELS = {
    "ac": "tcad.solver.paths.small_signal",
    "transient": "tcad.solver.paths.transient",
    "noise": "tcad.solver.paths.noise",
}


def analysis_types(deck: Deck, names: Iterable[str] | None = None) -> set[str]:
    """Those whose kernels a run of the deck may need, or a run of only the groups in `names`."""
    types: set[str] = set()
    for name in deck.groups if names is None else names:
        if name in deck.analyses:
            analysis = deck.analyses[name]
            types |= {analysis.type, "noise"} if analysis.type == "ac" and analysis.noise else {analysis.type}
        else:
            types |= {"ac", "transient", *("noise" for spec in deck.specs.values() if spec.measure == "noise_figure")}
    return types


def warm_kernels(analysis_types: Iterable[str] = tuple(EXTRA_KERNELS)) -> None:
    """Loads the kernels that these types of analysis need, and compiles side by side those that the cache lacks."""
    wanted = set(analysis_types)
    modules = [STEADY_KERNELS, *(module for kind, module in EXTRA_KERNELS.items() if kind in wanted)]
    load_together([import_module(module).__name__ for module in modules])
