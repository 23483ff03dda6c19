"""The `doping` section: one class for each form of profile."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, model_validator

from tcad import units
from tcad.deck.readers.doping_points import NEGATIVE, DopingTable, TableKeys, read_columns, read_points, read_unit
from tcad.deck.readers.fields import (
    MAX_DEPTH,
    PAIR_SCHEMA,
    Concentration,
    Depth,
    Duration,
    Length,
    Name,
    Names,
    Place,
    Read,
    Reading,
    Section,
    Text,
    array_schema,
    keyword,
    listed,
    one_of,
    quantity,
    tagged,
)
from tcad.deck.readers.words import Keyword, read_line, take
from tcad.errors import Invalid, under

DopingType = Literal["donor", "acceptor"]
TableType = Literal["donor", "acceptor", "net"]
Dopant = Literal["boron", "phosphorus", "arsenic", "antimony"]
Dose = Annotated[float, quantity(units.DOSE, 0, 1e22)]
Plateau = Annotated[float, quantity(units.LENGTH, 0, MAX_DEPTH)]
ProcessTemperature = Annotated[float, quantity(units.TEMPERATURE, 300, 2000)]

_TYPE_ALIASES = {"donors": "donor", "acceptors": "acceptor", "n": "donor", "p": "acceptor"}
_DOPANT = keyword(Dopant, b="boron", p="phosphorus", sb="antimony", phosphorous="phosphorus", **{"as": "arsenic"})


class Cycle(Section):
    """One step in a furnace."""

    temperature: ProcessTemperature
    time: Duration


class Predeposition(Cycle):
    """A furnace step that holds the surface at `concentration`, and so sets the dose."""

    concentration: Concentration


class _Profile(Section):
    type: Annotated[DopingType, keyword(DopingType, **_TYPE_ALIASES)]


class Uniform(_Profile):
    """`concentration` between `from` and `to`."""

    profile: Literal["uniform"]
    concentration: Concentration
    top: Place = Field("top", alias="from")
    bottom: Place = Field("bottom", alias="to")


class Linear(_Profile):
    """From `start` at `from` to `end` at `to`, and zero outside."""

    profile: Literal["linear"]
    start: Concentration
    end: Concentration
    top: Place = Field("top", alias="from")
    bottom: Place = Field("bottom", alias="to")


class Exponential(_Profile):
    """`peak` exp(-d / `length`), where d is the distance from `at` less `plateau`."""

    profile: Literal["exponential"]
    peak: Concentration
    length: Length
    at: Place = "top"
    plateau: Plateau | None = None


class Diffused(_Profile):
    """An erfc or Gaussian layer. One key sets its amount and one its length."""

    profile: Literal["erfc", "gaussian"]
    at: Place = "top"
    plateau: Plateau | None = None
    peak: Concentration | None = None
    dose: Dose | None = None
    predeposition: Predeposition | None = None
    length: Length | None = None
    junction: Depth | None = None
    straggle: Length | None = None
    dopant: Annotated[Dopant, _DOPANT] | None = None
    anneal: Annotated[tuple[Cycle, ...], listed("cycles")] | None = None
    followed_by: Names | None = None

    @classmethod
    def _prepare(cls, keys: dict[str, Any], reading: Reading) -> dict[str, Any]:
        gaussian = keys["profile"] == "gaussian"
        for key in ("straggle", "predeposition"):
            if key in keys and not gaussian:
                raise Invalid(f"only a gaussian profile takes '{key}'", key)
        one_of(keys, ("peak", "dose", "predeposition") if gaussian else ("peak", "dose"))
        one_of(keys, ("length", "junction", "straggle", "anneal") if gaussian else ("length", "junction", "anneal"))
        for key, needed in (("anneal", "dopant"), ("predeposition", "anneal"), ("followed_by", "anneal")):
            if key in keys and needed not in keys:
                raise Invalid(f"'{key}' needs '{needed}' beside it", key)
        return keys | {"anneal": [keys["anneal"]]} if isinstance(keys.get("anneal"), dict) else keys

    @model_validator(mode="after")
    def _dopant_matches_type(self) -> Self:
        if self.dopant and (self.dopant == "boron") != (self.type == "acceptor"):
            raise Invalid(f"{self.dopant} is not {'a donor' if self.type == 'donor' else 'an acceptor'}", "dopant")
        return self


class Epitaxial(_Profile):
    """A layer of `concentration` on a `substrate` that has diffused out by `length`."""

    profile: Literal["epitaxial"]
    concentration: Concentration
    thickness: Length
    substrate: Concentration
    length: Annotated[float, quantity(units.LENGTH, 0, MAX_DEPTH)] = 0.0


class TableProfile(_Profile):
    """A measured or simulated profile, from `file` or written out as `points`."""

    type: Annotated[TableType, keyword(TableType, **_TYPE_ALIASES)]  # type: ignore[assignment]
    profile: Literal["table"]
    dose: Dose | None = None
    # The next four only say how to read `points`, and are None once that is done.
    file: Annotated[str, Read(str, {"type": "string"})] | None = None
    columns: Annotated[tuple[str, str], Read(read_columns, PAIR_SCHEMA)] | None = None
    depth_unit: Name | None = None
    sheet: Text | None = None
    points: Annotated[DopingTable, Read(read_points, array_schema(PAIR_SCHEMA))] = DopingTable((), ())

    @classmethod
    def _prepare(cls, keys: dict[str, Any], reading: Reading) -> dict[str, Any]:
        one_of(keys, ("file", "points"))
        if "file" not in keys:
            for key in {"columns", "depth_unit", "sheet"} & set(keys):
                raise Invalid(f"'{key}' describes a 'file', and there is none", key)
            return keys
        from tcad.deck.readers.depth_tables import parse_doping_table  # a deck without files starts sooner

        columns, unit = take(keys, "columns", read_columns), take(keys, "depth_unit", read_unit)
        sheet = take(keys, "sheet", read_line)
        table_keys = TableKeys(columns, unit, str(keys["type"]).strip().lower() == "net", "dose" in keys)
        with under("file"):
            points = reading.files.parsed(keys.pop("file"), parse_doping_table, table_keys, sheet=sheet)
        return keys | {"points": points}

    @model_validator(mode="after")
    def _signs_suit_type(self) -> Self:
        if min(self.points.concentrations) < 0:
            if self.type != "net":
                raise Invalid(NEGATIVE, "points")
            if self.dose is not None and max(self.points.concentrations) > 0:
                raise Invalid("a table with both donors and acceptors has no one dose to scale to", "dose")
        return self


AnyProfile = Uniform | Linear | Exponential | Diffused | Epitaxial | TableProfile
_FORMS = tuple(form for kind in get_args(AnyProfile) for form in get_args(kind.model_fields["profile"].annotation))
Profile = Annotated[
    AnyProfile, Field(discriminator="profile"), tagged("profile", Keyword(_FORMS, {"gauss": "gaussian"}))
]
