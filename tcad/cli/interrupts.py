"""Ctrl-C as a KeyboardInterrupt, wherever it strikes."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_RETRY = 0.01  # s


@contextmanager
def plain_interrupts() -> Iterator[None]:
    """A library that is interrupted while it loads may raise some other error, and a finalizer only prints one."""
    handler, hook = signal.getsignal(signal.SIGINT), sys.unraisablehook
    if handler is not signal.default_int_handler or threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed = False

    def interrupt(number: int, frame: Any) -> None:
        nonlocal pressed
        pressed = True
        raise KeyboardInterrupt

    def unraisable(event: Any) -> None:
        if event.exc_type is KeyboardInterrupt:
            threading.Timer(_RETRY, signal.raise_signal, [signal.SIGINT]).start()
        else:
            hook(event)

    signal.signal(signal.SIGINT, interrupt)
    sys.unraisablehook = unraisable
    try:
        yield
    except Exception:
        if pressed:
            raise KeyboardInterrupt from None
        raise
    finally:
        signal.signal(signal.SIGINT, handler)
        sys.unraisablehook = hook


@contextmanager
def sigterm_as_interrupt() -> Iterator[None]:
    """A queue ends a job with SIGTERM. Taken as Ctrl-C, it lets a command stop its workers and save what it has."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, earlier)
