"""HDF5 files that carry the name and the version of their format."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tcad.arguments import check_arguments
from tcad.atomic import FilePath, atomic_write
from tcad.version import __version__

if TYPE_CHECKING:
    import h5py

RESULTS_FORMAT = "tcad-results"
SWEEP_FORMAT = "tcad-sweep"
FORMAT_VERSIONS = {RESULTS_FORMAT: 3, SWEEP_FORMAT: 2}

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


class ResultsError(Exception):
    """A results file cannot be read, or does not hold what was asked of it."""


@contextmanager
def create_file(path: FilePath, file_format: str) -> Iterator[h5py.File]:
    """A new HDF5 file with its format attributes. It appears at `path` once it is complete."""
    import h5py

    # Through a Python file no lock is taken, and a full disk is an ordinary OSError.
    with atomic_write(path) as temporary, temporary.open("wb+") as raw, h5py.File(raw, "w", track_order=True) as file:
        file.attrs.update(format=file_format, format_version=FORMAT_VERSIONS[file_format], tcad_version=__version__)
        yield file


@contextmanager
def open_file(path: FilePath) -> Iterator[h5py.File]:
    """Open one of tcad's files to read. Damage that is found inside the block also raises ResultsError."""
    import h5py

    check_arguments(path=path)
    _check_signature(path)
    try:
        # A finished file never changes, so no lock is needed; some cluster file systems refuse them.
        with Path(path).open("rb") as raw, h5py.File(raw, "r") as file:
            _check_format(path, file.attrs)
            yield file
    except (OSError, LookupError, ValueError, TypeError, AttributeError, RuntimeError, OverflowError) as error:
        raise ResultsError(f"{path} is truncated or damaged ({error}). Run the deck again.") from error


def is_sweep(path: FilePath) -> bool:
    with open_file(path) as file:
        return bool(file.attrs["format"] == SWEEP_FORMAT)


def _check_signature(path: FilePath) -> None:
    try:
        with Path(path).open("rb") as file:
            start = file.read(len(_HDF5_SIGNATURE))
    except OSError as error:
        raise ResultsError(f"{path} cannot be read: {error.strerror}.") from error
    if not start:
        raise ResultsError(f"{path} is empty, not a results file.")
    if not _HDF5_SIGNATURE.startswith(start):
        hint = " It looks like a deck: `tcad run` makes results from it." if str(path).endswith(("yaml", "yml")) else ""
        raise ResultsError(f"{path} is not an HDF5 file, so it holds no tcad results.{hint}")


def _check_format(path: FilePath, attributes: Any) -> None:
    if str(attributes.get("format")) not in (RESULTS_FORMAT, SWEEP_FORMAT):
        raise ResultsError(f"{path} is an HDF5 file, but not a tcad results file: it has no tcad `format` attribute.")
    version, newest = int(attributes["format_version"]), FORMAT_VERSIONS[str(attributes["format"])]
    if version > newest:
        raise ResultsError(
            f"{path} has format version {version}, from tcad {attributes.get('tcad_version', 'unknown')}; "
            f"tcad {__version__} reads up to version {newest}. Upgrade tcad to open this newer file."
        )
