"""The `thermal` section: the path of heat from the device to the ambient."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from tcad import units
from tcad.deck.readers.fields import QUANTITY_SCHEMA, Read, array_schema, object_schema
from tcad.deck.readers.words import read_keys, take
from tcad.errors import Invalid, under
from tcad.limits import MAX_THERMAL_STAGES

USUAL_MAX_TEMPERATURE = 500.0  # K
THERMAL_KEYS = {
    "resistance": units.Quantity(units.THERMAL_RESISTANCE, 0, 1e12),
    "capacitance": units.Quantity(units.HEAT_CAPACITY, 0, 1e12),
    "max_temperature": units.Quantity(units.TEMPERATURE, 1, 2000),
}


class ThermalStage(NamedTuple):
    """A resistance with a capacitance across it."""

    resistance: float  # K/W
    capacitance: float = 0.0  # J/K


@dataclass(frozen=True)
class Thermal:
    """A Foster network: each stage carries all the power, and their rises in temperature add."""

    stages: tuple[ThermalStage, ...]
    max_temperature: float = USUAL_MAX_TEMPERATURE
    listed_with_limit: int | None = None  # if the deck has a list, the stage that states `max_temperature`

    @property
    def resistance(self) -> float:
        """In the steady state, in K/W."""
        return sum(stage.resistance for stage in self.stages)

    def written(self) -> Any:
        stages = [stage._asdict() for stage in self.stages]
        stages[self.listed_with_limit or 0]["max_temperature"] = self.max_temperature
        return stages[0] if self.listed_with_limit is None else stages


def _read_stage(value: object) -> dict[str, float]:
    keys = read_keys(value, tuple(THERMAL_KEYS), ("resistance",))
    return {key: take(keys, key, THERMAL_KEYS[key]) for key in list(keys)}


def _read_thermal(value: object) -> Thermal:
    if not isinstance(value, list):
        numbers = _read_stage(value)
        limit = numbers.pop("max_temperature", USUAL_MAX_TEMPERATURE)
        return Thermal((ThermalStage(**numbers),), limit)
    if not 1 <= len(value) <= MAX_THERMAL_STAGES:
        raise Invalid(f"the list needs 1 to {MAX_THERMAL_STAGES} pairs, and it has {len(value):,}")
    stages, limits = [], dict[float, int]()
    for index, item in enumerate(value):
        with under(index):
            numbers = _read_stage(item)
            if "max_temperature" in numbers:
                limits.setdefault(numbers.pop("max_temperature"), index)
            if len(limits) > 1:
                raise Invalid(
                    "the device has one temperature, and an earlier pair gives another limit", "max_temperature"
                )
        stages.append(ThermalStage(**numbers))
    return Thermal(tuple(stages), *next(iter(limits.items()), (USUAL_MAX_TEMPERATURE, 0)))


_STAGE_SCHEMA = object_schema(dict.fromkeys(THERMAL_KEYS, QUANTITY_SCHEMA), "resistance")
THERMAL = Read(_read_thermal, {"anyOf": [_STAGE_SCHEMA, array_schema(_STAGE_SCHEMA)]})
