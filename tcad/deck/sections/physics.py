"""The `physics` section."""

from __future__ import annotations

from typing import Annotated, Literal, get_args

from tcad.deck.readers.fields import Flag, Read, Section, keyword
from tcad.deck.readers.words import Keyword
from tcad.errors import Invalid, under

Statistics = Literal["boltzmann", "fermi"]
Ionization = Literal["complete", "incomplete"]
Mobility = Literal["klaassen", "masetti", "arora", "constant"]
Narrowing = Literal["klaassen", "slotboom", "del_alamo", "none"]
Recombination = Literal["srh", "auger", "radiative"]
Lifetime = Literal["doping", "constant"]
Avalanche = Literal["nonlocal", "van_overstraeten", "okuto", "none"]
Tunneling = Literal["hurkx", "none"]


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
    avalanche: Annotated[Avalanche, keyword(Avalanche, non_local="nonlocal")] | None = None
    tunneling: Annotated[Tunneling, keyword(Tunneling)] | None = None
