"""The `tcad` command. Each command imports what it needs when it runs, so that the others start quickly."""

from tcad.cli.app import main

__all__ = ["main"]
