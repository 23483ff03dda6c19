"""A 1D drift-diffusion simulator for bipolar transistors and junction devices."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tcad.version import __version__

if TYPE_CHECKING:
    from tcad.analyses import run
    from tcad.analyses.specs.datasheet import datasheet
    from tcad.deck import Deck, DeckError, load_deck
    from tcad.figures import extract
    from tcad.fitting import fit, sensitivity
    from tcad.results import Results, ResultsError, open_results

__all__ = [
    "Deck",
    "DeckError",
    "Results",
    "ResultsError",
    "__version__",
    "datasheet",
    "extract",
    "fit",
    "load_deck",
    "open_results",
    "run",
    "sensitivity",
]

# Imported on first use, so that reading results never loads the solver.
_HOMES = {
    "Deck": "tcad.deck",
    "DeckError": "tcad.deck",
    "load_deck": "tcad.deck",
    "run": "tcad.analyses",
    "datasheet": "tcad.analyses.specs.datasheet",
    "extract": "tcad.figures",
    "fit": "tcad.fitting",
    "sensitivity": "tcad.fitting",
    "Results": "tcad.results",
    "ResultsError": "tcad.results",
    "open_results": "tcad.results",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tcad' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
