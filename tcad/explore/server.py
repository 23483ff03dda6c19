"""Bokeh's server on the loopback address."""

from __future__ import annotations

import asyncio
import errno
import socket
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from weakref import WeakSet

from bokeh.application import Application
from bokeh.application.handlers.function import FunctionHandler
from bokeh.document import Document
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from bokeh.settings import settings
from tornado import httpserver, ioloop, netutil

from tcad import Deck
from tcad.explore.access import HOST_NAMES, LOOPBACK, AccessRouter
from tcad.explore.page import Page
from tcad.explore.session import Session
from tcad.explore.solving import DeckSolver

USUAL_PORT = 5006
_MOST_BYTES = 2**20  # of a request or a message: the page sends only sliders' positions


def listen(port: int | None) -> list[socket.socket]:
    """Take `port` or, without one, the usual port if that is free and otherwise any. Raises OSError."""
    try:
        return netutil.bind_sockets(USUAL_PORT if port is None else port, LOOPBACK)
    except OSError as error:
        if port is not None or error.errno != errno.EADDRINUSE:
            raise
        return netutil.bind_sockets(0, LOOPBACK)


async def serve(
    deck: Deck, stem: str, folder: Path, sockets: list[socket.socket], ready: Callable[[str], None]
) -> None:
    """Serve until cancelled. `ready` is given the address. A deck is saved in `folder`, under a name made of `stem`."""
    port = sockets[0].getsockname()[1]
    solver, worker, sessions = DeckSolver(deck), ThreadPoolExecutor(1), WeakSet[Session]()

    def build(document: Document) -> None:
        sessions.add(Page(document, solver, stem, folder, worker).session)

    # These settings outrank Bokeh's environment variables, which could send the browser to the network for scripts.
    settings.resources.set_value("server")
    settings.allowed_ws_origin.set_value([f"{name}:*" for name in HOST_NAMES])
    bokeh = BokehTornado(Application(FunctionHandler(build)), websocket_max_message_size_bytes=_MOST_BYTES)
    http = httpserver.HTTPServer(AccessRouter(bokeh, port), max_body_size=_MOST_BYTES)
    http.add_sockets(sockets)
    BaseServer(ioloop.IOLoop.current(), bokeh, http).start()
    try:
        ready(f"http://{LOOPBACK}:{port}/")
        await asyncio.Event().wait()
    finally:
        for session in sessions:
            session.close()
        http.stop()
        worker.shutdown(wait=False, cancel_futures=True)
