"""The `tcad` command. Each command imports what it needs when it runs, so that the others start quickly."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> None:
    if arguments is None:
        _trim_process()
    try:
        from tcad.cli.interrupts import plain_interrupts

        with plain_interrupts():
            with loading():
                from tcad.cli import app

            app.main(arguments)
    except KeyboardInterrupt:  # one that comes before the commands are there to handle it
        print("interrupted", file=sys.stderr)
        sys.exit(130)


def _trim_process() -> None:
    """Spare a process that is only this command the work that it has no use for."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small, and idle threads spin
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # it looks for them in every installed package
    gc.set_threshold(10_000)  # libraries that load on first use make many objects, and no garbage
    atexit.register(gc.freeze)  # or Python searches all modules for garbage on its way out


@contextmanager
def loading() -> Iterator[None]:
    """Around imports: they make no garbage, so the collector is kept from searching what they make."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.unfreeze()  # which puts it all in the oldest generation
        if was_enabled:
            gc.enable()
