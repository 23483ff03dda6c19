"""Quantities: a number with an optional unit becomes a float in the deck's own unit."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache

from tcad.errors import Invalid, shown
from tcad.unit_words import repaired, symbols_for

PREFIXES = {"a": -18, "f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "k": 3, "M": 6, "G": 9, "T": 12}
_SUPERSCRIPTS = re.compile("[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOOKALIKES = str.maketrans({"μ": "u", "Μ": "u", "−": "-", "–": "-", "×": "x", "·": "*", "⋅": "*", "Ω": "ohm"})
_TIMES_TEN = re.compile(r"^([-+]?)(?:([\d.]+) ?[xX*] ?)?10(?:\^|\*\*)\(?([-+]?\d+)\)?")
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[eEdD]([-+]?\d{1,4}))?\s*(.*)", re.ASCII)
_PUNCTUATION = re.compile(r"[\s^*().{}]")


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity: its name, the unit of a bare number, and the size of each other unit."""

    name: str
    unit: str
    sizes: dict[str, Decimal] = field(repr=False)  # by spelling without punctuation
    examples: str = ""
    zeros: dict[str, Decimal] = field(default_factory=dict, repr=False)  # the offsets of scales such as degC

    def __reduce__(self) -> str:
        """Dimensions are compared by identity, so a pickle holds only the name of the module's constant."""
        return next(name for name, each in globals().items() if each is self)


def _units(spellings: str, power: int = 0, prefixes: str = "") -> dict[str, Decimal]:
    steps = {"": 0} | {prefix: PREFIXES[prefix] for prefix in prefixes}
    return {
        prefix + spelling: Decimal(1).scaleb(power + step)
        for spelling in spellings.split()
        for prefix, step in steps.items()
    }


def _per_length(order: int) -> dict[str, Decimal]:
    sizes: dict[str, Decimal] = {}
    for length, power in (("cm", 0), ("m", -2), ("um", 4), ("nm", 7)):
        per = " ".join(f"{count}/{length}{order}" for count in ("", "1", "at", "atom", "atoms", "ions"))
        sizes |= _units(f"{length}-{order} {per}", power * order)
    return sizes


