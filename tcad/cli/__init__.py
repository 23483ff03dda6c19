"""The `tcad` command. Each command imports what it needs when it runs, so that the others start quickly."""

import sys
from collections.abc import Sequence

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> None:
    try:
        from tcad.cli.interrupts import plain_interrupts

        with plain_interrupts():
            from tcad.cli import app

            app.main(arguments)
    except KeyboardInterrupt:  # one that comes before the commands are there to handle it
        print("interrupted", file=sys.stderr)
        sys.exit(130)
