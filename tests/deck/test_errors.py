"""A refusal gives the place, the value and the fix."""

import pytest

from tcad import DeckError, limits, load_deck


@pytest.mark.parametrize(
    ("good", "bad", "line", "words"),
    [
        ("donors", "donnors", 4, "Did you mean 'donors'?"),
        ("10 um", "-10 um", 4, "'-10 um'"),
        ("10 um", "10 V", 4, "is a voltage"),
        ("10 um", "10,5 um", 4, "decimal point"),
        ("name: wafer", "material: silicone", 4, "Did you mean 'silicon'?"),
        ("name: wafer", "material: sige", 4, "needs 'germanium'"),
        ("name: wafer", "material: oxide", 4, "cannot be doped"),
        ("gaussian", "gausian", 6, "Did you mean 'gaussian'?"),
        ("profile:", "profil:", 6, "Did you mean 'profile'?"),
        ("peak: 1e19", "peak:1e19", 6, "space after the colon"),
        ("peak: 1e19", "peak: 1e19, dose: 1e14", 6, "only one"),
        (", length: 0.5 um", "", 6, "'length' is missing"),
        ("0.5 um}", "0.5 um", 6, "not closed"),
        ("at: top", "at: top, barrier: 0.7", 8, "type: schottky"),
        ("at: top", "at: tpo", 8, "Did you mean 'top'?"),
        ("cathode:", "anode:", 9, "repeated from line 8"),
        ("cathode:", "a/b:", 9, "slash"),
        ("  cathode", "\tcathode", 9, "tab"),
        ("area: 1e4 um^2", "area:", 2, "value is missing"),
        ("area: 1e4 um^2", "Title: again", 2, "repeated"),
        ("Diode", "Diode: fast", 1, "quotes"),
        ("forward", "device", 11, "'device' is kept"),
        ("type: dc", "type: ac", 11, "'frequency' is missing"),
        ("{anode: {", "{anod: {", 13, "Did you mean 'anode'?"),
        ("50 mV", "0", 13, "cannot be zero"),
        ("50 mV", "50 mA", 13, "same kind"),
        ("50 mV", "1 nV", 13, "limit is 200,000"),
        ("type: dc", "type: dc\n    bias: {anode: 1}", 14, "already driven"),
    ],
)
def test_a_fault_in_the_file(refusal, diode_file, diode_text, good, bad, line, words):
    assert good in diode_text
    text = diode_text.replace(good, bad, 1)
    diode_file.write_text(text)
    message = refusal()
    assert message.startswith(f"{diode_file}:{line}:")
    assert words in message
    assert text.splitlines()[line - 1].strip() in message


GATE = {"at": "top", "type": "gate", "work_function": 4.1}


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"layers.waffer.thickness": 1}, "Did you mean 'wafer'?"),
        ({"doping.tpo.peak": 1}, "Did you mean 'top'?"),
        ({"area.x": 1}, "single value"),
        ({"temprature": 350}, "with the override temprature=350"),
        ({"area": "[1"}, "cannot set 'area'"),
        ({"materials.a.like": "b", "materials.b.like": "a"}, "does not reach a built-in"),
        ({"materials.silcon.band_gap": 1}, "Did you mean 'silicon'?"),
        ({"analyses.forward.sweep.anode": ["1 mA"], "analyses.forward.bias.cathode": "open"}, "held at a voltage"),
        ({"contacts.anode": GATE, "analyses.forward.sweep.anode": ["1 mA"]}, "gate passes no steady current"),
        ({"analyses.forward.bias.cathode": {"pwl": [[0, 0]]}}, "needs a transient"),
        ({"analyses.t": {"type": "transient", "stop": 1, "times": [2]}}, "after 'stop'"),
        ({"analyses.t": {"type": "transient", "stop": 1, "bias": {"anode": {"sine": [0, 1, 1e9]}}}}, "limit"),
        ({"analyses.c": {"type": "ac", "frequency": 1}, "contacts.anode_anode.at": 1}, "both be stored as"),
        ({"mesh.max_nodes": 1e9}, "limit of 1,000,000"),
        ({"mesh.file": "nowhere.txt"}, "no such file"),
    ],
)
def test_a_fault_made_by_overrides(refusal, overrides, words):
    assert words in refusal(overrides)


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{level}: &a{level} [{', '.join([f'*a{level - 1}'] * 9)}]\n" for level in range(1, 12)
)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "it is empty"),
        (b"just words", "not a deck"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (bytes(range(256)), "control character"),
        ("title: x".encode("utf-16")[:-1], "cut short"),
        (b"title: a\n---\ntitle: b", "second YAML document"),
        (b"layers: " + b"[" * 5000, "limit of 20 levels"),
        (b"layers: &a [*a]", "no complete &a"),
        (BOMB.encode(), "aliases expand"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_deck(refusal, diode_file, content, words):
    diode_file.write_bytes(content)
    assert words in refusal()


def test_a_file_past_the_size_limit(refusal, diode_file):
    with diode_file.open("ab") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert "size limit of 32 MiB" in refusal()


def test_a_missing_deck_gets_the_nearest_name(diode_file):
    with pytest.raises(DeckError, match=r"Did you mean 'diode\.yaml'"):
        load_deck("dioed.yaml")


def test_a_mapping_that_holds_itself():
    mapping = {}
    mapping["layers"] = [mapping]
    with pytest.raises(DeckError, match="nesting"):
        load_deck(mapping)
