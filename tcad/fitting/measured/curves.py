"""Measured points, read from their files, and the analyses that solve the device at the same points."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tcad.deck import Deck, DeckError
from tcad.deck.document.overrides import split_path
from tcad.deck.document.source import fold
from tcad.deck.sections.fit import ColumnName, ConstantDrive, Measurement
from tcad.deck.sections.fit_words import dimensions_of
from tcad.errors import Invalid, shown
from tcad.fitting.measured.plan import SweepPlan, plan_points
from tcad.fitting.measured.spec_plan import SpecPlan, plan_specs
from tcad.limits import MAX_ENTRIES, MAX_FIT_POINTS
from tcad.results import Results
from tcad.results.model import Array
from tcad.tables.measurements import parse_measurements
from tcad.units import CURRENT_DENSITY

_USUAL_FREQUENCY = 1e5  # Hz


@dataclass(frozen=True)
class DataCurve:
    """One entry of `fit.data`. Every array has a value for each point, in SI units."""

    name: str
    drives: dict[str, Array]
    measured: dict[str, Array]  # NaN where a point is left out
    overrides: Mapping[str, Any]
    weight: float
    plan: SweepPlan | SpecPlan
    deck: Deck  # with the plan's analyses or specs in place of its own

    @property
    def curves_only(self) -> bool:
        return isinstance(self.plan, SweepPlan)

    @property
    def size(self) -> int:
        return len(self.measured) * len(self.plan.curve)

    @property
    def flat(self) -> Array:
        """The measured datasets, one after the other."""
        return np.concatenate(list(self.measured.values()))

    def deck_at(self, deck: Deck, values: Mapping[str, Any]) -> Deck:
        changes = {**values, **self.overrides}
        of_device = (path for path in changes if fold(split_path(path)[0]) not in ("analyses", "specs"))
        return self.deck.sweep_case({path: changes[path] for path in of_device})

    def read(self, results: Results) -> Array:
        """The simulated values, in the order of `flat`."""
        return np.concatenate([self.plan.read(results, name) for name in self.measured])

    def with_drives_reversed(self) -> DataCurve:
        assert isinstance(self.plan, SweepPlan)
        drives = {name: -values for name, values in self.drives.items()}
        plan = plan_points(drives, tuple(self.deck.contacts), self.plan.frequency)
        return replace(self, drives=drives, plan=plan, deck=plan.on(self.deck))

    def where(self, points: Array) -> str:
        """Describe some points by their number and their range of the swept drive."""
        values = self.drives[self.plan.swept][points]
        unit = dimensions_of(self.plan.swept)[0].unit
        span = f"{values.min():.4g}" + (f" to {values.max():.4g}" if np.ptp(values) else "")
        return f"{len(values)} point{'s' if len(values) > 1 else ''} ({self.plan.swept} {span} {unit})"


def read_curve(deck: Deck, name: str, entry: Measurement, warnings: list[str]) -> DataCurve:
    place = ("fit", "data", name)
    try:
        area = deck.sweep_case(entry.set).area
    except DeckError as error:
        raise deck.error((*place, "set"), error.reason) from None
    columns = _read_columns(deck, place, entry, area, warnings)
    words = entry.spec_words(deck.contacts)
    count = len(columns[next(iter(entry.measure))])
    drives = {
        key: np.full(count, each.value * (area if each.dimension is CURRENT_DENSITY else 1))
        if isinstance(each, ConstantDrive)
        else columns[key]
        for key, each in entry.drive.items()
    }
    wanted = np.isfinite(list(drives.values())).all(axis=0)
    if missing := np.count_nonzero(~np.isfinite(list(columns.values())).all(axis=0)):
        warnings.append(
            deck.warning((*place, "file"), f"a reading is missing or overflowed in {missing} of {count} rows.")
        )
    for key, (low, high) in (entry.within or {}).items():
        values, slack = (drives | columns)[key], 1e-9 * (high - low)
        wanted &= (values >= low - slack) & (values <= high + slack)
    if words:
        drives, columns = ({key: abs(values) for key, values in each.items()} for each in (drives, columns))
    # At zero bias the current is zero, and a reading is only the meter's offset.
    is_biased = np.any(list(drives.values()), axis=0)
    measured = {}
    for key in entry.measure:
        usable = wanted & (abs(columns[key]) >= (entry.floor or {}).get(key, 0.0))
        usable &= (key[0] == "v") | ((columns[key] != 0) & (is_biased | (key[0] != "i")))
        if not usable.any():
            cause = " Check 'floor' and 'within'" if entry.floor or entry.within else " Check the columns and drives"
            raise deck.error((*place, "measure", key), f"none of the file's {count} points is left to fit.{cause}")
        measured[key] = np.where(usable, columns[key], np.nan)
    kept = np.isfinite(list(measured.values())).any(axis=0)
    limit = MAX_ENTRIES if words else MAX_FIT_POINTS
    if kept.sum() > limit:
        raise deck.error((*place, "file"), f"{kept.sum():,} points are above the limit of {limit:,}")
    drives, measured = ({key: values[kept] for key, values in each.items()} for each in (drives, measured))
    frequency = None
    if not words and any(key[0] == "c" for key in measured):
        frequency = entry.frequency or _USUAL_FREQUENCY
        if not entry.frequency:
            warnings.append(deck.warning(place, "there is no 'frequency', so 100 kHz is assumed."))
    try:
        plan = (
            plan_specs(words, drives, measured, entry.frequency)
            if words
            else plan_points(drives, tuple(deck.contacts), frequency)
        )
        return DataCurve(name, drives, measured, entry.set, entry.weight, plan, plan.on(deck))
    except DeckError as error:
        raise deck.error((*place, "drive"), error.reason) from None
    except Invalid as error:
        raise deck.error((*place, "drive"), str(error)) from None


def _read_columns(
    deck: Deck, place: tuple[str, ...], entry: Measurement, area: float, warnings: list[str]
) -> dict[str, Array]:
    sources = {
        key: each for key, each in (*entry.drive.items(), *entry.measure.items()) if isinstance(each, ColumnName)
    }
    wanted = tuple((each.heading, dimensions_of(key)) for key, each in sources.items())
    numbered = [key for key in entry.drive if key in sources and sources[key].heading.isdigit()]
    hint = "A bare whole number is a column; a constant needs its unit, as in '2 V'."
    try:
        table = deck.read_table(entry.file, parse_measurements, wanted, entry.run, sheet=entry.sheet)
    except Invalid as error:
        raise deck.error((*place, "file"), str(error)) from None
    except DeckError as error:
        raise deck.error(place, f"{str(error).rstrip('.')}. {hint}" if numbered else str(error)) from None
    warnings += [deck.warning((*place, "file"), note) for note in table.notes]
    found = dict(zip(sources, table.columns, strict=True))
    for key, column in found.items():
        if np.isnan(column.values).all():
            reason = f"the column {shown(column.heading)} has no values: each cell is empty, or marks a missing reading"
            raise deck.error((*place, "drive" if key in entry.drive else "measure", key), reason)
        for other in entry.measure:
            if other != key and found[other].index == column.index and dimensions_of(other) != dimensions_of(key):
                reason = f"the column {shown(column.heading)} is also read as {other}. {hint if numbered else ''}"
                raise deck.error((*place, "drive" if key in entry.drive else "measure", key), reason.strip())
        if key in numbered and not all(each.heading.isdigit() for each in sources.values()):
            warnings.append(deck.warning((*place, "drive", key), f"this is the column {shown(column.heading)}. {hint}"))
    return {
        key: sources[key].sign * np.array(column.values) * (area if column.dimension is CURRENT_DENSITY else 1)
        for key, column in found.items()
    }
