"""The `contacts` section."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from tcad import units
from tcad.deck.readers.fields import Flag, Section, keyword, position, quantity
from tcad.errors import Invalid

TRANSISTOR_CONTACTS = ("emitter", "base", "collector")
ContactType = Literal["ohmic", "schottky", "gate"]
_CONTACT_KEYS = {
    "recombination_velocity": ("ohmic",),
    "barrier": ("schottky",),
    "barrier_lowering": ("schottky",),
    "surface_states": ("schottky",),
    "work_function": ("gate", "schottky"),
    "fixed_charge": ("gate",),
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
    surface_states: Annotated[float, quantity(units.STATE_DENSITY, 0, 1e17)] | None = None
    fixed_charge: Annotated[float, quantity(units.DOSE, -1e16, 1e16)] = 0.0

    @model_validator(mode="after")
    def _keys_match_type(self) -> Self:
        for key, owners in _CONTACT_KEYS.items():
            if self.type not in owners and getattr(self, key):
                types = " or ".join(f"'type: {owner}'" for owner in owners)
                raise Invalid(f"only a contact of {types} takes '{key}', and this one is {self.type}", key)
        if self.type == "gate" and self.work_function is None:
            raise Invalid("a gate contact needs 'work_function', in eV")
        if self.type == "schottky" and self.barrier is None and self.work_function is None:
            raise Invalid("a schottky contact needs 'barrier', in eV, or the metal's 'work_function'")
        if self.type == "schottky" and self.barrier is not None:
            for key in ("work_function", "surface_states"):
                if getattr(self, key):
                    raise Invalid(f"'{key}' serves to find the barrier, so it cannot stand beside 'barrier'", key)
        return self

    def written(self) -> dict[str, Any]:
        entries = super().written().items()
        return {key: item for key, item in entries if self.type in _CONTACT_KEYS.get(key, (self.type,))}
