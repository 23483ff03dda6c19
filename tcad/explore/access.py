"""Who may open the live page: only the user who started it, and no other web site acting through their browser."""

from __future__ import annotations

import os
import socket
from pathlib import Path
from typing import Any

from tornado import httputil, routing, web

LOOPBACK = "127.0.0.1"
HOST_NAMES = (LOOPBACK, "localhost")

_SOCKET_TABLES = ("/proc/net/tcp", "/proc/net/tcp6")
_ROOT = 0  # who can read and write the user's files anyway, and relays the browser's connections under WSL


class AccessRouter(routing.Router):
    """Checks every request before Bokeh sees it. Bokeh itself checks only the origin of its websocket."""

    def __init__(self, application: web.Application, port: int) -> None:
        self._application, self._port, self._checks_users = application, port, can_identify_users(port)

    def find_handler(self, request: httputil.HTTPServerRequest, **kwargs: Any) -> httputil.HTTPMessageDelegate:
        reason = self._refusal(request)
        application = web.Application([(".*", _Refusal, {"reason": reason})]) if reason else self._application
        return application.find_handler(request, **kwargs)

    def _refusal(self, request: httputil.HTTPServerRequest) -> str | None:
        client, headers = request.connection.context.address, request.headers  # type: ignore[union-attr]
        if self._checks_users and _socket_owner(client, (LOOPBACK, self._port)) not in (os.geteuid(), _ROOT):
            return "This page belongs to another user of this machine. To get your own, run: tcad explore DECK"
        if request.host_name not in HOST_NAMES:  # with any port, since it may have been forwarded
            return f"This page answers only to the names {' and '.join(HOST_NAMES)}."
        own_origin = f"http://{request.host}"
        is_own = headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        is_link = (request.method, request.uri, headers.get("Sec-Fetch-Dest")) == ("GET", "/", "document")
        if headers.get("Origin", own_origin) != own_origin or not (is_own or is_link):
            return "Another site may link to this page, but not embed or read it. Open it in a tab of its own."
        return None


class _Refusal(web.RequestHandler):
    def initialize(self, reason: str) -> None:
        self._explanation = reason

    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(f"{self._explanation}\n")


def can_identify_users(port: int) -> bool:
    """Whether the system lists the owners of sockets, as Linux does. `port` is one that this process listens on."""
    owner = _socket_owner((LOOPBACK, port), ("0.0.0.0", 0))
    return owner is not None and owner == os.geteuid()


def _socket_owner(local: tuple[str, int], remote: tuple[str, int]) -> int | None:
    """The user id of the open TCP socket with these two ends; None if there is none."""
    wanted = [f"{socket.ntohl(int.from_bytes(socket.inet_aton(ip))):08X}:{port:04X}" for ip, port in (local, remote)]
    for table in map(Path, _SOCKET_TABLES):
        for line in table.read_text().splitlines()[1:] if os.access(table, os.R_OK) else ():
            fields = line.split()
            # An IPv6 socket's address ends in the IPv4 one. A closed socket has no inode, and is listed as root's.
            if all(map(str.endswith, fields[1:3], wanted)) and fields[9] != "0":
                return int(fields[7])
    return None
