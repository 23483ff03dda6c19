"""Arguments that several commands share, and their checks."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tcad.cli import loading
from tcad.cli.console import fail, note, warn
from tcad.cli.shipped import shipped_decks

if TYPE_CHECKING:
    from tcad.deck import Deck

DeckPath = Annotated[Path, typer.Argument(metavar="DECK", help="The deck, a YAML file.", show_default=False)]
ResultsPath = Annotated[Path, typer.Argument(metavar="RESULTS.h5", help="Stored results.", show_default=False)]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Change a value of the deck, as in doping.base.peak=3e18."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Analyses = Annotated[list[str] | None, typer.Option("--analysis", metavar="NAME", help="Use only this analysis.")]
At = Annotated[
    list[str] | None,
    typer.Option(
        "--at",
        metavar="CONTACT=VALUE",
        help="Use the stored point nearest to this voltage or current, or to time=VALUE. "
        "Default: the most informative one, such as the peak of the gain or of f_T.",
    ),
]


def read_deck(path: Path, settings: list[str] | None) -> Deck:
    """The deck with each `--set PATH=VALUE` applied in turn."""
    with loading():
        from tcad.deck import load_deck

    if not path.exists() and not Path(f"{path}.yaml").exists() and str(path).removesuffix(".yaml") in shipped_decks():
        fail(f"{path}: cannot read the deck: no such file. To copy the example here: tcad examples {path.stem}")
    return load_deck(path, _overrides(settings))


def read_case(path: Path, index: int, settings: list[str] | None) -> Deck:
    """One case of the sweep in a deck, or in the deck that a sweep's file stores."""
    from tcad.batch import case_deck
    from tcad.deck import load_deck
    from tcad.deck.document.source import parse_yaml
    from tcad.results.sweep import open_sweep

    source = parse_yaml(open_sweep(path).header.deck, str(path)).tree if _is_hdf5(path) else path
    return case_deck(load_deck(source, _overrides(settings)), index)


def _is_hdf5(path: Path) -> bool:
    import h5py

    return path.is_file() and h5py.is_hdf5(path)


def _overrides(settings: list[str] | None) -> dict[str, str]:
    overrides: dict[str, str] = {}
    for setting in settings or ():
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            fail(f"--set takes PATH=VALUE, as in --set temperature=350, not {setting!r}")
        overrides.pop(key, None)
        overrides[key] = value
    return overrides


def chosen_names(wanted: Iterable[str] | None, known: Collection[str], complaint: str) -> list[str]:
    """The names that an option gives, or else all. An unknown one ends the command with the complaint and a hint."""
    from tcad.errors import suggest

    names = list(dict.fromkeys(wanted or known))
    for name in names:
        if name not in known:
            fail(f"{complaint} {name!r}. {suggest(name, known)}")
    return names


def write_output(path: Path, content: str | bytes, announce: str | None = "Wrote") -> None:
    """Write a whole file or none, and print `announce` and its path."""
    from tcad.atomic import atomic_write

    with atomic_write(path) as temporary:
        temporary.write_bytes(content.encode() if isinstance(content, str) else content)
    if announce:
        note(f"{announce} {path}")


def warn_of_suffix(path: Path, holds: str) -> None:
    """Warn if the name's suffix suggests a table or a picture. `holds` says what the output really is."""
    if holds and path.suffix.lower() in (".csv", ".json", ".txt", ".xlsx", ".png", ".svg", ".pdf"):
        warn([f"despite its name, {path} is {holds}"])


def check_output(path: Path, inputs: Iterable[Path], holds: str = "") -> None:
    """Refuse, before any work, an output that cannot be written or that would replace one of the inputs."""
    if path.exists():
        if not path.is_file():
            fail(f"cannot write {path}: it is {'a folder' if path.is_dir() else 'not a regular file'}. Name a file")
        if any(source.exists() and path.samefile(source) for source in inputs):
            fail(f"the output {path} is one of the inputs, and would be lost. Choose another name with -o")
        if not os.access(path, os.W_OK):
            fail(f"cannot write {path}: the file is read-only")
    folder = Path(os.path.realpath(path)).parent
    if not folder.is_dir():
        fail(f"cannot write {path}: there is no folder {folder}")
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        fail(f"cannot write {path}: {error.strerror}")
    warn_of_suffix(path, holds)
