"""Sends the browser no update while it is busy with the last, so that a slow one builds up no queue of stale curves."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from bokeh.document import Document
from bokeh.model import Model

_TIMEOUT = 2000  # ms, for a client that never answers


class UpdateThrottle:
    """Each update ends by writing its number to the tags of `out`. The browser acknowledges it in those of `back`."""

    def __init__(self, document: Document, out: Model, back: Model) -> None:
        self._document, self._out = document, out
        self._sent, self._busy = 0, False
        self._waiting: Callable[[], None] | None = None
        out.js_link("tags", back, "tags")
        back.on_change("tags", lambda attr, old, new: self._received(new))

    def offer(self, update: Callable[[], None]) -> None:
        """Run the update now, or when the browser is free. A later update replaces one that still waits."""
        if self._busy:
            self._waiting = update
            return
        update()
        self._sent, self._busy = self._sent + 1, True
        self._out.tags = [self._sent]
        self._document.add_timeout_callback(partial(self._received, [self._sent]), _TIMEOUT)

    def _received(self, tags: list[int]) -> None:
        if self._busy and tags == [self._sent]:
            update, self._waiting, self._busy = self._waiting, None, False
            if update:
                self.offer(update)
