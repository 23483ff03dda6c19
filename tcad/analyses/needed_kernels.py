"""The compiled modules that each type of analysis needs."""

from collections.abc import Collection, Iterable
from types import ModuleType

from tcad.deck import Deck
from tcad.kernels.entries import load_together
from tcad.solver.paths import steady

ANALYSIS_TYPES = ("ac", "transient", "noise")  # the types that need more than the steady kernels


def analysis_types(deck: Deck, names: Iterable[str] | None = None) -> set[str]:
    """The types of analysis that a run of the deck may need kernels for, or a run of only the groups in `names`."""
    types: set[str] = set()
    for name in deck.groups if names is None else names:
        if name in deck.analyses:
            analysis = deck.analyses[name]
            types |= {analysis.type, "noise"} if analysis.type == "ac" and analysis.noise else {analysis.type}
        else:
            types |= {"ac", "transient", *("noise" for spec in deck.specs.values() if spec.measure == "noise_figure")}
    return types


def warm_kernels(analysis_types: Collection[str] = ANALYSIS_TYPES) -> None:
    """Loads the kernels that these types of analysis need, and compiles side by side those that the cache lacks."""
    modules: list[ModuleType] = [steady]
    if "ac" in analysis_types:
        from tcad.solver.paths import small_signal

        modules.append(small_signal)
    if "transient" in analysis_types:
        from tcad.solver.paths import transient

        modules.append(transient)
    if "noise" in analysis_types:
        from tcad.solver.paths import noise

        modules.append(noise)
    load_together(module.__name__ for module in modules)
