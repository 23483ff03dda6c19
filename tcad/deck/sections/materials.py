"""The `materials` section."""

from __future__ import annotations

from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from tcad import units
from tcad.deck.document.source import fold
from tcad.deck.readers.fields import MAX_DEPTH, QUANTITY_SCHEMA, Duration, Position, Read, Section, quantity
from tcad.deck.readers.words import read_name
from tcad.errors import Invalid

BUILT_IN_MATERIALS = ("silicon", "germanium", "gaas", "sic", "sige", "oxide")
INSULATORS = ("oxide",)
_FORMULAS = {"si": "silicon", "ge": "germanium", "4h_sic": "sic", "sio2": "oxide"}


def read_material_name(value: object) -> str:
    name = read_name(value)
    return _FORMULAS.get(fold(name), name.lower())


MaterialName = Annotated[
    str, Read(read_material_name, {"anyOf": [{"enum": list(BUILT_IN_MATERIALS)}, {"type": "string"}]})
]


_Density = Annotated[float, quantity(units.CONCENTRATION, 1e10, 1e25)]
_Mobility = Annotated[float, quantity(units.MOBILITY, 1e-9, 1e9)]
_Auger = Annotated[float, quantity(units.AUGER, 0, 1e-15)]
_Velocity = Annotated[float, quantity(units.VELOCITY, 1, 1e30)]
_Richardson = Annotated[float, quantity(units.RICHARDSON, 1e-9, 1e12)]
_LENGTH_OR_NONE = Read(
    Position(units.LENGTH, 1e-6, MAX_DEPTH, words=("none",)),
    {"anyOf": [{"enum": ["none"]}, QUANTITY_SCHEMA], "description": "a length (um), or none for a clear material"},
)


class AvalancheLaw(Section):
    """alpha = a exp(-(b / F)^power)."""

    a: Annotated[float, quantity(units.PER_LENGTH, 1, 1e12)]
    b: Annotated[float, quantity(units.FIELD, 1e3, 1e10)]
    power: Annotated[float, quantity(units.NUMBER, 0.5, 10)] = 1.0


class MobilityLaw(Section):
    """minimum + (maximum - minimum) / (1 + (N / reference)^exponent)."""

    maximum: _Mobility
    minimum: Annotated[float, quantity(units.MOBILITY, 0, 1e9)]
    reference: _Density
    exponent: Annotated[float, quantity(units.NUMBER, high=5, positive=True)]

    @model_validator(mode="after")
    def _falls_with_doping(self) -> Self:
        if self.minimum > self.maximum:
            raise Invalid(f"the minimum, {self.minimum:g}, is above the maximum, {self.maximum:g}", "minimum")
        return self


class MaterialChanges(Section):
    """Changes to a built-in material, or a new material `like` another. Numbers are those at 300 K."""

    like: MaterialName | None = None
    permittivity: Annotated[float, quantity(units.NUMBER, 1, 1e5)] | None = None
    band_gap: Annotated[float, quantity(units.ENERGY, 0.01, 20)] | None = None
    affinity: Annotated[float, quantity(units.ENERGY, -10, 20)] | None = None
    conduction_dos: _Density | None = None
    valence_dos: _Density | None = None
    intrinsic_density: Annotated[float, quantity(units.CONCENTRATION, 1e-60, 1e21)] | None = None
    trap_level: Annotated[float, quantity(units.ENERGY, -10, 10)] | None = None
    lifetime_doping: Annotated[float, quantity(units.CONCENTRATION, low=1)] | None = None
    radiative: Annotated[float, quantity(units.RADIATIVE, 0, 1e-2)] | None = None
    absorption_length: Annotated[float | Literal["none"], _LENGTH_OR_NONE] | None = None
    electron_mobility: _Mobility | None = None
    hole_mobility: _Mobility | None = None
    electron_doping_mobility: MobilityLaw | None = None
    hole_doping_mobility: MobilityLaw | None = None
    electron_avalanche: AvalancheLaw | None = None
    hole_avalanche: AvalancheLaw | None = None
    electron_relaxation_length: Annotated[float, quantity(units.LENGTH, 0, 1)] | None = None
    lifetime_exponent: Annotated[float, quantity(units.NUMBER, -10, 10)] | None = None
    electron_lifetime: Duration | None = None
    hole_lifetime: Duration | None = None
    electron_auger: _Auger | None = None
    hole_auger: _Auger | None = None
    electron_saturation_velocity: _Velocity | None = None
    hole_saturation_velocity: _Velocity | None = None
    electron_richardson: _Richardson | None = None
    hole_richardson: _Richardson | None = None

    @cached_property
    def numbers(self) -> dict[str, Any]:
        """The values that the deck gives, as plain data."""
        return {key: number for key, number in self.written().items() if key != "like"}
