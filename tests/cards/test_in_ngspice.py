"""Cards in ngspice against simulations that they were not fitted to."""

import re
from functools import cache

import numpy as np
import pytest

import tcad
from tcad.cards import fit_card, make_card
from tcad.cli.shipped import shipped_decks
from tests.cards.conftest import COLD, HOT, card_of, case, example, needs_ngspice, simulate, sweep

pytestmark = [needs_ngspice, pytest.mark.filterwarnings("error")]
SIGNS = {"npn": 1, "pnp": -1}


@cache
def gummel(name, temperature):
    """V_BE, I_B and I_C over the three and a half decades below the point at which the gain has halved."""
    sign = SIGNS[name]
    vbe = sign * np.arange(0.3, 1.05, 0.005).round(3)
    plot = simulate(example(name), temperature, type="dc", bias={"collector": 2 * sign}, sweep={"base": vbe.tolist()})
    ib, ic = plot.current("base"), plot.current("collector")
    last = np.flatnonzero(ic / ib > np.max(ic / ib) / 2)[-1]
    band = (np.arange(len(vbe)) <= last) & (ic / ic[last] > 10**-3.5)
    assert last < len(vbe) - 1
    assert not band[0]
    return vbe[band], ib[band], ic[band]


def common_emitter(vce):
    return f"vb b 0 0 ac 1\nvc c 0 {vce}\nq1 c b 0 dut"


@pytest.mark.parametrize("name", SIGNS)
@pytest.mark.parametrize(
    ("model", "temperature", "tolerance"),
    [(None, 300, 0.1), ("vbic", 300, 0.1), (None, COLD, 0.2), (None, 358, 0.2), (None, HOT, 0.2)],
)
def test_the_gummel_plot(ngspice, name, model, temperature, tolerance):
    vbe, *currents = gummel(name, temperature)
    circuit = common_emitter(2 * SIGNS[name])
    found = -ngspice(card_of(name, model), circuit, sweep("vb", vbe), "i(vb)", "i(vc)", temperature=temperature)
    assert found == pytest.approx(np.array(currents), rel=tolerance, abs=0)


@pytest.mark.parametrize("temperature", [COLD, HOT])
def test_vbics_temperature_laws(ngspice, temperature):
    """Before version 41, ngspice keeps TNOM's thermal voltage. At low injection a scaled V_BE makes up for that."""
    card = card_of("npn", "vbic")
    assert "ngspice 41 or later" in card.text()
    vbe, *currents = (values[:12] for values in gummel("npn", temperature))
    if int(re.search(r"(?:in|from) ngspice (\d+)", card.text())[1]) < 41:
        vbe = vbe * 300 / temperature
    found = -ngspice(card, common_emitter(2), sweep("vb", vbe), "i(vb)", "i(vc)", temperature=temperature)
    assert found == pytest.approx(np.array(currents), rel=0.2, abs=0)


@pytest.mark.parametrize("name", SIGNS)
def test_f_t_up_to_its_peak(ngspice, name):
    vbe, vce = SIGNS[name] * np.arange(0.55, 0.87, 0.01), 2 * SIGNS[name]
    speed = simulate(example(name), type="ac", bias={"collector": vce}, sweep={"base": vbe.tolist()}, frequency=[1e5])
    f_t = speed.data["f_t"][: np.argmax(speed.data["f_t"]) + 1]
    commands = "\n".join(f"alter vb dc={v}\nac lin 1 1e5 1e5\n{{write}}" for v in vbe[: len(f_t)])
    for model in (None, "vbic"):
        (inverse,) = ngspice(card_of(name, model), common_emitter(vce), commands, "imag(i(vb)/i(vc))")
        assert 1e5 / inverse == pytest.approx(f_t, rel=0.15)


def test_vbic_follows_quasi_saturation_and_gummel_poon_says_that_it_cannot(ngspice):
    output = tcad.run(example("power_npn"), only=["output"])["output"]
    for vce, ib, ic in zip(
        output.voltage("collector"), output.current("base"), output.current("collector"), strict=True
    ):
        circuit = f"ib 0 b {ib[0]}\nvc c 0 0\nq1 c b 0 dut"
        (found,) = -ngspice(card_of("power_npn", "vbic"), circuit, sweep("vc", vce), "i(vc)")
        assert found == pytest.approx(ic, abs=0.12 * ic.max())
    assert any("poor fit to the output curves" in warning for warning in card_of("power_npn").warnings)


def test_vbic_has_weak_avalanche(ngspice):
    vce = np.arange(2.0, 14.1, 2)
    ic = simulate(example("npn"), type="dc", bias={"base": "10 uA"}, sweep={"collector": vce.tolist()}).current(
        "collector"
    )
    (found,) = -ngspice(card_of("npn", "vbic"), "ib 0 b 10u\nvc c 0 0\nq1 c b 0 dut", sweep("vc", vce), "i(vc)")
    assert ic[-1] > 1.5 * ic[0]  # the Early effect alone gives 1.15
    assert found == pytest.approx(ic, rel=0.1)


