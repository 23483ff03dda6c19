"""What a card says of itself, against the device's own analyses and against ngspice as a user runs it."""

import re

import numpy as np
import pytest

import tcad
from tcad.cards import fit_card, make_card
from tests.cards.conftest import COLD, HOT, card_of, case, example, needs_ngspice, needs_sound_vbic, simulate

pytestmark = pytest.mark.filterwarnings("error")


def check(card, analysis, name):
    (found,) = (each for each in card.checks if (each.target.analysis, each.target.name) == (analysis, name))
    return found


def warning_on(card, name):
    (found,) = (each for each in card.warnings if f"poor fit to {name}:" in each)
    return found


@needs_sound_vbic
def test_the_vbic_card_of_a_2n3904_follows_its_sheet_hot_and_cold(ngspice):
    deck = case("fitted_2n3904")
    card = make_card(deck, "vbic", (COLD, 300.15, HOT))
    lines = [each for each in card.lines if not each.target.name.startswith("BV")]
    assert (len(lines), card.judge.startswith("ngspice"), "elsewhere" in card.judge) == (45, True, False)
    for line in lines:
        assert abs(line.worst) < (0.25 if line.target.unit == "s" else 0.15), line.target.line

    # The table's two columns are what `tcad datasheet` and a plain netlist give.
    stated = {(each.target.line[0], each.target.temperature): each for each in lines}
    sheet = tcad.datasheet(deck.at_temperature(HOT))
    assert [stated[name, HOT].target.wanted[0] for name in ("vcesat_50mA", "ts")] == pytest.approx(
        [sheet["vcesat_50mA"]["value"], sheet["ts"]["value"]], rel=0.01
    )
    circuit = "ib 0 b 5m\nic 0 c 50m\nq1 c b 0 dut"
    assert ngspice(card, circuit, "op\n{write}", "v(c)", temperature=HOT)[0] == pytest.approx(
        stated["vcesat_50mA", HOT].found, rel=0.002
    )
    v_be, load = sheet["vbesat_10mA"]["value"], (3 - sheet["vcesat_10mA"]["value"]) / 0.01
    circuit = f"vs s 0 pwl(0 {v_be + 10} 10p {v_be - 10})\nrb s b 10k\nvc d 0 3\nrc d c {load}\nq1 c b 0 dut"
    time, current = ngspice(card, circuit, "tran 0.1n 0.4u\n{write}", "time", "i(vc)", temperature=HOT)
    passed = [time[np.argmax(-current < level)] for level in (9e-3, 1e-3)]
    assert [passed[0], passed[1] - passed[0]] == pytest.approx(
        [stated[n, HOT].found[0] for n in ("ts", "tf")], rel=0.03
    )


@needs_sound_vbic
def test_the_hot_gain_does_not_collapse(ngspice):
    card = make_card(case("card_hot_gain_collapses"), "vbic", (COLD, HOT))
    commands = "\n".join(f"alter ib dc={current}\nop\n{{write}}" for current in (2e-4, 5e-4, 1e-3))
    (found,) = -ngspice(card, "ib 0 b 0\nvc c 0 5\nq1 c b 0 dut", commands, "i(vc)", temperature=HOT)
    assert found == pytest.approx([0.060, 0.120, 0.158], rel=0.1)
    tops = {each.target.temperature: each.target.wanted.max() for each in card.comparisons if each.target.name == "I_C"}
    assert min(tops[COLD], tops[HOT]) > 0.85 * tops[300]


def test_a_line_out_of_reach_does_not_spoil_the_curves():
    """Gummel-Poon could meet h_FE in quasi-saturation with an Early voltage of a few volts."""
    card = make_card(case("fitted_2n3904"))
    worst = {each.target.line[0]: abs(each.worst) for each in card.lines}
    assert max(worst[name] for name in ("hfe_1mA", "hfe_10mA", "vcesat_10mA", "vcesat_50mA", "ts")) < 0.15
    assert max(abs(each.worst) for each in card.comparisons if each.target.name == "the output slope") < 0.3
    assert "I_C = 100 mA" in warning_on(card, "h_FE")


def test_a_contacts_resistance_leaves_the_transit_time_alone():
    behind, bare = (make_card(case("card_behind_resistor", **{"contacts.anode.resistance": ohm})) for ohm in (8, 0))
    assert behind.parameters["TT"] == pytest.approx(737e-9, rel=0.1)
    assert behind.parameters["TT"] == pytest.approx(bare.parameters["TT"], rel=0.1)


@needs_ngspice
def test_a_short_recovery_is_stated(ngspice):
    card = make_card(case("rectifier_card_short_recovery"))
    circuit = "vs s 0 pwl(0 25.8 1u 25.8 1.01u -50)\nr1 s a 50\nd1 a 0 dut"
    time, current = ngspice(card, circuit, "tran 1n 3u\n{write}", "time", "i(vs)")
    charge = check(card, "rr", "the recovered charge")
    assert charge.target.wanted == pytest.approx(1.04e-6, rel=0.03)
    assert charge.found == pytest.approx(np.trapezoid(current.clip(0), time), rel=0.02)
    assert "for the device's 1.04 uC" in warning_on(card, "the recovered charge in 'rr'")
    assert "without a tail" in warning_on(card, "the recovery time in 'rr'")


