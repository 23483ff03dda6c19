"""A device that heats itself, in every kind of analysis."""

import numpy as np
import pytest

import tcad
from tcad.constants import CHARGE
from tests.devices import ROOT, diode, figures, frozen, run, solve, span, transistor

REFERENCE = ROOT / "tests" / "reference" / "self_heating"
PACKAGE = {"resistance": "300 K/W", "capacitance": "1 uJ/K"}


def table(name):
    lines = (REFERENCE / f"{name}.csv").read_text().splitlines()
    return [line.split(",") for line in lines if not line.startswith("#")][1:]


def npn(thermal=PACKAGE, **keys):
    """The device of the reference tables."""
    device = transistor(physics={"avalanche": "van_overstraeten"}, thermal=thermal, **keys)
    epitaxy = {"concentration": 1e16, "thickness": 8, "substrate": 1e19, "length": 0.4}
    device["doping"]["collector"] = {"type": "donor", "profile": "epitaxial", **epitaxy}
    return device | {"layers": [{"thickness": 10}]}


def resistor(thermal):
    """About 100 ohm, at any temperature that it reaches here."""
    contacts = {"a": {"at": "top", "resistance": 100}, "b": {"at": "bottom"}}
    return {"layers": [{"thickness": 1, "donors": 1e19}], "contacts": contacts, "thermal": thermal}


def terminal_power(result):
    return sum(result.voltage(name) * result.current(name) for name in result.contacts)


@pytest.mark.parametrize("row", table("points"), ids=lambda row: f"{row[0]}, {row[1]} V")
def test_steady_states(row):
    result = solve(npn(), bias={"base": row[0], "collector": row[1]})
    kelvin, v_be, i_b, i_c = map(float, row[3:7])
    found = result.data["temperature"] - 300, result.voltage("base"), *map(result.current, ("base", "collector"))
    assert np.ravel(found) == pytest.approx([kelvin - 300, v_be, i_b, i_c], rel=0.01)


@pytest.mark.parametrize("row", table("flyback")[::2], ids=lambda row: f"{row[0]} V, {row[1]} K/W")
def test_the_fold_of_a_voltage_sweep(row):
    found = figures(npn({"resistance": row[1]}), bias={"collector": row[0]}, sweep={"base": span(0.4, 0.64, 4)})
    assert found["runaway_voltage"] == pytest.approx(float(row[2]), rel=1e-3)
    assert found["runaway_current"] == pytest.approx(float(row[3]), rel=0.02)


def test_a_current_drive_passes_through_the_fold():
    kelvin, v_be, i_c = np.array(table("gummel_through_the_fold"), float).T
    result = solve(npn(), bias={"collector": 5}, sweep={"base": [f"{i} uA" for i in np.geomspace(3, 700, 120)]})
    along = np.log(i_c), np.log(result.current("collector"))
    assert np.interp(*along, result.voltage("base")) == pytest.approx(v_be, rel=1e-3)
    assert np.exp(np.interp(*along, np.log(result.data["temperature"] - 300))) == pytest.approx(kelvin - 300, rel=0.01)


def test_admittances():
    rows = np.array(table("admittance"), float)
    result = solve(npn(), type="ac", bias={"base": "100 uA", "collector": 5}, frequency=rows[:, 0].tolist())
    for column, name in ((1, "base"), (3, "collector")):
        heated, held = (rows[:, k] + 1j * rows[:, k + 1] for k in (column, column + 4))
        assert result.admittance("collector", name)[0] == pytest.approx(heated, rel=0.02)
        assert result.data[f"isothermal_y_collector_{name}_re"][0] == pytest.approx(held.real, rel=0.02)
    assert result.data["g_m"] == pytest.approx(rows[0, 5], rel=0.02)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"physics": {"statistics": "fermi", "ionization": "incomplete"}},
        {"geometry": {"emitter_width": 20, "columns": 4}, "beside": {"side": {"shape": "sidewall", "length": 400}}},
    ],
    ids=["plain", "degenerate", "layout"],
)
def test_the_admittance_at_low_frequency_is_the_dc_slope(keys):
    """With non-local avalanche, and a resistance that heats too."""
    bias = {"emitter": 0.0, "base": 0.665, "collector": 9.0}
    device = transistor(thermal=PACKAGE) | keys
    device["contacts"]["emitter"]["resistance"] = 1
    device = frozen(device, bias=bias)
    signal = solve(device, type="ac", bias=bias, frequency=1e-3)
    assert signal.data["temperature"] > 303
    for driven in bias:
        below, above = (solve(device, bias=bias | {driven: bias[driven] + step}) for step in (-1e-4, 1e-4))
        for row in bias:
            slope = (above.current(row) - below.current(row)) / 2e-4
            assert signal.admittance(row, driven).real.item() == pytest.approx(slope.item(), rel=1e-3)


