"""Fits to the lines and the curves of a data sheet, and what a fit says when it misses."""

import json
from pathlib import Path

import numpy as np
import pytest

import tcad
from tcad.cli import main

CASES = Path(__file__).with_name("cases")
NPN = CASES / "gain_curve.yaml"
VARY = {"doping.base.peak": [3e17, 1e19], "doping.collector.concentration": [2e15, 5e16]}
GAIN = {"measure": "h_fe", "at": {"i_c": "1 mA", "v_ce": "1 V"}}
BREAKDOWN = {"measure": "bv_ceo", "at": {"i_c": "100 uA"}}


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(capsys, *arguments):
    with pytest.raises(SystemExit) as end:
        main([*map(str, arguments), "--workers=1"])
    return end.value.code, *capsys.readouterr()


def design(specs, vary=VARY, **overrides):
    return tcad.fit(tcad.load_deck(NPN, {"specs": specs, "fit": {"vary": vary}} | overrides))


def test_the_written_deck_meets_a_whole_sheet_with_margin(capsys):
    status, printed, messages = command(capsys, "fit", CASES / "2n3904.yaml", "--json", "--report", "design.html")
    sheet = tcad.datasheet("2n3904_fitted.yaml")
    assert status == 0 and json.loads(printed)["specs"] == sheet
    for line in sheet.values():
        assert line["passed"]
        assert line["value"] is None or 1.04 * (line["min"] or 0) < line["value"] < (line["max"] or np.inf) / 1.04
    assert "12 of 18 targets met" in messages and "18 of 18 targets met" in messages
    report = Path("design.html").read_text()
    assert report.index("18 lines, 6 MISSED") < report.index("18 lines, every limit met")
    assert "standard deviation" not in report and "determined" not in messages


def test_progress_has_a_line_for_each_target():
    told = {}
    deck = tcad.load_deck(NPN, {"specs": {"hfe": GAIN | {"min": 100}}, "fit": {"vary": VARY}})
    tcad.fit(deck, progress=lambda name, text: told.setdefault(name, []).append(text))
    assert told["specs.hfe"][0].endswith("(at least 100): missed") and told["specs.hfe"][-1].endswith("(at least 100)")


def test_a_typical_value_is_approached_as_far_as_the_limits_allow():
    assert design({"hfe": GAIN | {"min": 100, "typ": 200}}).specs["hfe"]["value"] == pytest.approx(200, rel=0.01)
    result = design({"hfe": GAIN | {"typ": 2000}, "bv": BREAKDOWN | {"min": 25}})
    assert not result.missed and 25 <= result.specs["bv"]["value"] < 25.5 and result.specs["hfe"]["value"] > 100


def test_a_sheet_that_cannot_be_met_says_why(capsys):
    specs = {"hfe": GAIN | {"min": 1000}, "bv": BREAKDOWN | {"min": "500 V"}}
    status, _, messages = command(capsys, "fit", NPN, f"--set=specs={specs}", f"--set=fit={ {'vary': VARY} }")
    assert status == 3 and "why: specs.bv conflicts with specs.hfe." in messages
    assert "specs.bv is limited by the lower bound of doping.collector.concentration (2e15 cm^-3)" in messages
    assert "of the numbers that are not varied" in messages


def test_the_number_that_would_help_most_does_help():
    specs = {"cobo": {"measure": "c_obo", "at": {"v_cb": 5}, "max": "0.1 pF"}}
    result = design(specs, {"doping.emitter.peak": [1e20, 3e20]})
    assert "lowering area would help most" in result.reasons[-1]


def test_the_start_need_not_have_the_line_or_be_a_transistor():
    specs = {"hfe": {"measure": "h_fe", "at": {"i_c": "3 A", "v_ce": "1 V"}, "min": 20}}
    result = design(specs, {"area": ["1e3 um^2", "1e6 um^2"]}, area="1e3 um^2")
    assert result.sheet_before["hfe"].value is None and not result.missed
    result = design({"hfe": GAIN | {"min": 100}}, {"doping.base.peak": [1e15, 1e19]}, **{"doping.base.peak": 2e15})
    assert "the deck as written is refused" in result.warnings[0] and not result.missed


