"""The errors for bad input, and helpers for their messages."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

Key = str | int
KeyPath = tuple[Key, ...]


class DeckError(Exception):
    """A deck, or a file that it names, cannot be used. ``str(error)`` gives the place, the cause and an excerpt.

    Attributes:
        reason: The cause alone, on one line.
        file: The name of the file, or None.
        line: The line in that file, or None.
    """

    def __init__(self, reason: str, file: str | None = None, line: int | None = None, text: str | None = None) -> None:
        super().__init__(reason, file, line, text)
        self.reason, self.file, self.line = reason, file, line
        self._text = text or ": ".join(filter(None, (f"{file}:{line}" if file and line else file, reason)))

    def __str__(self) -> str:
        return self._text


class InstallationError(RuntimeError):
    """A library that tcad needs is missing, or has an unsupported version. The message is one line."""


class Invalid(ValueError):
    """An error in one value. `path` leads from the value being read to the part that is wrong."""

    def __init__(self, message: str, *path: Key) -> None:
        super().__init__(message)
        self.path = path


class under:
    """Prefix the path of any `Invalid` raised in the block."""

    def __init__(self, *path: Key) -> None:
        self.path = path

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if isinstance(error, Invalid):
            error.path = self.path + error.path


def shown(value: object) -> str:
    """A value as a message quotes it: short, and on one line."""
    if value is None:
        return "nothing"
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else f"a list of {len(value)}"
    if isinstance(value, float):
        return f"{value:.12g}"
    text = repr(value)
    return text if len(text) <= 60 else text[:56] + "..." + text[-1]


def joined(words: Sequence[str], conjunction: str) -> str:
    """Such as "a, b and c"."""
    return f" {conjunction} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def did_you_mean(word: object, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice; empty if none is near."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = get_close_matches(str(word)[:80].lower(), by_lower, n=1)
    return f"Did you mean '{by_lower[close[0]]}'?" if close else ""


def suggest(word: object, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice or, if none is near, lists them all."""
    known = list(choices)
    return did_you_mean(word, known) or (f"Choose from: {', '.join(known[:30])}." if known else "There are none.")
