"""The one place that turns files into text, however they were saved."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from tcad.errors import DeckError, Invalid, did_you_mean, shown
from tcad.limits import MAX_FILE_BYTES
from tcad.tables import workbook
from tcad.tables.numbers import BadCell

T = TypeVar("T")

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"\x89HDF": "an HDF5 file",
    b"PK\x03\x04": "a zip archive or a workbook",
    b"\xd0\xcf\x11\xe0": "a workbook",
    b"\x1f\x8b": "compressed (unpack it first)",
}
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
_ODD_SPACE = re.compile("[\xa0\u2007\u2009\u202f\x0c]")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if 4 * head.count(0) > len(head):  # UTF-16 without a mark: every other byte of ASCII text is zero
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def read_text(path: Path) -> str:
    """A file's text with plain spaces and newlines. Raises OSError if it cannot be read."""
    return _decoded(_read_bytes(path), path)


def _table_texts(path: Path, sheet: str | None) -> dict[str | None, str]:
    """The text of a file of numbers or, for a workbook, the text of each candidate sheet by its name."""
    data = _read_bytes(path)
    if data.startswith(workbook.SIGNATURES):
        return {name: _INVISIBLE.sub("", text) for name, text in workbook.sheet_texts(data, str(path), sheet).items()}
    if sheet:
        raise DeckError("this is not a workbook, so it has no sheets: remove the key 'sheet'", str(path))
    return {None: _decoded(data, path)}


def _with_choice(table: T, chosen: str | None, others: list[str | None]) -> T:
    """Add a note that says which of several sheets was read, if the table has `notes`."""
    if not others or not hasattr(table, "notes"):
        return table
    note = f"the sheet {shown(chosen)} is read, and not {', '.join(map(shown, others[:5]))}. 'sheet' names another."
    return replace(table, notes=(*table.notes, note))  # type: ignore[type-var]


def _read_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES and not data.startswith(b"\x89HDF"):
        raise DeckError(f"the file is larger than the size limit of {MAX_FILE_BYTES >> 20} MiB", str(path))
    return data


def _decoded(data: bytes, path: Path) -> str:
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise DeckError(f"this is not text: it is {kind}", str(path))
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise DeckError(f"the file starts as {encoding.upper()} but is cut short or damaged", str(path)) from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = re.sub("\r+\n?", lambda ends: "\n" * (1 if ends[0][-1] == "\n" else len(ends[0])), text)
    text = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)).rstrip("\x1a\x00")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise DeckError(f"this is not plain text: it holds the control character {control[0]!r}", str(path), line)
    return text


def why_unreadable(path: Path, error: Exception) -> str:
    """The cause of a failure to open `path`, with the nearest name in its folder if it does not exist."""
    if not isinstance(error, FileNotFoundError):
        return str(getattr(error, "strerror", None) or error).lower()
    try:
        names = [entry.name for entry in path.parent.iterdir() if _could_mean(path, entry)]
    except OSError:
        names = []
    hint = did_you_mean(path.name if path.suffix else f"{path.name}.yaml", names)
    return f"no such file. {hint}" if hint else "no such file"


def _could_mean(missing: Path, entry: Path) -> bool:
    """Whether a file's stem resembles the missing file's. Results and reports are never suggested."""
    return entry.suffix not in (".h5", ".html") and bool(did_you_mean(missing.stem, [entry.stem]))


class Files:
    """The files that a deck names. Each is parsed once and cached, so that workers receive it with the deck."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self.paths: dict[str, Path] = {}  # from the name in the deck to the file that was found
        self._parsed: dict[tuple[Any, ...], Any] = {}

    def locate(self, name: object) -> Path:
        """Note a file that the deck names, without reading it."""
        if not isinstance(name, str) or not name.strip():
            raise Invalid("expected the name of a file")
        if name not in self.paths:
            path = self.folder / name
            with suppress(OSError, ValueError, RuntimeError):  # reading it will say what is wrong
                if not path.exists():
                    path = self.folder / Path(name.replace("\\", "/")).expanduser()
            self.paths[name] = path
        return self.paths[name]

    def parsed(self, name: object, parse: Callable[..., T], *options: object, sheet: str | None = None) -> T:
        """The result of `parse(text, file_name, *options)`."""
        key = (self.locate(name), sheet, parse.__name__, *options)
        if key not in self._parsed:
            self._parsed[key] = self.read(name, parse, *options, sheet=sheet)
        return self._parsed[key]

    def read(self, name: object, parse: Callable[..., T], *options: object, sheet: str | None = None) -> T:
        """Like `parsed`, without the cache. Of several sheets, the first with a suitable table is read."""
        path = self.locate(name)
        try:
            texts = _table_texts(path, sheet)
        except (OSError, ValueError) as error:
            raise Invalid(f"cannot read {str(path)!r}: {why_unreadable(path, error)}") from None
        refusals = {}
        for own, text in texts.items():
            try:
                table = parse(text, str(path) if own is None else f"{path}[{own}]", *options)
            except BadCell:
                raise
            except DeckError as error:
                refusals[own] = error
            else:
                return _with_choice(table, own, [other for other in texts if other != own])
        raise refusals[max(texts, key=lambda own: len(texts[own]))]
