"""The solver agrees with two independent simulators."""

import shutil

import pytest

from benchmarks.reference import ROOT, compare, references


@pytest.mark.parametrize("reference", references(), ids=lambda reference: f"{reference.name}-{reference.peer}")
def test_agrees_with_peer(reference):
    agreements = compare(reference)
    assert agreements
    assert [agreement for agreement in agreements if not agreement.share <= 1] == []


def test_a_different_device_does_not_agree(tmp_path):
    folder = shutil.copytree(ROOT / "diode", tmp_path / "diode")
    deck = folder / "deck.yaml"
    deck.write_text(deck.read_text().replace("concentration: 1e16", "concentration: 1.1e16"))
    for reference in references([folder]):
        assert max(agreement.share for agreement in compare(reference)) > 1, reference.name
