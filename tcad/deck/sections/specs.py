"""The `specs` section: the lines of a data sheet. `tcad.specs` has each measure's circuit and reading."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from tcad import units
from tcad.deck.document.source import fold
from tcad.deck.readers.fields import QUANTITY_SCHEMA, FrozenDict, Read, Reading, Section, object_schema
from tcad.deck.readers.words import Keyword, read_keys, read_stored_name, take
from tcad.errors import Invalid, joined, shown, under
from tcad.units import Dimension, Quantity

DeviceKind = Literal["transistor", "diode", "capacitor"]

_VOLTAGE = Quantity(units.VOLTAGE, 0, 1e5)
_CURRENT = Quantity(units.CURRENT, 1e-30, 1e6)
CONDITIONS = {
    **dict.fromkeys(("i_c", "i_b", "i_e", "i_b1", "i_b2", "i_f", "i_r", "i_rr"), _CURRENT),
    **dict.fromkeys(("v_ce", "v_cb", "v_be", "v_eb", "v_cc", "v_r", "v_acc", "v_inv"), _VOLTAGE),
    "frequency": Quantity(units.FREQUENCY, 1e-6, 1e15),
    "source_resistance": Quantity(units.RESISTANCE, 1e-3, 1e15),
    "temperature": Quantity(units.TEMPERATURE, 1, 2000),
}


class Syntax(NamedTuple):
    """The device and the test conditions that one measure needs."""

    device: DeviceKind
    dimension: Dimension
    needed: int  # how many of `choices` must be given
    choices: tuple[str, ...]
    optional: tuple[str, ...] = ()  # besides the temperature

    def __str__(self) -> str:
        if self.needed == len(self.choices):
            wanted = joined(self.choices, "and")
        else:
            wanted = f"any two of {joined(self.choices, 'and')}" if self.needed == 2 else joined(self.choices, "or")
        return f"needs {wanted}, and may have {joined((*self.optional, 'temperature'), 'and')}"


def _at_point(dimension: Dimension, *optional: str) -> Syntax:
    return Syntax("transistor", dimension, 2, ("v_be", "v_ce", "v_cb", "i_b", "i_c", "i_e"), optional)


MEASURES = {
    "h_fe": _at_point(units.NUMBER),
    **dict.fromkeys(("v_be", "v_ce"), _at_point(units.VOLTAGE)),
    **dict.fromkeys(("i_c", "i_b"), _at_point(units.CURRENT)),
    **dict.fromkeys(("f_t", "f_max"), _at_point(units.FREQUENCY, "frequency")),
    **dict.fromkeys(("g_m", "h_oe"), _at_point(units.CONDUCTANCE, "frequency")),
    "h_21": _at_point(units.NUMBER, "frequency"),
    "h_ie": _at_point(units.RESISTANCE, "frequency"),
    "noise_figure": _at_point(units.DECIBELS, "frequency", "source_resistance"),
    "c_obo": Syntax("transistor", units.CAPACITANCE, 1, ("v_cb",), ("frequency",)),
    "c_ibo": Syntax("transistor", units.CAPACITANCE, 1, ("v_eb",), ("frequency",)),
    "i_cbo": Syntax("transistor", units.CURRENT, 1, ("v_cb",)),
    **dict.fromkeys(("i_ceo", "i_ces"), Syntax("transistor", units.CURRENT, 1, ("v_ce",))),
    "i_ebo": Syntax("transistor", units.CURRENT, 1, ("v_eb",)),
    **dict.fromkeys(("bv_ceo", "bv_ces", "bv_cbo"), Syntax("transistor", units.VOLTAGE, 1, ("i_c",))),
    "bv_ebo": Syntax("transistor", units.VOLTAGE, 1, ("i_e",)),
    **dict.fromkeys(
        ("t_d", "t_r", "t_s", "t_f"), Syntax("transistor", units.TIME, 4, ("i_c", "i_b1", "i_b2", "v_cc"), ("v_eb",))
    ),
    "v_f": Syntax("diode", units.VOLTAGE, 1, ("i_f",)),
    "i_r": Syntax("diode", units.CURRENT, 1, ("v_r",)),
    "v_br": Syntax("diode", units.VOLTAGE, 1, ("i_r",)),
    "c_j": Syntax("diode", units.CAPACITANCE, 1, ("v_r",), ("frequency",)),
    "r_d": Syntax("diode", units.RESISTANCE, 1, ("i_f", "i_r"), ("frequency",)),
    "t_rr": Syntax("diode", units.TIME, 2, ("i_f", "i_r"), ("v_r", "i_rr")),
    "q_rr": Syntax("diode", units.CHARGE, 2, ("i_f", "i_r"), ("v_r", "i_rr")),
    "c_g": Syntax("capacitor", units.CAPACITANCE, 1, ("v_acc", "v_inv"), ("frequency",)),
}
LIMITS = ("min", "typ", "max")


def _without_underscores(names: Mapping[str, object]) -> dict[str, str]:
    """Aliases without underscores, because data sheets print hFE and VCE."""
    return {name.replace("_", ""): name for name in names}


_MEASURE = Keyword(tuple(MEASURES), _without_underscores(MEASURES) | {"beta": "h_fe", "nf": "noise_figure"})
_CONDITION_ALIASES = _without_underscores(CONDITIONS) | {
    "f": "frequency",
    "r_s": "source_resistance",
    "rs": "source_resistance",
}
_KEPT_NAMES, _KEPT_ENDINGS = ("errors", "notes", "curves"), (".error", ".length", ".passed")


def read_spec_name(value: str, reading: Reading) -> str:
    name = read_stored_name(value)
    if name in _KEPT_NAMES or name.endswith(_KEPT_ENDINGS):
        raise Invalid(f"the name {shown(name)} is kept for what is stored beside the values: choose another")
    return name


def read_conditions(measure: str, value: object) -> FrozenDict:
    syntax = MEASURES[measure]
    if not isinstance(value, dict):
        raise Invalid(f"expected conditions in braces, not {shown(value)}: {measure} {syntax}")
    allowed, at = (*syntax.choices, *syntax.optional, "temperature"), {}
    for written in value:
        if _CONDITION_ALIASES.get(fold(written), fold(written)) not in allowed:
            raise Invalid(f"{shown(written)} is no condition of {measure}, which {syntax}", written)
    for key, item in read_keys(value, allowed, aliases=_CONDITION_ALIASES).items():
        with under(key):
            at[key] = CONDITIONS[key](item if key == "temperature" else _unsigned(item))
    given = tuple(key for key in at if key in syntax.choices)
    if len(given) != syntax.needed:
        raise Invalid(f"{measure} {syntax}. This line gives {joined(given, 'and') if given else 'none of those'}")
    if measure in at:
        raise Invalid(f"{measure} is what this line measures, so it cannot also be a condition", measure)
    for larger, smaller in (("i_e", "i_c"), ("i_e", "i_b"), ("i_r", "i_rr")):
        if larger in at and at.get(smaller, 0.0) >= at[larger]:
            raise Invalid(f"{smaller} is a part of {larger}, so it must be the smaller", smaller)
    for key in ("v_cc", "v_r") if syntax.needed > 1 else ():
        if at.get(key) == 0:
            raise Invalid("this source drives the current, so it must be above 0 V", key)
    return FrozenDict(at)


def _unsigned(value: object) -> object:
    """The value without its sign, because a PNP's data sheet prints a minus before every voltage and current."""
    if isinstance(value, str):
        return value.strip().lstrip("-−–").lstrip()
    return abs(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _already_read(schema: dict[str, Any]) -> Read:
    """A field that is passed through. The measure decides how each key is read, so `Spec._prepare` reads them all."""
    return Read(lambda value: value, schema)


_Limit = Annotated[float, _already_read(QUANTITY_SCHEMA)] | None


class Spec(Section):
    """One line of a data sheet: a quantity, its test conditions and, if wanted, its limits. All are magnitudes."""

    measure: Annotated[str, _already_read({"enum": list(MEASURES)})]
    at: Annotated[Mapping[str, float], _already_read(object_schema(dict.fromkeys(CONDITIONS, QUANTITY_SCHEMA)))] = (
        Field(default_factory=FrozenDict)
    )
    min: _Limit = None
    typ: _Limit = None
    max: _Limit = None

    @classmethod
    def _prepare(cls, keys: dict[str, Any], reading: Reading) -> dict[str, Any]:
        measure = take(keys, "measure", _MEASURE)
        if "at" not in keys:
            raise Invalid(f"the key 'at' is missing: {measure} {MEASURES[measure]}")
        with under("at"):
            read = {"measure": measure, "at": read_conditions(measure, keys["at"])}
        limits: dict[str, float] = {}
        for key in (key for key in LIMITS if key in keys):
            with under(key):
                limit = Quantity(MEASURES[measure].dimension)(_unsigned(keys[key]))
                for lower, its_limit in limits.items():
                    if its_limit > limit:
                        raise Invalid(f"'{lower}' is above '{key}'. Limits are magnitudes, for a PNP too")
            limits[key] = limit
        return read | limits

    @classmethod
    def of(cls, measure: str, **at: float) -> Spec:
        """A line without limits, from numbers in volts, amperes, hertz and kelvin."""
        return cls.model_construct(measure=measure, at=FrozenDict(at))

    @property
    def unit(self) -> str:
        """The measure's unit; empty for a pure number."""
        return MEASURES[self.measure].dimension.unit.removeprefix("1")
