"""The `layers`, `contacts`, `physics` and `materials` sections."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import model_validator

from tcad.deck import units
from tcad.deck.errors import Invalid, shown, under
from tcad.deck.fields import (
    QUANTITY_SCHEMA,
    Concentration,
    Duration,
    Flag,
    Length,
    Name,
    Read,
    Section,
    array_schema,
    keyword,
    position,
    quantity,
)
from tcad.deck.source import fold
from tcad.deck.words import Keyword, read_name

BUILT_IN_MATERIALS = ("silicon", "germanium", "gaas", "sic", "sige", "oxide")
INSULATORS = ("oxide",)
_FORMULAS = {"si": "silicon", "ge": "germanium", "4h_sic": "sic", "sio2": "oxide"}

ContactType = Literal["ohmic", "schottky", "gate"]
Statistics = Literal["boltzmann", "fermi"]
Ionization = Literal["complete", "incomplete"]
Mobility = Literal["klaassen", "masetti", "arora", "constant"]
Narrowing = Literal["klaassen", "slotboom", "del_alamo", "none"]
Recombination = Literal["srh", "auger", "radiative"]
Lifetime = Literal["doping", "constant"]
Avalanche = Literal["van_overstraeten", "okuto", "none"]
Tunneling = Literal["hurkx", "none"]


def read_material_name(value: object) -> str:
    name = read_name(value)
    return _FORMULAS.get(fold(name), name.lower())


MaterialName = Annotated[
    str, Read(read_material_name, {"anyOf": [{"enum": list(BUILT_IN_MATERIALS)}, {"type": "string"}]})
]


class _Grade(units.Quantity):
    """Reads a germanium fraction, or a pair of them, as (top, bottom)."""

    def __call__(self, value: object) -> Any:
        ends = value if isinstance(value, list) else [value, value]
        if len(ends) != 2:
            raise Invalid(f"expected a fraction or [top, bottom], not {shown(value)}")
        return super().__call__(ends[0]), super().__call__(ends[1])


_GRADE = Read(_Grade(units.NUMBER, 0, 1), {"anyOf": [QUANTITY_SCHEMA, array_schema(QUANTITY_SCHEMA, 2)]})


class Layer(Section):
    """A slab of one material, with optional uniform doping."""

    name: Name | None = None
    material: MaterialName = "silicon"
    thickness: Length
    donors: Concentration = 0.0
    acceptors: Concentration = 0.0
    germanium: Annotated[tuple[float, float], _GRADE] | None = None  # at the top and at the bottom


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


def _read_mechanisms(value: object) -> tuple[str, ...]:
    choices = get_args(Recombination)
    if not isinstance(value, list):
        value = [word.strip() for word in value.split(",")] if isinstance(value, str) else [value]
    chosen = []
    for index, word in enumerate(value):
        with under(index):
            chosen.append(Keyword((*choices, "none"))(word))
    if "none" in chosen and len(chosen) > 1:
        raise Invalid("'none' cannot stand beside other mechanisms")
    return tuple(choice for choice in choices if choice in chosen)


_MECHANISMS = Read(_read_mechanisms, {"type": ["array", "string"], "items": {"enum": list(get_args(Recombination))}})


class Physics(Section):
    """The models to use. One left out (None) takes each material's default."""

    statistics: Annotated[Statistics, keyword(Statistics, fermi_dirac="fermi")] | None = None
    ionization: Annotated[Ionization, keyword(Ionization)] | None = None
    mobility: Annotated[Mobility, keyword(Mobility)] | None = None
    velocity_saturation: Flag | None = None
    bandgap_narrowing: Annotated[Narrowing, keyword(Narrowing)] | None = None
    recombination: Annotated[tuple[Recombination, ...], _MECHANISMS] | None = None
    lifetime: Annotated[Lifetime, keyword(Lifetime)] | None = None
    avalanche: Annotated[Avalanche, keyword(Avalanche)] | None = None
    tunneling: Annotated[Tunneling, keyword(Tunneling)] | None = None


_Density = Annotated[float, quantity(units.CONCENTRATION, 1e10, 1e25)]
_Mobility = Annotated[float, quantity(units.MOBILITY, 1e-9, 1e9)]
_Auger = Annotated[float, quantity(units.AUGER, 0, 1e-15)]
_Velocity = Annotated[float, quantity(units.VELOCITY, 1, 1e30)]
_Richardson = Annotated[float, quantity(units.RICHARDSON, 1e-9, 1e12)]


class Material(Section):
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
    electron_mobility: _Mobility | None = None
    hole_mobility: _Mobility | None = None
    electron_lifetime: Duration | None = None
    hole_lifetime: Duration | None = None
    electron_auger: _Auger | None = None
    hole_auger: _Auger | None = None
    electron_saturation_velocity: _Velocity | None = None
    hole_saturation_velocity: _Velocity | None = None
    electron_richardson: _Richardson | None = None
    hole_richardson: _Richardson | None = None
