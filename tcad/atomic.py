"""Writing a file so that it is either complete or absent."""

from __future__ import annotations

import errno
import glob
import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tcad.arguments import check_arguments

FilePath = str | os.PathLike[str]


@contextmanager
def atomic_write(path: FilePath) -> Iterator[Path]:
    """Yield a temporary path to write to. It replaces `path` only if the block raises no error."""
    check_arguments(path=path)
    if Path(path).exists() and not Path(path).is_file():
        raise OSError(errno.EINVAL, "not a regular file", str(path))
    target = Path(os.path.realpath(path))  # write through a link, not over it
    temporary = target.with_name(f"{_draft_prefix(target)}{uuid.uuid4().hex[:12]}.tmp")
    try:
        temporary.touch(exist_ok=False)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    try:
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        try:
            temporary.replace(target)
        except PermissionError as error:  # Windows refuses to replace a file that is open
            raise PermissionError(error.errno, f"{error.strerror}; is it open in another program?", str(path)) from None
        _sync_folder(target.parent)
    except OSError as error:
        if error.errno and error.filename in (None, str(temporary)):  # a failed write names no file
            raise OSError(error.errno, os.strerror(error.errno), str(path)) from None
        raise
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: FilePath, text: str) -> None:
    """Write a UTF-8 file that replaces an earlier one only when it is complete."""
    with atomic_write(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def remove_drafts(path: FilePath) -> None:
    """Remove the temporary files left by a process that was killed inside `atomic_write(path)`."""
    target = Path(os.path.realpath(path))
    for draft in target.parent.glob(f"{glob.escape(_draft_prefix(target))}{'[0-9a-f]' * 12}.tmp"):
        draft.unlink(missing_ok=True)


def _draft_prefix(target: Path) -> str:
    """The start of a temporary file's name: short enough for any file system, and unique to the target."""
    if len(target.name) <= 48:
        return f".{target.name}."
    return f".{target.name[:39]}~{hashlib.sha256(os.fsencode(target.name)).hexdigest()[:8]}."


def _sync_folder(folder: Path) -> None:
    """A power cut may undo a rename until its folder is synced. Windows and some file systems cannot do that."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
