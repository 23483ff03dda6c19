import json
import pickle
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import yaml
from pydantic import ValidationError

from tcad import DeckError, load_deck
from tcad.deck import Axis, Dc, Drive
from tcad.deck.schema import deck_schema

ROOT = Path(__file__).parents[2]
EVERY_KEY = Path(__file__).with_name("every_key.yaml")
DECKS = [EVERY_KEY, *sorted(ROOT.glob("decks/*.yaml")), *sorted(ROOT.glob("tests/reference/*/deck.yaml"))]


def test_quantities_arrive_in_the_documented_units():
    deck = load_deck(ROOT / "decks/npn.yaml")
    assert (deck.area, deck.temperature, deck.doping["base"].peak) == (1e-4, 300, 2e18)
    output = deck.analyses["output"]
    assert (output.family.contact, output.family.kind, output.family.values) == ("base", "current", (1e-6, 2e-6, 5e-6))
    assert len(output.sweep.values) == 101
    assert output.drive("emitter") == Drive("voltage", 0.0)
    assert deck.analyses["bvceo"].current.level(deck.area) == 1e-4
    assert deck.physics.mobility is None


@pytest.mark.parametrize("path", DECKS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_the_resolved_deck_repeats_the_deck_without_its_files(path, tmp_path):
    deck = load_deck(path)
    (tmp_path / "resolved.yaml").write_text(deck.to_yaml(), encoding="utf-8")
    again = load_deck(tmp_path / "resolved.yaml")
    assert again.files == {}
    assert dict(again) == dict(deck) | {"fit": None}  # which a run leaves aside
    assert load_deck(yaml.safe_load(deck.to_yaml())) == deck
    assert dict(pickle.loads(pickle.dumps(deck))) == dict(deck)


def test_the_schema_accepts_good_decks_and_refuses_a_misspelt_key():
    schema = json.loads(json.dumps(deck_schema()))
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for path in DECKS:
        validator.validate(yaml.safe_load(path.read_text(encoding="utf-8")))
        validator.validate(yaml.safe_load(load_deck(path).to_yaml()))
    assert not validator.is_valid({"layers": [{"thickness": 1, "donnors": 1e16}], "contacts": {"a": {"at": "top"}}})


@pytest.mark.parametrize("title", ['a "b" \\ c: #d', "no", "1e3", "<b>{x}</b> µ 😀", "null", "- [", "x\u200dy"])
def test_a_title_stays_text(diode, title):
    deck = diode({"title": "x"}).with_overrides({"title": title}) if title != "null" else diode({"title": "Null"})
    assert yaml.safe_load(deck.to_yaml())["title"].lower() == title


def test_a_deck_cannot_be_changed(diode):
    deck = diode()
    with pytest.raises(ValidationError):
        deck.temperature = 400
    with pytest.raises(TypeError):
        deck.contacts["third"] = deck.contacts["anode"]


def test_a_mapping_may_hold_numpy_values_and_is_left_alone():
    mapping = {
        "layers": ({"thickness": np.float32(2), "donors": 10**16},),
        "contacts": {"a": {"at": "top"}, "b": {"at": "bottom"}},
        "analyses": {"iv": {"type": "dc", "sweep": {"a": np.linspace(0, 1, 3)}}},
    }
    deck = load_deck(mapping, {"layers.0.thickness": np.float64(3)})
    assert (deck.layers[0].thickness, deck.analyses["iv"].sweep.values) == (3, (0, 0.5, 1))
    assert mapping["layers"][0]["thickness"] == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(diode, diode_file, diode_text, encoding, line_end):
    clean = diode()
    diode_file.write_bytes(diode_text.replace(" um", "\xa0µm").replace("\n", line_end).encode(encoding))
    assert diode() == clean


def test_keywords_take_any_letter_case(diode, diode_file, diode_text):
    clean = diode()
    for word in ("layers", "thickness", "type: acceptor", "profile: gaussian", "at: top", "type: dc", "step", "{anode"):
        diode_text = diode_text.replace(word, word.upper())
    diode_file.write_text(diode_text)
    assert diode() == clean


def test_anchors_and_merges(diode, diode_file, diode_text):
    diode_file.write_text(diode_text.replace("forward:", "forward: &iv") + "  again: {<<: *iv, profiles: none}\n")
    analyses = diode().analyses
    assert (analyses["again"].sweep, analyses["again"].profiles) == (analyses["forward"].sweep, "none")


def test_a_new_material_inherits_the_changes_to_its_model(diode):
    materials = {"Si": {"hole_lifetime": "1 us", "trap_level": 0.1}, "gold": {"like": "silicon", "trap_level": 0}}
    assert diode({"materials": materials}).material("gold") == ("silicon", {"hole_lifetime": 1e-6, "trap_level": 0})


def test_overrides_reach_layers_by_name_and_keys_that_are_left_out(diode):
    deck = diode(
        {
            "layers.wafer.thickness": "20 um",
            "layers[0].acceptors": 1e14,
            "physics.recombination": "[]",
            "doping.top.peak": None,
            "doping.top.dose": 1e14,
            "analyses.forward.bias.cathode": 1,
            "analyses.forward.bias.cathode.resistance": "1k",
        }
    )
    assert (deck.layers[0].thickness, deck.layers[0].acceptors, deck.physics.recombination) == (20, 1e14, ())
    assert (deck.doping["top"].peak, deck.doping["top"].dose) == (None, 1e14)
    assert deck.analyses["forward"].bias["cathode"] == Drive("voltage", 1, 1000)


def test_files_are_relative_to_the_deck_but_in_overrides_to_the_working_folder(diode_text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sub").mkdir()
    Path("sub/deck.yaml").write_text(diode_text + "mesh: {file: nodes.txt}\n")
    Path("sub/nodes.txt").write_text("0\n1\n10\n")
    Path("nodes.txt").write_text("0\n2\n10\n")
    assert load_deck("sub/deck.yaml").mesh.nodes == (0, 1, 10)
    assert load_deck("sub/deck.yaml", {"mesh.file": "nodes.txt"}).mesh.nodes == (0, 2, 10)


def test_an_error_found_later_is_placed_too(diode):
    error = pickle.loads(pickle.dumps(diode().error("layers.wafer.donors", "too few")))
    assert isinstance(error, DeckError)
    assert error.line == 4
    assert "donors: 1e16" in str(error)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"layers.0.thickness": 0.0001}, "thinner than an atom"),
        ({"layers.0.donors": 1e23}, "m^-3"),
        ({"temperature": "27 K"}, "27 degC"),
        ({"temperature": 125}, "125 degC"),
        ({"area": 1e4}, "um^2"),
        ({"doping.top.length": 500}, "nm"),
        ({"materials.silicon.hole_lifetime": 100}, "bare time"),
        ({"materials.gaas.hole_lifetime": 1e-9}, "no layer"),
        ({"analyses.forward.family.cathode": [1e-6, 2e-6]}, "2e-06 A"),
    ],
)
def test_a_slip_of_units_gets_one_warning(diode, overrides, words):
    (warning,) = diode(overrides).warnings
    assert words in warning


def test_sound_values_get_none(diode):
    assert diode({"temperature": 77, "doping.top.peak": 1e21, "layers.0.thickness": "1 mm"}).warnings == ()


def test_typed_analyses_replace_a_decks_own():
    deck = load_deck(Path(__file__).parents[2] / "decks" / "npn_fit.yaml")
    wanted = Dc.of(bias={"collector": Drive(value=2.0)}, sweep=Axis.of("base", "current", [1e-7 / 3, 1e-6]))
    changed = deck.with_analyses({"mine": wanted})
    assert (list(changed.analyses), changed.fit, changed.layers) == (["mine"], None, deck.layers)
    assert (changed.analyses["mine"].sweep, changed.analyses["mine"].bias) == (wanted.sweep, wanted.bias)
