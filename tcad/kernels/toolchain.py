"""The releases of Numba and llvmlite that the compiler has been run with, and the errors for other releases."""

import contextlib
import re
from collections.abc import Iterator

from tcad.errors import InstallationError

# The compiler uses their private parts, and a change there could give wrong code. pyproject.toml has the same bounds.
TRIED = {"numba": ((0, 62), (0, 68)), "llvmlite": ((0, 45), (0, 50))}


def requirement(package: str) -> str:
    (major, minor), (last_major, last_minor) = TRIED[package]
    return f"{package}>={major}.{minor},<{last_major}.{last_minor + 1}"


def _remedy() -> str:
    return "To mend it: pip install " + " ".join(f"'{requirement(package)}'" for package in TRIED)


def require_tried(package: str, version: str) -> None:
    first, last = TRIED[package]
    if not first <= tuple(map(int, re.findall(r"\d+", version)[:2])) <= last:
        raise InstallationError(f"the solver has not been run with {package} {version}. {_remedy()}")


@contextlib.contextmanager
def relying_on_toolchain() -> Iterator[None]:
    """Turns the error from a missing package, name or option into `InstallationError`. A kernel's fault passes."""
    try:
        yield
    except (ImportError, AttributeError, KeyError, TypeError) as error:
        cause = " ".join(f"{type(error).__name__}: {error}".split())[:200]
        raise InstallationError(
            f"Numba or llvmlite lacks something that the solver needs ({cause}). {_remedy()}"
        ) from error
