"""Type checks for the arguments of the Python API. An argument has the same name and meaning in every function."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any, NoReturn

from tcad.errors import shown


def _several(kind: type) -> Callable[[Any], bool]:
    """The items of an iterator are not checked, because that would use them up."""
    return lambda value: (
        isinstance(value, Iterable) and (iter(value) is value or all(isinstance(x, kind) for x in value))
    )


def _optional(*kinds: Any) -> Callable[[Any], bool]:
    return lambda value: value is None or isinstance(value, kinds)


_PATH = ("the path of a file", lambda value: isinstance(value, str | os.PathLike))
_NAMES = ("a name or a list of names", lambda value: value is None or _several(str)(value))
_EXPECTED: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "path": _PATH,
    "output": _PATH,
    "only": _NAMES,
    "analysis": ("the name of an analysis", _optional(str)),
    "at": ("a mapping such as {'base': '0.7 V'}", _optional(Mapping)),
    "model": ("'gummel-poon' or 'vbic'", _optional(str)),
    "overrides": ("a mapping such as {'doping.base.peak': 3e18}", _optional(Mapping)),
    "progress": ("a function", _optional(Callable)),
    "shard": ("a pair of whole numbers, such as (0, 8)", lambda value: _several(Integral)(value) and len(value) == 2),
    "temperatures": ("a list of numbers in kelvin", _several(Real)),
    "workers": ("a whole number", _optional(Integral)),
}


def check_arguments(**arguments: object) -> None:
    """Raise TypeError for the first argument that has the wrong type for its name."""
    for name, value in arguments.items():
        expected, is_valid = _EXPECTED[name]
        if not is_valid(value):
            refuse_argument(name, expected, value)


def refuse_argument(name: str, expected: str, value: object) -> NoReturn:
    raise TypeError(f"`{name}` must be {expected}, not {described(value)}")


def described(value: object) -> str:
    """A short value as it is written, and any other by its type."""
    if value is None or isinstance(value, str | Real):
        return "None" if value is None else shown(value)
    if isinstance(value, list | tuple) and value:
        return f"a list of {' and '.join(dict.fromkeys(type(item).__name__ for item in value))}"
    return f"an object of type {type(value).__name__}"
