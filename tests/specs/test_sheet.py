"""Lines as a deck writes them, their verdicts, and where they show."""

import json
import re
from pathlib import Path

import pytest
import yaml

import tcad
from benchmarks.random_decks import random_deck
from tcad.analyses.specs.datasheet import DataSheet
from tcad.cli import main
from tcad.results.sweep import open_sweep
from tests.devices import ROOT, diode, frozen, stored_case, transistor

NPN = transistor()
GAIN = {"measure": "h_fe", "at": {"i_c": "1 mA", "v_ce": "2 V"}}
SATURATION = {"measure": "v_ce", "at": {"i_c": "10 mA", "i_b": "1 mA"}}


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs `tcad` on a deck called d.yaml, and gives the exit status and both streams."""
    monkeypatch.chdir(tmp_path)

    def run(words, deck=None):
        if deck:
            Path("d.yaml").write_text(yaml.safe_dump(deck, sort_keys=False), encoding="utf-8")
        with pytest.raises(SystemExit) as end:
            main(words.split())
        return end.value.code, *capsys.readouterr()

    return run


def line(device=NPN, **keys):
    return tcad.datasheet(device | {"specs": {"a": keys}})["a"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{measure: h_fe, at: {i_c: 1 mA}}", "h_fe needs any two of v_be, v_ce, v_cb, i_b, i_c and i_e"),
        ("{measure: h_fe, at: {i_c: 1 mA, v_ce: 1, v_be: 0.7}}", "This line gives i_c, v_ce and v_be"),
        ("{measure: c_obo, at: {v_ce: 5}}", "'v_ce' is no condition of c_obo, which needs v_cb"),
        ("{measure: t_s}", "t_s needs i_c, i_b1, i_b2 and v_cc, and may have v_eb and temperature"),
        ("{measure: t_s, at: 10 mA}", "t_s needs i_c"),
        ("{measure: h_f, at: {i_c: 1 mA}}", "Did you mean 'h_fe'?"),
        ("{measure: h_fe, at: {i_c: 1 V, v_ce: 1}}", "expected a current"),
        ("{measure: h_fe, at: {i_c: 0, v_ce: 1}}", "must be above 0 A"),
        ("{measure: h_fe, at: {i_c: 2 mA, i_e: 1 mA}}", "i_c is a part of i_e"),
        ("{measure: v_ce, at: {i_c: 2 mA, v_ce: 1}}", "cannot also be a condition"),
        ("{measure: v_ce, at: {i_c: 2 mA, i_b: 1 mA}, max: 1 mA}", "expected a voltage"),
        ("{measure: h_fe, at: {i_c: 2 mA, v_ce: 1}, min: 9, max: 3}", "'min' is above 'max'"),
        ("{measure: v_f, at: {i_f: 1 mA}}", "v_f needs a diode, with two contacts"),
        ("{measure: i_cbo, at: {v_cb: 1, temperature: 5 K}}", "intrinsic density"),
    ],
)
def test_a_wrong_line_is_refused_at_its_place(tmp_path, text, words):
    head = yaml.safe_dump(NPN) + "specs:\n  good: {measure: i_cbo, at: {v_cb: 1}}\n"
    (tmp_path / "d.yaml").write_text(f"{head}  bad: {text}\n")
    with pytest.raises(tcad.DeckError, match=re.escape(words)) as refused:
        tcad.datasheet(tmp_path / "d.yaml")
    assert refused.value.line == head.count("\n") + 1 and "specs.bad" in refused.value.reason


def test_a_device_that_does_not_rectify_has_no_sheet():
    resistor = {"layers": [{"thickness": 1, "donors": 1e16}], "contacts": {"a": {"at": "top"}, "b": {"at": "bottom"}}}
    with pytest.raises(tcad.DeckError, match="none of them"):
        tcad.datasheet(resistor)
    with pytest.raises(tcad.DeckError, match="v_f needs a diode"):
        line(resistor, measure="v_f", at={"i_f": 1})


def test_a_sheets_own_signs_and_spellings_are_read_and_written_back():
    typed = {"measure": "VCE", "at": {"IC": "−10 mA", "I_B": -1e-3, "temperature": "-40 degC"}, "max": "-0.2 V"}
    deck = tcad.load_deck(NPN | {"specs": {"V_CE(sat)": typed}})
    spec = deck.specs["V_CE(sat)"]
    assert (spec.measure, spec.at, spec.max) == ("v_ce", {"i_c": 0.01, "i_b": 1e-3, "temperature": 233.15}, 0.2)
    assert tcad.load_deck(yaml.safe_load(deck.to_yaml())) == deck


def test_an_analysis_may_be_called_specs_in_a_deck_that_has_none():
    deck = diode(analyses={"specs": {"type": "dc", "bias": {"anode": 0.5}}})
    assert tcad.extract(tcad.run(deck))["specs"]["v_anode"] == 0.5
    with pytest.raises(tcad.DeckError, match="is taken"):
        tcad.load_deck(deck | {"specs": {"a": {"measure": "v_f", "at": {"i_f": 1}}}})


@pytest.mark.parametrize(
    ("measure", "at", "reason"),
    [
        ("h_fe", {"i_c": 100, "v_ce": 0.2}, "no drive gives so much collector current"),
        ("h_fe", {"i_c": 1e-3, "v_ce": 0}, "the transistor is saturated"),
        ("h_fe", {"i_c": 1e-16, "v_ce": 1}, "the collector current is already"),
        ("h_fe", {"i_c": 1e-3, "v_ce": 40}, "the base current is reversed"),
        ("h_fe", {"i_c": 1e-3, "v_ce": 1000}, "breaks down first"),
        ("v_ce", {"i_c": 0.1, "i_b": 1e-5}, "only avalanche"),
        ("i_c", {"v_be": 5, "v_ce": 5}, "would melt"),
        ("i_ceo", {"v_ce": 200}, "breaks down first"),
        ("bv_cbo", {"i_c": 1e-15}, "not because anything breaks down"),
        ("f_max", {"i_c": 1e-3, "v_ce": 2}, "the base has no resistance"),
        ("t_s", {"i_c": 0.01, "i_b1": 1e-3, "i_b2": 1e-3, "v_cc": 0.005}, "more than v_cc"),
        ("t_f", {"i_c": 0.01, "i_b1": 1e-3, "i_b2": 1e-3, "v_cc": 300}, "never falls"),
    ],
)
def test_a_point_that_does_not_exist_is_withheld_with_the_reason(measure, at, reason):
    found = tcad.run(NPN | {"specs": {"a": {"measure": measure, "at": at, "max": 1e9}}}).specs["a"]
    assert (found.value, found.error, found.passed, found.solved) == (None, None, False, True)
    assert reason in found.note


def test_a_current_just_below_the_most_that_a_voltage_allows_is_found():
    device = transistor(contacts=NPN["contacts"] | {"base": {"at": "auto", "resistance": 10}})
    device["contacts"]["emitter"] = {"at": "top", "resistance": 1}
    sweep = {"type": "dc", "bias": {"collector": 0.5}, "sweep": {"base": {"from": 0.7, "to": 12, "points": 200}}}
    currents = tcad.run(device | {"analyses": {"a": sweep}})["a"].current("collector")
    below, above = (line(device, measure="v_be", at={"i_c": k * currents.max(), "v_ce": 0.5}) for k in (0.97, 1.03))
    assert 0 < currents.argmax() < 199 and below["value"] > 0.7 and above["value"] is None


def test_a_breakdown_beyond_reach_still_meets_a_minimum():
    device, test = diode(physics={"avalanche": "none", "tunneling": "none"}), {"measure": "v_br", "at": {"i_r": 1e-3}}
    assert [line(device, **test, **limits)["passed"] for limits in ({"min": 100}, {"max": 100}, {})] == [
        True,
        False,
        None,
    ]
    assert line(device, **test)["value"] is None


def test_the_lines_of_one_temperature_share_their_meshes():
    def meshes(count):
        specs = {f"g{k}": {"measure": "h_fe", "at": {"i_c": 1e-3 * (k + 1), "v_ce": 2}} for k in range(count)}
        told = []
        tcad.run(NPN | {"specs": specs}, progress=lambda name, text: told.append(text))
        return len(told)

    assert meshes(12) == meshes(1)


def test_a_fixed_mesh_gives_values_without_errors():
    fixed = line(frozen(NPN, bias={"base": "20 uA", "collector": 2}), **GAIN)
    assert fixed["error"] is None and fixed["value"] == pytest.approx(line(**GAIN)["value"], rel=0.01)


def test_datasheet_marks_a_miss_and_exits_3_while_run_stays_at_0(command):
    deck = NPN | {"specs": {"gain": GAIN | {"min": 1000}, "sat": SATURATION | {"max": 1}, "free": GAIN | {"typ": 1}}}
    status, table, _ = command("datasheet d.yaml", deck)
    rows = {row.split()[0]: row for row in table.splitlines()[2:]}
    assert (
        status == 3 and "MISSED" in rows["gain"] and " ok " in rows["sat"] and "V_CE(sat) at I_C = 10 mA" in rows["sat"]
    )
    assert command("datasheet d.yaml --set specs.gain.min=10")[0] == 0
    printed = json.loads(command("datasheet d.yaml --json")[1])
    assert printed == tcad.datasheet("d.yaml") and [each["passed"] for each in printed.values()] == [False, True, None]
    assert list(printed["sat"]) == ["measure", "at", "value", "error", "unit", "min", "typ", "max", "passed", "note"]

    status, table, _ = command("run d.yaml")
    assert status == 0 and "MISSED" in table and command("extract d.h5")[1] == table
    group = json.loads(command("extract d.h5 --json")[1])["specs"]
    assert (group["sat"], group["errors"]["sat"]) == (printed["sat"]["value"], printed["sat"]["error"])
    assert f"specs,sat,{group['sat']},{group['errors']['sat']},V," in command("extract d.h5 --csv")[1]


def test_only_chooses_between_specs_and_analyses():
    deck = NPN | {"specs": {"gain": GAIN}, "analyses": {"a": {"type": "dc", "bias": {"collector": 1}}}}
    assert [(list(each), list(each.specs)) for each in (tcad.run(deck, only) for only in ("a", "specs", None))] == [
        (["a"], []),
        ([], ["gain"]),
        (["a"], ["gain"]),
    ]


def test_a_users_text_stays_text_on_the_pages_and_in_tables(command):
    deck = NPN | {"title": "<script>x</script>", "specs": {"=<img src=x>": GAIN | {"min": 1}}}
    assert [command(words, deck)[0] for words in ("datasheet d.yaml -o s.html", "run d.yaml", "report d.h5")] == [0] * 3
    for name in ("s.html", "d.html"):
        html = Path(name).read_text(encoding="utf-8")
        assert "<script>" not in html and "<img src=x>" not in html and "&lt;img src=x&gt;" in html
    assert Path("s.html").read_text(encoding="utf-8").count("data:image/svg+xml") == 5
    assert "specs,'=<img" in command("extract d.h5 --csv")[1]
    assert command("datasheet d.yaml -o d.yaml")[0] == 2


def test_the_curves_pass_through_the_tables_values():
    sheet = DataSheet(tcad.load_deck(NPN | {"specs": {"top": {"measure": "h_fe", "at": {"i_c": 1, "v_ce": 4}}}}))
    cold, usual, hot = sheet.charts[0].curves
    assert (usual.x[-1], usual.y[-1]) == (1, pytest.approx(sheet.lines["top"].value, rel=0.02))
    assert cold.y[5] < usual.y[5] < hot.y[5]


def test_a_sweep_gives_the_yield_and_the_line_that_costs_most(command):
    specs = {"gain at 1.0 mA": GAIN | {"min": 45}, "sat": SATURATION | {"max": 1}, "free": GAIN}
    sweep = {"grid": {"doping.base.peak": [1.5e18, 2e18, 4e18, 5e18], "specs.sat.at.i_c": ["5 mA"]}}
    status, summary, _ = command("sweep d.yaml --workers 1", NPN | {"specs": specs, "sweep": sweep})
    gains = open_sweep("d.h5").column("specs.gain at 1.0 mA")
    assert status == 0 and (gains >= 45).tolist() == [True, True, False, False]
    assert [case["figures"]["specs"]["gain at 1.0 mA"] for case in open_sweep("d.h5")] == gains.tolist()
    sentence = "yield 50.0%: 2 of 4 cases meet every limit. The line gain at 1.0 mA costs most"
    assert (
        sentence in summary and re.search(r"sat +100% +0 +0", summary) and re.search(r"specs.sat +[\d.]+ mV", summary)
    )
    assert command("report d.h5")[0] == 0 and sentence in Path("d.html").read_text(encoding="utf-8")
    assert "specs.free.error" in command("extract d.h5 --csv")[1]


def test_a_spec_can_be_a_fits_target():
    fit = {"vary": {"doping.base.peak": [1e18, 5e18]}, "targets": {"specs.gain": 40}}
    result = tcad.fit(NPN | {"specs": {"gain": GAIN}, "fit": fit})
    assert tcad.datasheet(result.deck)["gain"]["value"] == pytest.approx(40, rel=0.01)


@pytest.mark.parametrize("path", sorted((ROOT / "decks").glob("*.yaml")), ids=lambda path: path.stem)
def test_every_example_has_a_standard_sheet(path):
    deck = tcad.load_deck(path)
    lines = DataSheet(deck.with_overrides({"specs": None}) if deck.specs else deck).lines.values()
    assert all(each.solved for each in lines)
    assert all(each.value or "bv_" in each.measure for each in lines)  # a thin base punches through first
    assert all(
        f"{value:e}"[:4] in ("0.00", "1.00", "2.00", "5.00") for each in lines for value in [*each.at.values()][:1]
    )


@pytest.mark.parametrize("index", range(12))
def test_a_random_device_has_a_standard_sheet(index):
    lines = DataSheet(tcad.load_deck(random_deck(23, index, ["bjt", "diode", "material"]))).lines
    assert all(each.solved and (each.value or each.note) for each in lines.values())


def test_a_transistor_without_gain_is_not_tested_as_a_switch():
    lines = DataSheet(tcad.load_deck(stored_case("transistor_without_gain"))).lines
    assert max(each.value for each in lines.values() if each.measure == "h_fe") < 1e-4
    assert all(each.solved for each in lines.values())
    assert not {"v_ce_sat", "t_s"} & lines.keys()