def test_a_line_that_no_device_has_is_missed_with_its_reason():
    specs = {"hfe": GAIN | {"min": 100}, "huge": {"measure": "h_fe", "at": {"i_c": "1 kA", "v_ce": "1 V"}, "min": 5}}
    (missed,) = design(specs).missed
    assert missed.startswith("specs.huge should be at least 5, and the fitted device has no such figure: ")


def test_a_figure_near_its_test_frequency_does_not_stop_the_search():
    result = tcad.fit(CASES / "ft_near_test_frequency.yaml")
    assert not result.missed and result.figures["ft.ft_max"] == pytest.approx(300e6, rel=0.01)


def test_a_withheld_figure_that_is_beyond_its_limit_meets_it(capsys):
    status, printed, _ = command(capsys, "fit", CASES / "withheld_breakdown.yaml", "-o", "fitted.yaml")
    assert status == 0 and "above 2" in printed
    assert tcad.load_deck("fitted.yaml").doping["base"].peak == pytest.approx(5.18e17, rel=0.01)


def test_a_withheld_figure_that_stops_the_search_is_named():
    deck = tcad.load_deck(CASES / "withheld_breakdown.yaml")
    result = tcad.fit(deck.with_overrides({"fit.targets": {"gummel.beta_max": 150, "bvebo.bv_ebo": [6, 100]}}))
    assert "a step further, bvebo.bv_ebo is withheld: the base is wholly depleted" in "".join(result.reasons)


def test_a_sheets_gain_curve_is_fitted_and_the_bound_that_holds_it_is_named():
    result = tcad.fit(NPN)
    (gain,) = result.comparisons
    assert gain.after[:3] == pytest.approx(gain.measured[:3], rel=0.15)
    assert result.warnings[0] == "area sits on its lower bound, 5000 um^2."


def test_curves_in_the_words_of_specs_give_back_the_device():
    truth, currents = {"doping.base.peak": 1.2e18, "area": 2e-4}, [1e-4, 1e-3, 1e-2, 0.1]
    lines = {
        f"{measure} {current}": {"measure": measure, "at": {"i_c": current, "v_ce": 2, "temperature": 358.15}}
        for current in currents
        for measure in ("h_fe", "f_t", "v_be")
    }
    sheet = tcad.datasheet(tcad.load_deck(NPN, truth | {"specs": lines}))
    values = np.reshape([line["value"] for line in sheet.values()], (-1, 3)) * [1, 1e-6, -1]
    np.savetxt("lab.csv", np.c_[currents, values], delimiter=",", header="IC (A),hFE,ft (MHz),VBE (V)", comments="")
    drive = {"I_C": "IC", "VCE": "2 V", "temperature": "85 degC"}
    entry = {"file": "lab.csv", "drive": drive, "measure": {"beta": "hFE", "f_t": "ft", "v_base": "VBE"}}
    result = tcad.fit(tcad.load_deck(NPN, {"fit.data.gain": entry}))
    assert {path: each["value"] for path, each in result.parameters.items()} == pytest.approx(truth, rel=0.01)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"drive": {"i_c": "IC"}}, "h_fe needs any two of"),
        ({"measure": {"hef": "hFE"}}, "a word of 'specs', such as h_fe"),
        ({"measure": {"i_c": "hFE"}}, "i_c is set by the drive"),
        ({"measure": {"v_f": "hFE"}}, "v_f needs a diode"),
        ({"drive": {"i_c": "IC", "i_e": "5 mA"}}, "at I_C = 10 mA, I_E = 5 mA"),
    ],
)
def test_a_curve_that_fixes_no_point_is_refused(overrides, words):
    with pytest.raises(tcad.DeckError, match=r"fit\.data\.gain") as caught:
        tcad.fit(tcad.load_deck(NPN, {f"fit.data.gain.{key}": value for key, value in overrides.items()}))
    assert words in str(caught.value)
