"""A 1D drift-diffusion simulator for bipolar transistors and junction devices."""

from typing import TYPE_CHECKING

from tcad.version import __version__

__all__ = [
    "AnalysisResult",
    "Card",
    "Deck",
    "DeckError",
    "FitInterrupted",
    "FitResult",
    "Results",
    "ResultsError",
    "SweepError",
    "SweepResults",
    "__version__",
    "datasheet",
    "explain",
    "extract",
    "fit",
    "load_deck",
    "make_card",
    "open_results",
    "open_sweep",
    "run",
    "run_sweep",
    "sensitivity",
]

if TYPE_CHECKING:
    from tcad.analyses import run
    from tcad.analyses.specs.datasheet import datasheet
    from tcad.batch import SweepError, run_sweep
    from tcad.cards import Card, make_card
    from tcad.deck import Deck, DeckError, load_deck
    from tcad.figures import extract
    from tcad.fitting import FitInterrupted, FitResult, fit, sensitivity
    from tcad.results import AnalysisResult, Results, ResultsError, open_results
    from tcad.results.sweep import SweepResults, open_sweep
    from tcad.views.explain import explain
else:

    def __getattr__(name: str) -> object:
        """Import each name on first use, so that reading results never loads the solver."""
        match name:
            case "run":
                import tcad.analyses as module
            case "datasheet":
                import tcad.analyses.specs.datasheet as module
            case "SweepError" | "run_sweep":
                import tcad.batch as module
            case "Card" | "make_card":
                import tcad.cards as module
            case "Deck" | "DeckError" | "load_deck":
                import tcad.deck as module
            case "extract":
                import tcad.figures as module
            case "FitInterrupted" | "FitResult" | "fit" | "sensitivity":
                import tcad.fitting as module
            case "AnalysisResult" | "Results" | "ResultsError" | "open_results":
                import tcad.results as module
            case "SweepResults" | "open_sweep":
                import tcad.results.sweep as module
            case "explain":
                import tcad.views.explain as module
            case _:
                raise AttributeError(f"module 'tcad' has no attribute {name!r}")
        return getattr(module, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