def test_a_pin_diodes_resistance_is_named_as_beyond_the_model():
    card = make_card(case("pin_card_rf_resistance"))
    assert check(card, "rf", "the resistance").target.wanted[1:4] == pytest.approx([61, 6.6, 0.82], rel=0.05)
    assert re.search(r"times too low.*f = 100 MHz; the model has a series", warning_on(card, "the resistance in 'rf'"))


def test_the_miss_in_leakage_has_its_size():
    card = make_card(case("card_reverse_leakage"))
    words = warning_on(card, "the reverse current in 'leakage'")
    times = float(re.search(r"(\d+) times too low, .* for the device's 21.\d nA, at V = -20 V", words)[1])
    assert times == pytest.approx(21.7e-9 / card.parameters["IS"], rel=0.06)


@pytest.mark.parametrize("name", ["npn", "diode", "coil_recovery", "diode_connected", "photodiode", "npn_substrate"])
def test_no_analysis_is_passed_over(name):
    card = card_of(name)
    assert [each for each in example(name).analyses if f"'{each}'" not in card.text()] == []


def test_every_misfit_of_a_transistor_has_its_bias():
    assert [each for each in card_of("npn").misfits if ", at " not in each] == []


def test_a_miss_on_the_sheet_is_a_warning():
    card = card_of("power_npn")
    poor = {each.target.name for each in card.lines if abs(each.worst) > 0.25}
    assert "V_CE(sat)" in poor
    assert all(warning_on(card, name) for name in poor - {"V_CE(sat)"})
    assert any("V_CE(sat)" in each for each in card.brief_warnings)


def test_hot_and_cold_cover_the_currents_of_tnom():
    plots = [each.target for each in card_of("npn").comparisons if each.target.name == "I_C"]
    assert min(each.wanted.max() for each in plots) > 0.8 * plots[0].wanted.max()


@needs_ngspice
def test_the_stated_gmin_gives_the_stated_misfit(ngspice):
    card = fit_card(tcad.run(example("npn", area="1 um^2"), only=["gummel"]))
    (base,) = (each for each in card.comparisons if each.target.name == "I_B")
    option, vbe = re.search(r"`(\.options gmin=\S+)`", card.text())[1], base.target.axis.values[0]
    errors = [
        -ngspice(card, f"{each}\nvb b 0 {vbe}\nvc c 0 2\nq1 c b 0 dut", "op\n{write}", "i(vb)")[0] / base.found[0] - 1
        for each in (option, ".options gmin=1e-12")
    ]
    assert np.abs(errors[0]).max() < 0.02 < 0.25 < np.abs(errors[1]).max()


@needs_ngspice
@pytest.mark.parametrize("temperature", [COLD, HOT])
def test_the_gain_keeps_its_temperature_law_without_the_t_coefficients(ngspice, temperature):
    card = card_of("npn")
    kept = {name: value for name, value in card.parameters.items() if not re.fullmatch(r"T\w+\d", name)}
    portable = type(card)(card.kind, card.results, kept)
    point = simulate(example("npn"), temperature, type="dc", bias={"base": "50 uA", "collector": 2})
    (found,) = -ngspice(portable, "ib 0 b 50u\nvc c 0 2\nq1 c b 0 dut", "op\n{write}", "i(vc)", temperature=temperature)
    assert found == pytest.approx(
        point.current("collector"), rel=0.2
    )  # the gain halves in the cold, and not as a power of T


@needs_sound_vbic
def test_self_heating_switched_on_as_the_card_says(ngspice):
    deck = example("self_heating")
    card = card_of("self_heating", "vbic")
    element = re.search(r"`(Q1 .*) NAME`", card.text())[1]
    circuit = f"ib 0 b 300u\nvc c 0 8\nve e 0 0\n{element} dut"
    current, rise = ngspice(card, circuit, "op\n{write}", "i(vc)", "v(dt)")
    point = simulate(deck, type="dc", bias={"base": "300 uA", "collector": 8})
    assert (-current, rise) == (
        pytest.approx(point.current("collector"), rel=0.05),
        pytest.approx(point.data["temperature"] - 300, rel=0.05),
    )
    assert abs(check(card, "warming, heated", "the rise time").worst) < 0.15
    assert "has no self-heating" in warning_on(card_of("self_heating"), "I_C in 'output, heated'")


def test_a_line_at_its_own_temperature_brings_temperature_laws():
    def card_with(temperature):
        line = {"measure": "v_f", "at": {"i_f": "1 mA", "temperature": temperature}}
        return make_card(example("schottky", specs={"vf": line}))

    near, hot = card_with("27 degC"), card_with("100 degC")
    assert ("EG" in near.parameters, "EG" in hot.parameters) == (False, True)
    assert [(each.target.temperature, abs(each.worst) < 0.03) for each in hot.lines[:1]] == [(373.15, True)]