def test_a_slow_sine_gives_the_admittance():
    """Near the thermal pole, where the transient's heat and the small signal's must agree in phase too."""
    device, frequency = frozen(npn(), bias={"base": 0.69, "collector": 5}), 300.0
    signal = solve(device, type="ac", bias={"base": 0.69, "collector": 5}, frequency=frequency)
    sine = {"sine": {"offset": 0.69, "amplitude": 1e-4, "frequency": frequency}}
    times = 3 / frequency + np.arange(16) / (16 * frequency)
    wave = solve(device, type="transient", bias={"base": sine, "collector": 5}, stop=4 / frequency, times=list(times))
    phasor = 2j * np.mean(wave.current("collector") * np.exp(-2j * np.pi * frequency * times)) / 1e-4
    assert phasor == pytest.approx(signal.admittance("collector", "base").item(), rel=0.01)


def hetero_diode():
    device = diode(1e19, 1e17, 1.0, area="1e3 um^2")
    interface = {"traps": 1e12, "recombination_velocity": 1e4}
    device["layers"].insert(1, {"material": "sige", "germanium": 0.2, "thickness": 0.03, "donors": 1e17})
    device["layers"][2]["interface"] = interface
    device["contacts"]["cathode"] |= {"type": "schottky", "barrier": 0.3, "barrier_lowering": True}
    return device


@pytest.mark.parametrize("ambient", [77, 300])
@pytest.mark.parametrize(
    ("device", "bias"),
    [
        (transistor(physics={"statistics": "fermi", "ionization": "incomplete"}), {"emitter": "-4 mA", "collector": 8}),
        (diode(1e20, 2e18, area="1e3 um^2"), {"cathode": "5 mA"}),
        (diode(1e19, 1e16, material="sic", area="1e3 um^2"), {"anode": "3 mA"}),
        (hetero_diode(), {"anode": "20 mA"}),
    ],
    ids=["transistor", "zener", "sic", "interfaces"],
)
def test_a_heated_device_is_the_same_as_one_held_at_its_temperature(device, bias, ambient):
    """Every model's constants follow the temperature, and so do the profiles."""
    if ambient < 100 and device["layers"][0].get("material") == "sic":
        ambient = 200
    device = frozen(device, bias=bias)
    heated = solve(device | {"temperature": ambient, "thermal": {"resistance": 4000}}, bias=bias, profiles="all")
    kelvin = heated.data["temperature"].item()
    assert kelvin - ambient == pytest.approx(4000 * terminal_power(heated).item(), rel=1e-5) and kelvin > ambient + 30
    held = solve(device | {"temperature": kelvin}, bias=bias, profiles="all")
    # A hot deck has fewer trap levels. Their ripple of 1e-4 in the field is several times that in the avalanche.
    allowed = 1e-3 if any("interface" in layer for layer in device["layers"]) else 1e-4
    for name, values in held.data.items():
        scale = allowed * np.nanmax(abs(values))
        assert heated.data[name] == pytest.approx(values, rel=allowed, abs=scale, nan_ok=True), name


@pytest.mark.parametrize("stages", [[(300, 1e-6)], [(50, 2e-8), (100, 0), (250, 4e-6)]])
def test_a_step_of_power_gives_the_closed_form(stages):
    times = np.geomspace(1e-7, 1e-2, 21)
    thermal = [{"resistance": r, "capacitance": c} for r, c in stages]
    step = {"a": {"pwl": [[0, 0], [1e-12, 4]]}}
    result = solve(resistor(thermal), type="transient", bias=step, stop=1e-2, times=times.tolist())
    impedance = sum(r * -np.expm1(-times / (r * c)) if c else r for r, c in stages)
    assert result.data["temperature"] - 300 == pytest.approx(0.16 * impedance, rel=0.005)