@pytest.mark.parametrize(("name", "model"), [("npn", None), ("pnp", None), ("npn", "vbic"), ("gold_switch", None)])
@pytest.mark.parametrize(("base", "load", "off"), [(1e4, 1e3, -2), (4.7e3, 1e3, 0)])
def test_a_saturating_inverters_storage_time(ngspice, name, model, base, load, off):
    sign = SIGNS.get(name, 1)
    drive = {"pwl": [[0, 5 * sign], [1e-8, 5 * sign], [1.1e-8, off * sign]], "resistance": base}
    bias = {"base": drive, "collector": {"voltage": 5 * sign, "resistance": load}}
    device = simulate(example(name), type="transient", bias=bias, stop=1e-6)
    circuit = f"vs s 0 pwl(0 {5 * sign} 10n {5 * sign} 11n {off * sign})\nrb s b {base}\n"
    circuit += f"vc d 0 {5 * sign}\nrc d c {load}\nq1 c b 0 dut"
    time, vce = ngspice(card_of(name, model), circuit, "tran 0.2n 1u\n{write}", "time", "v(c)")

    def storage(time, vce):
        return np.interp(0.1, np.maximum.accumulate((vce - vce[0]) / (5 * sign - vce[0])), time) - 1.05e-8

    assert storage(time, vce) == pytest.approx(storage(device.data["time"], device.voltage("collector")), rel=0.25)


@pytest.mark.parametrize("temperature", [COLD, 300, 350, HOT])
def test_a_diode(ngspice, temperature):
    deck, card, currents = example("diode"), card_of("diode"), np.geomspace(1e-7, 1e-2, 6)
    forward = simulate(deck, temperature, type="dc", sweep={"anode": [f"{i} A" for i in currents]})
    breakdown = simulate(deck, temperature, type="breakdown", contact="cathode")
    commands = "\n".join(f"alter ia dc={i}\nop\n{{write}}" for i in (*currents, -1e-4))
    (found,) = ngspice(card, "ia 0 a 0\nd1 a 0 dut", commands, "v(a)", temperature=temperature)
    assert found[:-1] == pytest.approx(forward.voltage("anode"), abs=0.012)
    assert -found[-1] == pytest.approx(breakdown.voltage("cathode")[-1], rel=0.03)


def both_cards(deck):
    return fit_card(tcad.run(deck)), make_card(deck)


def test_an_emitter_in_reverse_keeps_its_capacitance():
    for card in both_cards(case("reverse_emitter")):
        assert (card.parameters["CJE"], card.parameters["CJC"]) == pytest.approx((8.3e-12, 2.5e-12), rel=0.05, abs=0)


def test_a_gummel_plot_at_zero_vcb(ngspice):
    deck = case("gummel_at_zero_vcb_card")
    results = tcad.run(deck)
    plot = results["gummel"]
    kept = plot.current("collector") < tcad.extract(results)["gummel"]["ic_rolloff"]
    for card in (fit_card(results), make_card(deck)):
        circuit = "ve e 0 0\nvc c 0 0\nq1 c 0 e dut"
        (found,) = -ngspice(card, circuit, sweep("ve", plot.voltage("emitter")[kept]), "i(vc)")
        assert found == pytest.approx(plot.current("collector")[kept], rel=0.14, abs=0)
        knee = card.parameters["IKF"] / (2 * card.parameters.get("NKF", 0.5))  # the gain first falls as I_C / knee
        assert 0.58 / 1.6 < knee < 0.58 * 1.6  # it trades against RE


def test_inverse_sweeps_are_in_the_card(ngspice):
    for card in both_cards(case("inverse_sweeps_ignored")):
        (gain,) = ngspice(card, "vb b 0 0\nve e 0 1\nq1 0 b e dut", sweep("vb", [0.3, 0.4]), "i(ve)/i(vb)")
        assert gain == pytest.approx([9, 27], rel=0.1)
        (ie,) = -ngspice(card, "ib 0 b 1u\nve e 0 0\nq1 0 b e dut", sweep("ve", [1, 2]), "i(ve)")
        assert ie[0] / (ie[1] - ie[0]) - 1 == pytest.approx(12, rel=0.1)


@pytest.mark.parametrize(("name", "words"), [("four_layer_diode", "blocks"), ("punched_through", "punched through")])
def test_a_device_that_no_model_describes_gets_no_card(name, words):
    with pytest.raises(tcad.ResultsError, match=words):
        make_card(case(name))


