import math

import pytest

from tcad import units
from tcad.deck.readers.values import read_values
from tcad.errors import Invalid
from tcad.units import Quantity


@pytest.mark.parametrize(
    ("dimension", "spellings", "value"),
    [
        (units.LENGTH, ["0.5", ".5 um", "500nm", "0.5 µm", "0.5 μm", "5e-5 cm", "5000 Å", "0.5 UM", "5e-7 m"], 0.5),
        (units.AREA, ["1e4 um^2", "1e4 µm²", "0.01 mm2", "1e-8 m**2"], 1e-4),
        (units.CONCENTRATION, ["1e16", "1E+16 cm-3", "1e22 m^-3", "1e16/cm3", "1×10¹⁶ cm⁻³", "10^16", "1d16"], 1e16),
        (units.TEMPERATURE, ["300.15", "27 degC", "27 °C", "27℃", "27 C", "300.15 k"], 300.15),
        (units.RESISTANCE, ["10 kohm", "10 kΩ", "10k", "0.01 Mohm", "1e7 mohm", "10 KOhm"], 1e4),
        (units.TIME, ["30 min", "0.5 h", "1.8e12 ns"], 1800),
        (units.FREQUENCY, ["1 MHz", "1 MHZ", "1000 khz", "1e9 mHz"], 1e6),
        (units.VOLTAGE, ["−10 mV", "-0.01v", "-10 mv"], -0.01),
        (units.CURRENT_DENSITY, ["1e5 A/cm^2", "1 mA/um^2", "1e9 A/m2", "100 kA cm^-2"], 1e5),
        (units.MOBILITY, ["1400 cm^2/Vs", "0.14 m^2/(V s)", "1400 cm²/V·s"], 1400),
    ],
)
def test_every_spelling_gives_the_very_same_float(dimension, spellings, value):
    assert {spelling: Quantity(dimension)(spelling) for spelling in spellings} == dict.fromkeys(spellings, value)


@pytest.mark.parametrize(
    ("dimension", "value", "words"),
    [
        (units.LENGTH, "2 V", "is a voltage: expected a length"),
        (units.LENGTH, "2 furlongs", "unknown unit 'furlongs'"),
        (units.LENGTH, "1,5 um", "decimal point"),
        (units.LENGTH, "1:30", "unknown unit"),
        (units.LENGTH, "1e999", "out of range"),
        (units.LENGTH, math.nan, "out of range"),
        (units.LENGTH, "inf", "expected a length"),
        (units.LENGTH, True, "expected a length"),
        (units.FREQUENCY, "1 mhz", "mHz or MHz"),
        (units.CURRENT, "1 MA", "ambiguous"),
    ],
)
def test_a_bad_quantity_is_told_why(dimension, value, words):
    with pytest.raises(Invalid, match=words):
        Quantity(dimension)(value)


def volts(**span):
    return read_values({key.rstrip("_"): value for key, value in span.items()}, (units.VOLTAGE,))


def test_a_range_holds_the_floats_that_would_be_typed():
    assert volts(from_=-0.3, to=0.3, step="100 mV") == (-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3)
    assert volts(from_=0.3, to=-0.3, points=7) == (0.3, 0.2, 0.1, 0.0, -0.1, -0.2, -0.3)
    assert volts(from_=-1e-3, to=-10, points=5, scale="LOG") == (-1e-3, -1e-2, -0.1, -1, -10)
    assert math.copysign(1, volts(from_=0, to=-1, step=1)[0]) == 1


def test_both_ends_are_included_whatever_the_step():
    assert volts(from_=0, to=1, step=-0.4) == (0, 0.4, 0.8, 1)
    assert volts(from_=0, to=1, step=5) == (0, 1)
    assert volts(from_=2, to=2, step=1) == (2,)
    assert len(volts(from_=0, to=1, step=1 / 3)) == 4


def test_a_step_in_celsius_is_a_difference():
    span = {"from": "0 degC", "to": "50 degC", "step": "25 degC"}
    assert read_values(span, (units.TEMPERATURE,)) == (273.15, 298.15, 323.15)