def test_charging_a_capacitor_makes_no_heat_but_that_of_its_resistance():
    device = {
        "layers": [{"material": "oxide", "thickness": 0.1}, {"thickness": 1, "donors": 1e19}],
        "contacts": {"gate": {"at": "top", "type": "gate", "work_function": 4.2, "resistance": 1}, "body": {"at": 1.1}},
        "thermal": {"resistance": 100},
    }
    ramp = {"gate": {"pwl": [[0, 0], [1e-6, 10]]}}
    result = solve(device, type="transient", bias=ramp, stop=1e-6, times=[5e-7, 9e-7])
    assert terminal_power(result).min() > 10 * result.current("gate").max() ** 2
    assert result.data["temperature"] - 300 == pytest.approx(100 * result.current("gate") ** 2, rel=0.01)


def test_light_adds_its_absorbed_power():
    device = diode(1e18, 1e16, 50, area="1 mm^2", thermal={"resistance": 500})
    result = solve(device, bias={"anode": 0.4}, light={"flux": 1e19, "absorption_length": 2})
    absorbed = 1e19 * 0.01 * CHARGE * 1.12
    assert terminal_power(result) < 0
    assert result.data["temperature"] - 300 == pytest.approx(500 * (absorbed + terminal_power(result)), rel=0.02)


def test_points_beyond_the_fold_are_a_thermal_runaway():
    results = run(npn(), bias={"collector": 5}, sweep={"base": span(0.75, 0.65, 11)})
    result, found = results["a"], tcad.extract(results)["a"]
    assert result.data["converged"].tolist() == (result.data["v_base"] < 0.698).tolist() == [0] * 6 + [1] * 5
    assert np.isnan(result.data["temperature"][:6]).all() and found["peak_temperature"] is None
    (failure,) = result.failures
    assert "thermal runaway" in failure and "500 K" in failure
    assert found["runaway_voltage"] == pytest.approx(0.6983, abs=1e-4)


def test_a_voltage_sweep_jumps_to_a_hot_state_if_there_is_one():
    collector = {"voltage": 10, "resistance": 100}
    result = solve(npn(), bias={"collector": collector}, sweep={"base": span(0.66, 0.72, 13)})
    rise = result.data["temperature"] - 300
    assert rise == pytest.approx(300 * terminal_power(result), rel=1e-4)
    assert np.diff(rise).max() > 30


@pytest.mark.parametrize("capacitance", [0, 1e-8])
def test_a_transient_stops_at_the_highest_temperature(capacitance):
    thermal = {"resistance": 300, "capacitance": capacitance, "max_temperature": "150 degC"}
    bias = {"base": {"pwl": [[0, 0.6], [1e-5, 0.75]]}, "collector": 5}
    result = run(npn(thermal), type="transient", bias=bias, stop=1e-3)["a"]
    assert "thermal runaway after" in result.failures[0]
    assert np.nanmax(result.data["temperature"]) == pytest.approx(423.15, abs=1)


def test_without_a_capacitance_the_temperature_jumps_at_the_fold():
    collector = {"voltage": 10, "resistance": 100}
    ramp = {"base": {"pwl": [[0, 0.6], [1e-3, 0.7]]}, "collector": collector}
    result = solve(npn({"resistance": 300}), type="transient", bias=ramp, stop=2e-3)
    steady = solve(npn({"resistance": 300}), bias={"base": 0.7, "collector": collector})
    assert result.data["temperature"][-1] == pytest.approx(steady.data["temperature"].item(), abs=0.1)


def test_breakdown_rises_with_the_heat_that_it_makes():
    device, trace = diode(1e20, 1e17, 2.0, area="1e4 um^2"), {"type": "breakdown", "contact": "cathode"}
    heated = figures(device | {"thermal": {"resistance": 1000}}, **trace, current="5 mA")
    assert heated["peak_temperature"] == pytest.approx(300 + 5 * heated["voltage_at_current"], rel=1e-5)
    held = figures(device | {"temperature": heated["peak_temperature"]}, **trace, current="5 mA")
    assert heated["voltage_at_current"] == pytest.approx(held["voltage_at_current"], rel=1e-3)
    burnt = run(device | {"thermal": {"resistance": 1000}}, **trace, current="50 mA")["a"]
    assert "thermal runaway" in burnt.failures[0]


