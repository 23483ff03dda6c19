import math

import pytest

from tcad.deck.readers.drives import Drive, read_axis, read_drive
from tcad.errors import Invalid


@pytest.mark.parametrize(
    ("written", "drive"),
    [
        (2, Drive("voltage", 2)),
        ("1 uA", Drive("current", 1e-6)),
        ("10 A/cm^2", Drive("current_density", 10)),
        ("Open", Drive("open")),
        ({"voltage": "5 V", "resistance": "1 kohm"}, Drive("voltage", 5, 1000)),
        ({"resistance": 50}, Drive("voltage", 0, 50)),
        ({"current": 1e-3}, Drive("current", 1e-3)),
    ],
)
def test_the_kinds_of_drive(written, drive):
    assert read_drive(written) == drive == read_drive(drive.written())


def test_a_bare_zero_goes_with_currents_but_no_other_bare_number_does():
    axis = read_axis("base", {"from": 0, "to": "2 uA", "points": 3})
    assert (axis.kind, axis.values) == ("current", (0, 1e-6, 2e-6))
    with pytest.raises(Invalid, match="a bare number is in V"):
        read_axis("base", [1, "2 uA"])


def test_pwl_is_linear_between_its_points_and_constant_outside():
    drive = read_drive({"pwl": [[1, "1 A/cm^2"], [3, "5 A/cm^2"]]})
    assert [drive.level(area=2, time=time) for time in (0, 1, 2, 3, 9)] == [2, 2, 6, 10, 10]
    assert drive.waveform.corners(stop=3) == [1]
    with pytest.raises(Invalid, match="must increase"):
        read_drive({"pwl": [[1, 0], [1, 5]]})


def test_a_pulse_follows_spice():
    pulse = read_drive({"pulse": {"V1": -1, "V2": 3, "TD": 1, "TR": 2, "TF": 4, "PW": 3, "PER": 10}}).waveform
    assert pulse == read_drive({"pulse": [-1, 3, 1, 2, 4, 3, 10]}).waveform
    assert [pulse(time) for time in (0, 1, 2, 3, 6, 7, 10, 10.5, 12)] == [-1, -1, 1, 3, 3, 2, -1, -1, 1]
    assert pulse.corners(stop=14) == [1, 3, 6, 10, 11, 13]


def test_a_sine_follows_spice():
    drive = read_drive(
        {"sine": {"offset": 1, "amplitude": 2, "frequency": 0.25, "delay": 1, "damping": 3, "phase": 90}}
    )
    assert drive.value == 3
    assert drive.waveform(3) == pytest.approx(1 - 2 * math.exp(-6))
