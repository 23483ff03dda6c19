"""The `contacts` section."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from tcad import units
from tcad.deck.readers.fields import (
    Flag,
    Section,
    keyword,
    position,
    quantity,
)
from tcad.errors import Invalid

ContactType = Literal["ohmic", "schottky", "gate"]
_CONTACT_KEYS = {
    "recombination_velocity": "ohmic",
    "barrier": "schottky",
    "barrier_lowering": "schottky",
    "work_function": "gate",
    "fixed_charge": "gate",
}


class Contact(Section):
    """A terminal of the device."""

    at: Annotated[float | Literal["top", "bottom", "auto"], position("top", "bottom", "auto")]
    type: Annotated[ContactType, keyword(ContactType)] = "ohmic"
    resistance: Annotated[float, quantity(units.RESISTANCE, 0, 1e18)] = 0.0
    recombination_velocity: Annotated[float, quantity(units.VELOCITY, 0, 1e30)] | None = None
    barrier: Annotated[float, quantity(units.ENERGY, 0, 10)] | None = None
    barrier_lowering: Flag = False
    work_function: Annotated[float, quantity(units.ENERGY, high=20, positive=True)] | None = None
    fixed_charge: Annotated[float, quantity(units.DOSE, -1e16, 1e16)] = 0.0

    @model_validator(mode="after")
    def _keys_match_type(self) -> Self:
        for key, owner in _CONTACT_KEYS.items():
            if owner != self.type and getattr(self, key):
                raise Invalid(f"only a contact of 'type: {owner}' takes '{key}', and this one is {self.type}", key)
        for key in ("barrier", "work_function"):
            if _CONTACT_KEYS[key] == self.type and getattr(self, key) is None:
                raise Invalid(f"a {self.type} contact needs '{key}', in eV")
        return self

    def written(self) -> dict[str, Any]:
        return {key: item for key, item in super().written().items() if _CONTACT_KEYS.get(key, self.type) == self.type}
