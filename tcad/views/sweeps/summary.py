"""A sweep as single-valued series, with their ranges and the cases' statuses."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tcad.figures import figure_of, format_figure
from tcad.figures.formatting import format_quantity
from tcad.results.model import Array
from tcad.results.sweep import SweepResults
from tcad.results.sweep_columns import OK
from tcad.specs.definitions import DEFINITIONS
from tcad.views.stored_deck import deck_entry

_MOST_REASONS = 5


class Series(NamedTuple):
    """A figure, or one item of a figure that is a list."""

    group: str
    figure: str
    item: tuple[int, ...]
    unit: str = ""
    meaning: str = ""

    def text(self, value: Any, error: float | None = None) -> str:
        return format_quantity(value, self.unit, error) if isinstance(value, float) else format_figure("", value)

    @property
    def column(self) -> str:
        return f"{self.group}.{self.figure}"

    @property
    def label(self) -> str:
        return self.column + "".join(f"[{position}]" for position in self.item)

    def over(self, sweep: SweepResults, suffix: str = "") -> Array:
        """The value in every case or, with the suffix `.error`, its error."""
        return np.moveaxis(sweep.column(self.column + suffix), 0, -1)[self.item]

    def of(self, case: dict[str, Any]) -> tuple[Any, Any]:
        """The value and the error in one case."""
        group = case["figures"][self.group]
        return self._pick(group[self.figure]), self._pick(group["errors"][self.figure])

    def _pick(self, value: Any) -> Any:
        for position in self.item:
            items = value if isinstance(value, list) else [value]
            value = items[position] if position < len(items) else None
        return value


def series_of(sweep: SweepResults) -> list[Series]:
    def meaning(group: str, figure: str) -> str:
        is_spec = group == "specs" and figure in sweep.header.specs
        return DEFINITIONS[sweep.header.specs[figure]].title if is_spec else figure_of(figure).meaning

    return [
        Series(group, figure, index, sweep.layout[f"{group}.{figure}"].units.removeprefix("1"), meaning(group, figure))
        for group, figures in sweep.figures.items()
        for figure in figures
        for index in np.ndindex(sweep.layout[f"{group}.{figure}"].shape)
    ]


def figure_columns(series: list[Series]) -> list[str]:
    """The headings of a table of cases: every figure, and then every error."""
    return [*(each.label for each in series), *(f"{each.label}.error" for each in series)]


def figure_cells(series: list[Series], case: dict[str, Any]) -> list[Any]:
    """One case's entries under `figure_columns`."""
    pairs = [each.of(case) for each in series]
    return [pair[side] for side in (0, 1) for pair in pairs]


def figures_to_read(sweep: SweepResults) -> list[Series]:
    """The analyses' figures. The device's own are left to the CSV, unless there are no others."""
    series = series_of(sweep)
    return [each for each in series if each.group != "device"] or series


def random_samples(sweep: SweepResults) -> int:
    """How many random draws the sweep makes at each of its other points; 0 if it makes none."""
    return int(float(deck_entry(sweep.header, "sweep", "random").get("samples", 0)))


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
            yield series, [*(series.text(x) for x in (known[0], median, known[-1])), f"{count:,}"]


@dataclass
class StatusCounts:
    statuses: Counter[str] = field(default_factory=Counter)
    faults: dict[tuple[str, str], list[int]] = field(default_factory=dict)  # (status, reason): [first case, count]
    warned: int = 0
    first_warning: str = ""

    @property
    def not_ok(self) -> int:
        return self.statuses.total() - self.statuses[OK]

    @property
    def sentence(self) -> str:
        total = self.statuses.total()
        counts = (f"{count:,} {status}" for status, count in self.statuses.most_common())
        return ", ".join([f"{total:,} case{'' if total == 1 else 's'}", *counts])

    def messages(self) -> Iterator[str]:
        """The first few reasons, each once."""
        for (status, reason), (first, count) in self.faults.items():
            yield f"{status}: case {first}{f' and {count - 1:,} more' if count > 1 else ''}: {reason}"
        if others := self.not_ok - sum(count for _, count in self.faults.values()):
            yield f"{others:,} more for other reasons, which tcad extract --csv lists"

    @property
    def warning(self) -> str:
        return f"{self.warned:,} of the cases gave warnings. The first is {self.first_warning}" if self.warned else ""


def outcomes(sweep: SweepResults) -> StatusCounts:
    found, names = StatusCounts(), ("status", "reason", "warnings")
    for block in sweep.blocks(names) if len(sweep) else ():
        rows = zip(range(block.start, block.stop), *(block.columns[name] for name in names), strict=True)
        for case, status, reason, warnings in rows:
            found.statuses[status] += 1
            if status != OK and (len(found.faults) < _MOST_REASONS or (status, reason) in found.faults):
                found.faults.setdefault((status, reason), [case, 0])[1] += 1
            if warnings:
                found.warned += 1
                found.first_warning = found.first_warning or f"case {case}: {warnings.splitlines()[0]}"
    return found
