"""Bokeh's server on the loopback address, for this machine's own browser and no other site."""

from __future__ import annotations

import asyncio
import errno
import socket
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from weakref import WeakSet

from bokeh.application import Application
from bokeh.application.handlers.function import FunctionHandler
from bokeh.document import Document
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from tornado import httpserver, httputil, ioloop, netutil, routing, web

from tcad import Deck
from tcad.explore.page import Page
from tcad.explore.session import Session

LOOPBACK = "127.0.0.1"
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
    hosts = [f"{name}:{port}" for name in (LOOPBACK, "localhost")]
    worker, sessions = ThreadPoolExecutor(1), WeakSet[Session]()

    def build(document: Document) -> None:
        sessions.add(Page(document, deck, stem, folder, worker).session)

    bokeh = BokehTornado(
        Application(FunctionHandler(build)),
        extra_websocket_origins=hosts,
        websocket_max_message_size_bytes=_MOST_BYTES,
    )
    http = httpserver.HTTPServer(_OwnOrigin(bokeh, hosts), max_body_size=_MOST_BYTES)
    http.add_sockets(sockets)
    server = BaseServer(ioloop.IOLoop.current(), bokeh, http)
    server.start()
    try:
        ready(f"http://{hosts[0]}/")
        await asyncio.Event().wait()
    finally:
        for session in sessions:
            session.close()
        http.stop()
        worker.shutdown(wait=False, cancel_futures=True)


class _OwnOrigin(routing.Router):
    """Bokeh checks the origin of its websocket alone. This checks every request, and the name that it came by."""

    def __init__(self, application: web.Application, hosts: list[str]) -> None:
        self.application, self.hosts = application, hosts
        self.refusal = web.Application([(".*", web.ErrorHandler, {"status_code": 403})])

    def find_handler(self, request: httputil.HTTPServerRequest, **kwargs: Any) -> httputil.HTTPMessageDelegate:
        own = (
            request.host.lower() in self.hosts
            and request.headers.get("Origin", f"http://{request.host}") in [f"http://{host}" for host in self.hosts]
            and request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")  # nor in another's frame
        )
        return (self.application if own else self.refusal).find_handler(request, **kwargs)