_CELSIUS = "degC °C ºC C celsius"
NUMBER = Dimension("a plain number", "1", {})
LENGTH = Dimension(
    "a length",
    "um",
    _units("m", 6, "pnum") | _units("cm", 4) | _units("micron microns") | _units("Å angstrom angstroms", -4, "k"),
    "nm, um, mm or cm",
)
AREA = Dimension(
    "an area",
    "cm^2",
    _units("cm2") | _units("m2", 4) | _units("mm2", -2) | _units("um2", -8) | _units("nm2", -14),
    "um^2, mm^2 or cm^2",
)
CONCENTRATION = Dimension("a concentration", "cm^-3", _per_length(3) | _units("/cc at/cc atoms/cc"), "cm^-3 or m^-3")
DOSE = Dimension("a dose", "cm^-2", _per_length(2), "cm^-2 or m^-2")
TEMPERATURE = Dimension(
    "a temperature",
    "K",
    _units(f"K °K kelvin {_CELSIUS}"),
    "K or degC",
    dict.fromkeys(_CELSIUS.split(), Decimal("273.15")),
)
ENERGY = Dimension("an energy", "eV", _units("eV", 0, "m"), "eV or meV")
VOLTAGE = Dimension("a voltage", "V", _units("V", 0, "numk") | _units("volt volts"), "mV, V or kV")
CURRENT = Dimension("a current", "A", _units("A", 0, "afpnumk") | _units("amp amps"), "nA, uA, mA or A")
CURRENT_DENSITY = Dimension(
    "a current density",
    "A/cm^2",
    _units("A/cm2 Acm-2", 0, "afpnumkM")
    | _units("A/m2 Am-2", -4, "mkM")
    | _units("A/mm2", 2, "num")
    | _units("A/um2", 8, "fpnum"),
    "A/cm^2 or mA/um^2",
)
RESISTANCE = Dimension(
    "a resistance",
    "ohm",
    _units("ohm ohms", 0, "umkMGT") | _units("k", 3) | _units("meg megohm", 6),
    "ohm, kohm or Mohm",
)
TIME = Dimension(
    "a time",
    "s",
    _units("s sec", 0, "fpnum")
    | _units("second seconds")
    | dict.fromkeys(("min", "minute", "minutes"), Decimal(60))
    | dict.fromkeys(("h", "hr", "hour", "hours"), Decimal(3600)),
    "ps, ns, us, ms, s, min or h",
)
INDUCTANCE = Dimension("an inductance", "H", _units("H", 0, "pnum") | _units("henry"), "nH, uH, mH or H")
CAPACITANCE = Dimension("a capacitance", "F", _units("F", 0, "afpnum") | _units("farad"), "fF, pF, nF or uF")
CHARGE = Dimension("a charge", "C", _units("C", 0, "afpnum") | _units("coulomb"), "pC, nC or uC")
CONDUCTANCE = Dimension("a conductance", "S", _units("S mho mhos", 0, "pnum") | _units("siemens"), "uS, mS or S")
FREQUENCY = Dimension("a frequency", "Hz", _units("Hz", 0, "umkMGT"), "Hz, kHz, MHz or GHz")
ANGLE = Dimension("an angle", "deg", _units("deg ° degrees") | {"rad": Decimal(math.degrees(1))}, "deg or rad")
MOBILITY = Dimension(
    "a mobility", "cm^2/Vs", _units("cm2/Vs cm2/V/s cm2V-1s-1 cm2/V-s") | _units("m2/Vs m2/V/s", 4), "cm^2/Vs or m^2/Vs"
)
VELOCITY = Dimension("a velocity", "cm/s", _units("cm/s cms-1") | _units("m/s", 2, "k"), "cm/s or m/s")
RADIATIVE = Dimension("a radiative coefficient", "cm^3/s", _units("cm3/s cm3s-1") | _units("m3/s", 6), "cm^3/s")
AUGER = Dimension("an Auger coefficient", "cm^6/s", _units("cm6/s cm6s-1") | _units("m6/s", 12), "cm^6/s")
RICHARDSON = Dimension(
    "a Richardson constant",
    "A/cm^2K^2",
    _units("A/cm2K2 A/cm2/K2 Acm-2K-2") | _units("A/m2K2 A/m2/K2 Am-2K-2", -4),
    "A/cm^2K^2",
)
PER_LENGTH = Dimension("a rate per length", "1/cm", _per_length(1) | _units("1/cm /cm") | _units("1/m /m", -2), "1/cm")
FIELD = Dimension(
    "an electric field",
    "V/cm",
    _units("V/cm Vcm-1", 0, "kM") | _units("V/m Vm-1", -2, "kMG") | _units("V/um", 4) | _units("V/nm", 7),
    "V/cm, MV/cm or V/um",
)
STATE_DENSITY = Dimension(
    "a density of surface states",
    "cm^-2 eV^-1",
    _units("cm-2eV-1 eV-1cm-2 cm-2/eV /cm2/eV 1/cm2/eV /cm2eV 1/cm2eV /eV/cm2 1/eV/cm2 /eVcm2 1/eVcm2")
    | _units("m-2eV-1 eV-1m-2 /m2/eV 1/m2/eV", -4),
    "cm^-2 eV^-1",
)
PHOTON_FLUX = Dimension(
    "a flux of photons",
    "cm^-2 s^-1",
    _units("cm-2s-1 s-1cm-2 cm-2/s /cm2/s 1/cm2/s /cm2s 1/cm2s photons/cm2/s photons/cm2s")
    | _units("m-2s-1 s-1m-2 /m2/s 1/m2/s photons/m2/s", -4),
    "cm^-2 s^-1",
)
DECIBELS = Dimension("a ratio in decibels", "dB", _units("dB"), "dB")
_DEGREES = ("K", "degC", "°C", "ºC", "C")
THERMAL_RESISTANCE = Dimension(
    "a thermal resistance",
    "K/W",
    _units(" ".join(f"{degree}/W {degree}W-1" for degree in _DEGREES))
    | _units(" ".join(f"{degree}/mW" for degree in _DEGREES), 3)
    | _units("K/kW mK/W", -3)
    | _units("kK/W", 3),
    "K/W or degC/W",
)
HEAT_CAPACITY = Dimension(
    "a heat capacity",
    "J/K",
    _units(" ".join(f"J/{degree} Ws/{degree}" for degree in _DEGREES) + " JK-1", 0, "fpnumk"),
    "pJ/K, uJ/K or J/K",
)
COMMON = (LENGTH, AREA, CONCENTRATION, DOSE, TEMPERATURE, ENERGY, VOLTAGE, CURRENT, RESISTANCE, TIME, FREQUENCY)


def _plain(text: str) -> str:
    if text.isascii():
        return text.strip()
    raised = _SUPERSCRIPTS.sub(lambda digits: "^" + digits[0], text.replace("º", "°"))
    return unicodedata.normalize("NFKC", raised).translate(_LOOKALIKES).strip()


@lru_cache(maxsize=1024)
def find_unit(written: str, dimensions: tuple[Dimension, ...]) -> tuple[Dimension, str] | None:
    """The dimension of a unit and its proper spelling. Letter case matters only to tell milli from mega."""
    unit = _PUNCTUATION.sub("", _plain(written))
    matches = [(each, known) for each in dimensions for known in each.sizes if known.lower() == unit.lower()]
    if not matches:
        unit = _PUNCTUATION.sub("", symbols_for(_plain(repaired(written))))
        return next(((each, unit) for each in dimensions if unit in each.sizes), None)
    if unit[0] not in "mM" or unit[1:].lower() not in map(str.lower, matches[0][0].sizes):
        return matches[0]
    same_prefix = [match for match in matches if match[1][0] == unit[0]]
    if not same_prefix or (unit == "mhz" and len(matches) > 1):
        proper = " or ".join(known for _, known in matches)
        raise Invalid(f"the unit {shown(written)} is ambiguous, since m is milli and M is mega: write {proper}")
    return same_prefix[0]


