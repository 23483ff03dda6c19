"""A sweep as single-valued series, and what they come to."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tcad.figures import format_figure
from tcad.figures.formatting import format_quantity
from tcad.results.model import Array
from tcad.results.sweep import SweepResults
from tcad.results.sweep_columns import OK

_MOST_EXAMPLES = 5


class Series(NamedTuple):
    """A figure, or one item of a figure that is a list."""

    group: str
    figure: str
    item: tuple[int, ...]

    @property
    def column(self) -> str:
        return f"{self.group}.{self.figure}"

    @property
    def label(self) -> str:
        return self.column + "".join(f"[{position}]" for position in self.item)

    def over(self, sweep: SweepResults, suffix: str = "") -> Array:
        """Its value in every case or, with the suffix `.error`, its error."""
        return sweep.column(self.column + suffix)[:, *self.item]

    def of(self, case: dict[str, Any]) -> tuple[Any, Any]:
        """Its value and error in one case."""
        group = case["figures"][self.group]
        return self._pick(group[self.figure]), self._pick(group["errors"][self.figure])

    def _pick(self, value: Any) -> Any:
        for position in self.item:
            items = value if isinstance(value, list) else [value]
            value = items[position] if position < len(items) else None
        return value


def series_of(sweep: SweepResults) -> list[Series]:
    return [
        Series(group, figure, index)
        for group, figures in sweep.figures.items()
        for figure in figures
        for index in np.ndindex(sweep.layout[f"{group}.{figure}"].shape)
    ]


def parameter_text(value: Any, unit: str = "") -> str:
    if isinstance(value, float):
        return format_quantity(value, "" if unit == "1" else unit)
    return value if isinstance(value, str) else json.dumps(value).replace('"', "")


def figure_ranges(sweep: SweepResults) -> Iterator[tuple[Series, list[str]]]:
    """For each series that any case has: its least, median and greatest value, and how many cases have one."""
    for series in series_of(sweep):
        values = series.over(sweep)
        if values.dtype.kind == "O":
            if counts := Counter(filter(None, values)).most_common():
                yield series, ["", "", "", ", ".join(f"{count:,} {word}" for word, count in counts)]
        elif count := len(known := np.sort(values[np.isfinite(values)])):
            median = (known[count // 2] + known[(count - 1) // 2]) / 2
            yield series, [*(format_figure(series.figure, x) for x in (known[0], median, known[-1])), f"{count:,}"]


@dataclass
class Outcomes:
    statuses: Counter[str] = field(default_factory=Counter)
    examples: list[tuple[int, str, str]] = field(default_factory=list)  # case, status and reason of the first faults
    warned: int = 0
    first_warning: str = ""

    @property
    def not_ok(self) -> int:
        return self.statuses.total() - self.statuses[OK]

    @property
    def sentence(self) -> str:
        total = self.statuses.total()
        counts = (f"{count:,} {status}" for status, count in self.statuses.most_common())
        return ", ".join([f"{total:,} case{'s' * (total != 1)}", *counts])

    @property
    def warning(self) -> str:
        return f"{self.warned:,} of the cases gave warnings. The first is {self.first_warning}" if self.warned else ""


def outcomes(sweep: SweepResults) -> Outcomes:
    found, names = Outcomes(), ("status", "reason", "warnings")
    for block in sweep.blocks(names) if len(sweep) else ():
        rows = zip(range(block.start, block.stop), *(block.columns[name] for name in names), strict=True)
        for case, status, reason, warnings in rows:
            found.statuses[status] += 1
            if status != OK and len(found.examples) < _MOST_EXAMPLES:
                found.examples.append((case, status, reason))
            if warnings:
                found.warned += 1
                found.first_warning = found.first_warning or f"case {case}: {warnings.splitlines()[0]}"
    return found
