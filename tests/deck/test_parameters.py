"""A deck's numbers by path, and its device under other analyses."""

from pathlib import Path

import pytest

import tcad
from tcad.deck import Dc, Drive, Spec

DECKS = Path(__file__).parents[2] / "decks"


@pytest.mark.parametrize("name", ["npn_process", "sige_hbt", "planar_npn", "mos_traps"])
def test_each_parameter_can_be_set_at_its_path(name):
    deck = tcad.load_deck(DECKS / f"{name}.yaml")
    numbers = deck.parameters()
    assert numbers["area"] == deck.area
    for path, value in numbers.items():
        assert deck.with_overrides({path: value * 0.999}).parameters() == numbers | {path: value * 0.999}


def test_typed_analyses_replace_the_decks_own_and_are_checked():
    deck = tcad.load_deck(DECKS / "diode.yaml")
    point = Dc.model_construct(type="dc", bias={"anode": Drive("current", 1e-4)})
    results = tcad.run(deck.with_analyses({"point": point}, {"vf": Spec.of("v_f", i_f=1e-4)}))
    assert list(results) == ["point"]
    assert results["point"].voltage("anode")[0] == pytest.approx(results.specs["vf"].value, rel=1e-3)
    with pytest.raises(tcad.DeckError, match="needs a transistor"):
        deck.with_analyses({}, {"gain": Spec.of("h_fe", i_c=1e-3, v_ce=1.0)})
