"""One measured line of a data sheet."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

_PUBLISHED = ("measure", "at", "value", "error", "unit", "min", "typ", "max", "passed", "note")


@dataclass(frozen=True)
class SpecResult:
    """One measured line, as magnitudes in SI units. A withheld value is None, and `note` gives the reason."""

    measure: str
    at: dict[str, float]
    unit: str
    min: float | None = None
    typ: float | None = None
    max: float | None = None
    value: float | None = None
    error: float | None = None  # None on a fixed mesh
    note: str | None = None
    at_least: float | None = None  # a lower bound for a withheld value
    solved: bool = True  # False if the solver failed, and so nothing is known

    @property
    def passed(self) -> bool | None:
        """None without a limit. A withheld value passes only if it is known to be within its limits."""
        if self.min is None and self.max is None:
            return None
        if self.value is None:
            return self.max is None and self.at_least is not None and self.at_least >= (self.min or 0.0)
        return (self.min is None or self.value >= self.min) and (self.max is None or self.value <= self.max)

    def to_dict(self) -> dict[str, Any]:
        """The line as `tcad datasheet --json` prints it."""
        return {key: getattr(self, key) for key in _PUBLISHED}
