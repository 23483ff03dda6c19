"""Changed values go back into the user's own text."""

from pathlib import Path

import pytest

from tcad import load_deck

DECK = """\
# Łódź, run 7
temperature: 27 °C   # of the chuck
layers:
  - name: wafer
    thickness: 10 um
    donors: &level 1e16  # from the label
doping:
  top: &top {type: acceptor, profile: gaussian, peak: 1e19, length: 500nm}
  back: {<<: *top, type: donor, at: bottom}
  more:
    type: donor
    profile: uniform
    concentration: *level
    to: 2 um  # a guess
materials:
contacts: {anode: {at: top}, cathode: {at: bottom}}  # the end"""


@pytest.fixture
def deck(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("deck.yaml").write_text(DECK, encoding="utf-8")
    return load_deck("deck.yaml")


def test_only_the_numbers_change_and_their_units_stay(deck):
    text = deck.rewritten({"temperature": 358.15, "layers.wafer.thickness": 12.5, "doping.more.to": 1 / 3})
    assert text == DECK.replace("27 °C", "85 °C").replace("10 um", "12.5 um").replace("2 um", "0.333333 um") + "\n"


@pytest.mark.parametrize(
    "changes",
    [
        {"doping.top.length": 0.25},
        {"doping.back.peak": 2.5e18},
        {"layers.0.donors": 3e15},
        {"doping.more.concentration": 3e15},
        {"materials.silicon.electron_lifetime": 1e-7, "area": 1e-4},
        {"contacts.anode.resistance": 12.0, "layers.wafer.acceptors": 1e14, "doping.more.from": 1.0},
        {"doping.top.length": None, "doping.top.junction": "1 um"},
        {"doping.back": None, "title": "a: b # c"},
    ],
)
def test_the_text_reads_as_the_changed_deck_and_keeps_its_comments(deck, changes):
    text = deck.rewritten(changes)
    Path("new.yaml").write_text(text, encoding="utf-8")
    assert load_deck("new.yaml") == deck.with_overrides(changes)
    assert all(
        comment in text for comment in ("# Łódź", "# of the chuck", "# from the label", "# a guess", "# the end")
    )


def test_files_are_still_found_from_another_folder(diode_file, diode_text):
    Path("sims.csv").write_text("0,1e19\n1,1e15\n")
    Path("deck.yaml").write_text(diode_text.replace("gaussian, peak: 1e19, length: 0.5 um", "table, file: sims.csv"))
    Path("out").mkdir()
    Path("out/deck.yaml").write_text(load_deck("deck.yaml").rewritten(folder=Path("out")))
    assert load_deck("out/deck.yaml") == load_deck("deck.yaml")
