import pickle
from pathlib import Path

import pytest

from tcad.deck import Distribution, Drive, load_deck


def test_swept_values_arrive_in_the_units_of_their_paths(diode):
    grid = {
        "doping.top.length": {"from": "300 nm", "to": 0.5, "points": 3},
        "physics.mobility": ["arora", "constant"],
        "analyses.forward.bias.cathode": ["1 uA", "2 uA"],
    }
    vary = {"temperature": {"normal": ["27 degC", "2 degC"]}, "area": {"lognormal": ["1e4 um^2", 0.1]}}
    deck = diode({"sweep": {"grid": grid, "random": {"samples": 5, "vary": vary}}})
    assert deck.sweep.grid["doping.top.length"] == (0.3, 0.4, 0.5)
    assert deck.sweep.random.vary["temperature"] == Distribution("normal", 300.15, 2, "K")
    assert list(deck.sweep.units.values()) == ["um", "", "A", "K", "cm^2"]
    assert deck.sweep.count == 60
    case = deck.sweep_case({"analyses.forward.bias.cathode": 2e-6})
    assert case.sweep is None
    assert case.analyses["forward"].bias["cathode"] == Drive("current", 2e-6)
    assert (case.analyses["forward"].profiles, deck.analyses["forward"].profiles) == ("none", "all")


@pytest.mark.parametrize(
    "text",
    [
        "doping.top.length,physics.mobility\n0.25,arora\n1.5,constant\n",
        "Lot 7\n\ndoping.top.length (nm);physics.mobility;\n250,0;arora;\n;;\n1500;constant;\n",
        'doping.top.length\tphysics.mobility\n250 nm\t"arora"\n# a note\n1,5 µm\tconstant',
        "doping.top.length,physics.mobility\nnm,\n250,arora\n1500,constant\n",
        "doping.top.length physics.mobility\n250 nm arora\n1.5 constant\n",
    ],
)
def test_forms_of_case_table(diode, text):
    Path("cases.csv").write_text(text, encoding="utf-8-sig")
    assert list(diode({"sweep.cases": "cases.csv"}).sweep.cases) == [
        {"doping.top.length": 0.25, "physics.mobility": "arora"},
        {"doping.top.length": 1.5, "physics.mobility": "constant"},
    ]


@pytest.mark.parametrize("title", ["A", "lot #", "lot # 2", "a;b", "a|b", "a, b", 'a "b" c', "a\tb"])
@pytest.mark.parametrize("area", ["", ",1e-4"])
def test_awkward_cells_survive_the_resolved_deck(diode, title, area):
    row = '"' + title.replace('"', '""') + '"' + area
    deck = diode({"sweep": {"cases": {"csv": f"title{area and ',area'}\n{row}\n{row}\n"}}})
    Path("resolved.yaml").write_text(deck.to_yaml())
    again = load_deck("resolved.yaml")
    assert again == deck
    assert [case["title"] for case in again.sweep.cases] == [title, title]


def test_files_travel_with_the_deck(diode):
    for name, peak in (("a.csv", 1e18), ("b.csv", 1e19)):
        Path(name).write_text(f"0,{peak}\n1,1e15\n")
    table = {"type": "acceptor", "profile": "table", "file": "a.csv"}
    sent = pickle.dumps(diode({"doping.top": table, "sweep.grid.doping.top.file": ["a.csv", "b.csv"]}))
    Path("a.csv").unlink()
    Path("b.csv").unlink()
    assert pickle.loads(sent).sweep_case({"doping.top.file": "b.csv"}).doping["top"].points.concentrations[0] == 1e19


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        ({"grid": {"temperature": [300], "doping.top.peek": [1e18]}}, "Did you mean 'peak'?"),
        ({"grid": {"doping.top.peek": {"from": 1, "to": 2, "points": 2}}}, "Did you mean 'peak'?"),
        ({"grid": {"layers.wafer.thickness": [1, 2, -3]}}, "above 0 um"),
        ({"grid": {"temperature": ["3 V"]}}, "expected a temperature"),
        ({"grid": {"physics.mobility": ["arora", "masseti"]}}, "Did you mean 'masetti'?"),
        ({"grid": {"area": [1]}, "random": {"samples": 1, "vary": {"area": {"uniform": [1, 2]}}}}, "swept twice"),
        ({"random": {"samples": 1, "vary": {"area": {"normal": [1, -2]}}}}, "cannot be negative"),
        ({"grid": {key: {"from": 1, "to": 2, "points": 20000} for key in ("area", "temperature")}}, "limit"),
        ({"cases": {"csv": "temperature\n300\n-5\n320"}}, "above 0 K"),
        ({"cases": {"csv": "temperature,area\n300,1\n310"}}, ":3: area: the cell is empty"),
        ({"cases": {"csv": "temperature,area\n300,1,5"}}, "more cells"),
    ],
)
def test_a_bad_path_or_value_is_refused_on_loading(refusal, sweep, words):
    assert words in refusal({"sweep": sweep})


def test_columns_of_text_are_labels_and_the_matter_around_the_cases_is_left(diode):
    Path("cases.csv").write_text(
        'title,Split 7\n\nLot No.,temperature in degC,status,wafer\n#12,27,"edge, ""odd""\nsee notes",3\n'
        "hot,85,,4\nMean,56,,\nExported on Monday\n"
    )
    deck = diode({"sweep.cases": "cases.csv"})
    assert list(deck.sweep.cases) == [
        {"Lot No.": "#12", "temperature": 300.15, "status_label": 'edge, "odd" see notes', "wafer": "3"},
        {"Lot No.": "hot", "temperature": 358.15, "status_label": "", "wafer": "4"},
    ]
    assert deck.sweep_case(deck.sweep.cases[1]).temperature == 358.15
    assert "end above line 7" in deck.warnings[0]
    Path("resolved.yaml").write_text(deck.to_yaml())
    assert list(load_deck("resolved.yaml").sweep.cases) == list(deck.sweep.cases)


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("temprature", "hot", "Did you mean 'temperature'?"),
        ("physic.mobility", "arora", "Did you mean 'physics.mobility'?"),
        ("physics.mobilty", "arora", "Did you mean 'mobility'?"),
        ("mobility", "arora", "not a whole path"),
        ("top.length", "2 um", "not a whole path"),
        ("thickness", "2 um", "holds numbers"),
    ],
)
def test_a_near_miss_of_a_path_is_no_label(refusal, heading, cell, words):
    assert words in refusal({"sweep": {"cases": {"csv": f"area,{heading}\n1e-4,{cell}\n"}}})


def test_corners_may_be_called_min_and_max(diode):
    cases = diode({"sweep": {"cases": {"csv": "corner,temperature\nmin,250\ntyp,300\nmax,400\n"}}}).sweep.cases
    assert [case["corner"] for case in cases] == ["min", "typ", "max"]