def test_a_layout_gives_the_base_resistance_and_the_outer_capacitance(ngspice):
    deck = example("planar_npn", **{"beside.side": None})  # a sidewall's capacitance bypasses a part of the stripe
    card = make_card(deck)
    point = simulate(deck, type="ac", bias={"collector": 2}, sweep={"base": [0.6, 0.75]}, frequency=[1e8])
    p, contact = card.parameters, 5
    assert p["RB"] == pytest.approx(point.data["r_b"][0], rel=0.1)
    assert contact <= p["RBM"] < contact + 0.3 * (p["RB"] - contact)
    assert 0.3 < p["IRB"] * (p["RB"] - contact) / 0.026 < 10  # crowding sets in at a drop of some kT/q
    assert p["CJC"] > 3 * card_of("npn").parameters["CJC"]  # the outer base has twice the emitter's area, and a rim
    assert 0.25 < p["XCJC"] < 0.6  # a third, and the contact's resistance feeds all of it
    real, imaginary = -ngspice(
        card, common_emitter(2), "alter vb dc=0.75\nac lin 1 1e8 1e8\n{write}", "real(i(vb))", "imag(i(vb))"
    )
    assert (1 / (real + 1j * imaginary)).real == pytest.approx((1 / point.admittance("base", "base")[1]).real, rel=0.15)


def test_a_base_contacts_resistance_is_the_whole_of_rb():
    results = tcad.run(example("npn", **{"contacts.base.resistance": 30}), only=["gummel"])
    card = fit_card(results)
    assert (card.parameters["RB"], "RBM" in card.parameters, card.warnings) == (30, False, [])


def test_a_gummel_plot_ends_where_avalanche_lifts_the_gain_again():
    (ic,) = (each for each in card_of("algaas_hbt").comparisons if each.target.name == "I_C")
    assert ic.target.wanted.max() > 1e6 * ic.target.wanted.min()
    assert ic.errors.max() < 0.25


@pytest.mark.parametrize("name", shipped_decks())
def test_every_examples_card_runs_hot_and_cold(ngspice, name):
    device = tcad.run(example(name), only=[]).device
    if not (device.is_transistor or device.diode_terminals):
        with pytest.raises(tcad.ResultsError, match="needs a transistor"):
            card_of(name)
        return
    card = card_of(name)
    assert not any("no solution" in line or "none" in line for line in card.misfits)
    sign = -1 if card.kind == "PNP" else 1
    circuit = "vb b 0 0\nd1 b 0 dut" if card.kind == "D" else common_emitter(sign)
    for temperature in (COLD, 300.15, HOT):
        (current,) = -sign * ngspice(
            card, circuit, sweep("vb", sign * np.arange(0, 1, 0.1)), "i(vb)", temperature=temperature
        )
        assert len(current) == 10
        assert np.all(np.diff(current[5:]) > 0)


def test_a_large_hot_transistor_keeps_its_leakage_legal(ngspice):
    """ngspice multiplies an ISE or ISC above 1e-4 A by IS."""
    deck = example("npn", area="1 cm^2", temperature=448)
    card, vbe = make_card(deck), np.arange(0.2, 0.41, 0.1)
    assert max(card.parameters["ISE"], card.parameters["ISC"]) < 1e-4
    plot = simulate(deck, 448, type="dc", bias={"collector": 2}, sweep={"base": vbe.tolist()})
    (found,) = -ngspice(card, common_emitter(2), sweep("vb", vbe), "i(vb)", temperature=448)
    assert found == pytest.approx(plot.current("base"), rel=0.15)


@pytest.mark.parametrize(("name", "model"), [("npn", "gummel-poon"), ("planar_npn", "gummel-poon"), ("npn", "vbic")])
def test_a_card_has_the_noise_figure_of_its_device(ngspice, name, model):
    line = {"measure": "noise_figure", "at": {"i_c": 1e-3, "v_ce": 5, "frequency": 1e3, "source_resistance": 1e3}}
    card = card_of(name, model if model == "vbic" else None)
    device = tcad.datasheet(example(name, specs={"nf": line}))["nf"]["value"]
    (stated,) = (each for each in card.lines if each.target.name == "NF" and each.target.temperature == 300)

    def in_ngspice(i_c):
        """A slow loop holds the collector's current. The source is ideal, so its own noise is not in the result."""
        circuit = (
            f"vc s 0 5\nvm s c 0\nq1 c b 0 dut\nhout out 0 vm 1\niset 0 n {i_c}\nfloop n 0 vm 1\ncloop n 0 1e3\n"
            "ebias a 0 n 0 1\nvin i a dc 0 ac 1\nrs i b 1k noisy=0\n.nodeset v(n)=0.7"
        )
        (volts,) = ngspice(
            card, circuit, "noise v(out) vin lin 2 1k 1.001k\nsetplot noise1\n{write}", "inoise_spectrum"
        )
        return 10 * np.log10(1 + volts[0] ** 2 / (4 * 1.380649e-23 * 290 * 1e3))

    assert in_ngspice(1e-3) == pytest.approx(device, abs=0.2)
    assert in_ngspice(stated.target.line[1].at["i_c"]) == pytest.approx(stated.found[0], abs=0.005)