def test_heated_figures_say_what_they_are():
    output = {"bias": {"base": "200 uA"}, "sweep": {"collector": span(0, 8, 17)}}
    heated, plain = figures(npn(), **output), figures(npn(None), **output)
    assert heated["early_voltage"] < plain["early_voltage"] / 2 and "apparent" in heated["notes"]["early_voltage"]
    assert "peak_temperature" not in plain

    gummel = {"bias": {"collector": 5}, "sweep": {"base": span(0.3, 0.697, 30)}}
    heated, plain = figures(npn(), **gummel), figures(npn(None), **gummel)
    for name in ("is", "nf"):
        assert heated[name] == pytest.approx(plain[name], abs=heated["errors"][name] + plain["errors"][name])


def test_the_peak_f_t_is_found_beyond_the_fold_of_the_base_voltage():
    def peak(points):
        currents = {"from": "20 uA", "to": "1.5 mA", "points": points, "scale": "log"}
        return figures(
            npn({"resistance": 200}), type="ac", bias={"collector": 3}, sweep={"base": currents}, frequency=1e6
        )

    rough, dense = peak(5), peak(60)
    assert rough["ft_max"] == pytest.approx(dense["ft_max"], rel=2e-3)
    assert rough["ic_at_ft_max"] == pytest.approx(dense["ic_at_ft_max"], rel=0.03)
    assert "ft_max" not in rough["notes"]


def test_specs_are_pulse_tests():
    specs = {"line": {"measure": "h_fe", "at": {"i_c": "30 mA", "v_ce": 8}}}
    heated, plain = (tcad.datasheet(npn(thermal, specs=specs))["line"]["value"] for thermal in (PACKAGE, None))
    assert heated == plain


def test_the_thermal_resistance_is_a_path_like_any_other():
    deck = tcad.load_deck(npn(analyses={"a": {"type": "dc", "bias": {"collector": 5}, "sweep": {"base": [0.6, 0.62]}}}))
    currents = [
        tcad.extract(tcad.run(deck.with_overrides({"thermal.resistance": value})))["a"]["runaway_current"]
        for value in ("297 K/W", "303 K/W")
    ]
    slopes = tcad.sensitivity(deck.with_overrides({"fit": {"vary": {"thermal.resistance": [100, 900]}}}))
    assert slopes["a.runaway_current"]["thermal.resistance"] == pytest.approx(
        np.log(currents[1] / currents[0]) / np.log(303 / 297), rel=0.01
    )
    assert deck.isothermal().thermal is None and tcad.load_deck(deck.written()) == deck


def test_heating_out_of_a_models_range_is_warned_of():
    result = solve(npn(), bias={"base": "350 uA", "collector": 10})
    assert any("heats itself" in text and "velocity saturation" in text for text in result.warnings)


def test_no_resistance_is_no_heat():
    bias = {"base": 0.75, "collector": 5}
    free, held = (solve(npn(thermal), bias=bias) for thermal in ({"resistance": 0}, None))
    assert free.current("collector") == pytest.approx(held.current("collector"), rel=1e-6)


@pytest.mark.parametrize(
    ("thermal", "message"),
    [
        ({"capacitance": "1 uJ/K"}, "'resistance' is missing"),
        ({"resistance": "300 ohm"}, "thermal.resistance.*is a resistance: expected a thermal resistance"),
        ({"resistance": -1}, "cannot be negative"),
        ({"resistance": 1, "max_temperature": 150}, "must be at least 1 K above the ambient of 300 K"),
        ([{"resistance": 1}] * 17, "1 to 16 pairs"),
        ([{"resistance": 1, "max_temperature": t} for t in (400, 450)], r"thermal\[1\].max_temperature.*another limit"),
        (300, "thermal"),
    ],
)
def test_bad_input(thermal, message):
    with pytest.raises(tcad.DeckError, match=message):
        tcad.load_deck(npn(thermal))
