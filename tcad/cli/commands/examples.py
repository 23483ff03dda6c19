"""`tcad examples`."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Annotated

import typer

from tcad.cli.arguments import write_output
from tcad.cli.console import fail, note, print_table
from tcad.cli.shipped import ROOT, shipped_decks


def examples(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The deck to copy, or: meshes.", show_default=False)
    ] = None,
) -> None:
    """List the example decks, or copy one here."""
    decks = shipped_decks()
    if name is None:
        rows = [[each, _title(path)] for each, path in decks.items()]
        print_table("examples", [*rows, ["meshes", "A folder of fixed meshes for npn"]])
        note("Copy one here with: tcad examples NAME")
        return
    name = name.lower().removesuffix(".yaml").replace("-", "_").rstrip("/")
    meshes = {path.relative_to(ROOT): path for path in sorted((ROOT / "meshes").glob("*.*"))}
    if name in decks:
        copies = _copies(decks[name])
    elif wanted := [local for local in meshes if name in ("meshes", local.stem, local.name)]:
        copies = {local: meshes[local].read_bytes() for local in wanted}
    else:
        from tcad.errors import suggest

        fail(f"there is no example {name!r}. {suggest(name, [*decks, 'meshes'])}")
    for path, content in copies.items():
        if os.path.lexists(path) and not (path.is_file() and path.read_bytes() == content):
            fail(f"{path} already exists and differs from the example, so nothing was copied. Move it away first")
    for path, content in copies.items():
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            write_output(path, content, announce=None)
        print(path)


def _title(deck: Path) -> str:
    title = re.search(r"^title: *(.*)", deck.read_text(encoding="utf-8"), re.MULTILINE)
    return title[1].strip("\"'") if title else ""


def _copies(deck: Path) -> dict[Path, bytes]:
    """The deck and the files that it names, by their destinations. All are inside the working folder."""
    from tcad.deck import load_deck

    text, copies = deck.read_text(encoding="utf-8"), {}
    for written, source in load_deck(deck).files.items():
        local = Path(*(part for part in Path(written).parts if part != ".."))
        text = text.replace(written, local.as_posix())
        copies[local] = source.read_bytes()
    return {Path(deck.name): text.encode(), **copies}
