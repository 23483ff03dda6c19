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
        _tune_process()
    try:
        from tcad.cli.interrupts import plain_interrupts

        with plain_interrupts():
            with loading():
                from tcad.cli import app

            app.main(arguments)
    except KeyboardInterrupt:  # pressed before the commands were loaded
        print("interrupted", file=sys.stderr)
        sys.exit(130)


def _tune_process() -> None:
    """Switch off start-up and shutdown work that a process running one command does not need."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small, and idle threads spin
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # it looks for them in every installed package
    gc.set_threshold(10_000)  # libraries that load on first use make many objects, and no garbage
    atexit.register(gc.freeze)  # or Python searches all modules for garbage on its way out


@contextmanager
def loading() -> Iterator[None]:
    """Pause the garbage collector during imports, which create many objects and no garbage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.unfreeze()  # which puts it all in the oldest generation
        if was_enabled:
            gc.enable()
