"""`tcad explore`."""

from __future__ import annotations

import threading
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from tcad.cli.arguments import DeckPath, Settings, read_deck
from tcad.cli.console import fail, note, warn


def explore(
    deck_path: DeckPath,
    settings: Settings = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, metavar="N", help="Default: 5006, or any free port if it is taken.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
) -> None:
    """Open a live page, where the curves follow sliders for the deck's numbers."""
    if find_spec("bokeh") is None:
        fail("the live page needs Bokeh, of the extra `explore`. In tcad's folder: pip install '.[explore]'")
    deck = read_deck(deck_path, settings)
    if not deck.groups:
        raise deck.error("analyses", "there is nothing to explore: the deck has no analysis and no specs")

    import asyncio
    import webbrowser

    from tcad.device.specified import specify_device
    from tcad.explore.access import can_identify_users
    from tcad.explore.server import listen, serve

    warn([*deck.warnings, *specify_device(deck).warnings])
    try:
        sockets = listen(port)
    except OSError as error:
        fail(f"cannot listen on port {port}: {error.strerror}. Choose another with --port")

    def ready(address: str) -> None:
        print(address, flush=True)
        who = "you" if can_identify_users(sockets[0].getsockname()[1]) else "this machine's users"
        note(f"The page is open only to {who}. Ctrl-C ends it.")
        if not no_browser:  # a browser in the terminal would hold up the server that it waits for
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with suppress(KeyboardInterrupt):
        asyncio.run(serve(deck, deck_path.stem, Path.cwd(), sockets, ready))