def split_quantity(text: str) -> tuple[Decimal, str] | None:
    """The number that `text` starts with, and the rest."""
    text = _plain(text[:200])
    if "^" in text or "**" in text:
        text = _TIMES_TEN.sub(lambda match: f"{match[1]}{match[2] or 1}e{match[3]}", text)
    match = _QUANTITY.fullmatch(text)
    return (Decimal(f"{match[1]}e{match[2] or 0}"), match[3]) if match else None


def _expected(dimensions: tuple[Dimension, ...]) -> str:
    return " or ".join(dimension.name for dimension in dimensions)


@lru_cache(maxsize=4096)
def _read_text(text: str, dimensions: tuple[Dimension, ...], difference: bool) -> tuple[float, Dimension | None]:
    parts = split_quantity(text) if len(text) <= 200 else None
    if parts is None:
        raise Invalid(f"expected {_expected(dimensions)}, not {shown(text)}")
    number, unit = parts
    if not unit:
        return float(number), None
    if re.match(r",\d", unit):
        raise Invalid(f"{shown(text)} holds a comma: write a decimal point, and no thousands separator")
    found = find_unit(unit, dimensions)
    if found is None:
        other = next((each for each in (*COMMON, CURRENT_DENSITY) if _PUNCTUATION.sub("", unit) in each.sizes), None)
        fault = f"is {other.name}" if other else f"has the unknown unit {shown(unit)}"
        examples = "; ".join(dimension.examples for dimension in dimensions)
        raise Invalid(f"{shown(text)} {fault}: expected {_expected(dimensions)}" + (examples and f" ({examples})"))
    dimension, known = found
    # Decimal arithmetic, so that 500 nm and 0.5 um are the same float.
    return float(number * dimension.sizes[known] + (0 if difference else dimension.zeros.get(known, 0))), dimension


def read_any(
    value: object, dimensions: tuple[Dimension, ...], difference: bool = False
) -> tuple[float, Dimension | None]:
    """A quantity and which of `dimensions` its unit has (None if bare). A `difference` of 1 degC is 1 K."""
    if isinstance(value, str):
        number, dimension = _read_text(value, dimensions, difference)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        number, dimension = float(value), None
    else:
        raise Invalid(f"expected {_expected(dimensions)}, not {shown(value)}")
    if not abs(number) < 1e100 or 0 < abs(number) < 1e-100:
        raise Invalid(f"{shown(value)} is out of range: a number must be 0, or between 1e-100 and 1e100 in size")
    return number + 0.0, dimension


def with_unit(number: float, dimension: Dimension) -> str:
    return f"{number:g}" if dimension is NUMBER else f"{number:g} {dimension.unit}"


def write_like(number: float, model: object, dimensions: tuple[Dimension, ...]) -> str:
    """Format a number to six digits, in the same unit as the text `model`, or bare if `model` has no unit."""
    parts = split_quantity(str(model))
    suffix = f" {dimensions[0].unit}" if parts is None and dimensions and dimensions[0] is not NUMBER else ""
    if parts and (found := find_unit(parts[1], dimensions)):
        dimension, known = found
        number = (number - float(dimension.zeros.get(known, 0))) / float(dimension.sizes[known])
        typed = re.match(r"\s*[-+]?[\d.]+(?:[eE][-+]?\d+)?(?![\d.^*]| ?[xX×*])(.*)", str(model))
        suffix = typed[1] if typed else f" {parts[1]}"
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{number:.6g}") + suffix


@dataclass(frozen=True)
class Quantity:
    """Reads a quantity of one dimension, and checks its bounds."""

    dimension: Dimension
    low: float = -math.inf
    high: float = math.inf
    positive: bool = False

    def __call__(self, value: object) -> float:
        number, _ = read_any(value, (self.dimension,))
        if number <= 0 and (self.positive or self.low > 0):
            raise Invalid(f"must be above {with_unit(0, self.dimension)}, not {shown(value)}")
        if number < self.low:
            bound = "cannot be negative" if self.low == 0 else f"must be at least {with_unit(self.low, self.dimension)}"
            raise Invalid(f"{bound}, and it is {shown(value)}")
        if number > self.high:
            raise Invalid(f"must be at most {with_unit(self.high, self.dimension)}, and it is {shown(value)}")
        return number


@dataclass(frozen=True)
class Count:
    """Reads a whole number between bounds."""

    low: int
    high: int

    def __call__(self, value: object) -> int:
        parts = split_quantity(str(value)) if isinstance(value, str | int | float) else None
        if parts is None or parts[1] or parts[0] != parts[0].to_integral_value():
            raise Invalid(f"expected a whole number, not {shown(value)}")
        if parts[0] > self.high:
            raise Invalid(f"{shown(value)} is above the limit of {self.high:,}")
        if parts[0] < self.low:
            raise Invalid(f"must be at least {self.low}, and it is {shown(value)}")
        return int(parts[0])
