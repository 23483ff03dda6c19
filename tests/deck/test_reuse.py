"""A changed deck reads only what has changed, and must equal one that is read afresh."""

import pickle
from pathlib import Path

import pytest

from tcad import DeckError, load_deck

NPN = Path(__file__).parents[2] / "decks" / "npn.yaml"


def outcome(read):
    try:
        deck = read()
    except DeckError as error:
        return str(error)
    return deck.to_yaml(), deck.warnings


@pytest.mark.parametrize(
    "changes",
    [
        {"temperature": 25},
        {"doping.base.peak": "3e18"},
        {"doping.base.peak": "3 V"},
        {"doping.base": None},
        {"doping": None},
        {"analyses.output.profiles": "none"},
        {"analyses.gummel.bias.base": "1 V"},
        {"analyses.extra": {"type": "dc"}},
        {"contacts.base": None},
        {"contacts.base.resistance": 10},
        {"contacts.collector.type": "gate", "contacts.collector.work_function": 4},
        {"layers.wafer.material": "sige"},
        {"layers.wafer.interface.charge": 1e10},
        {"materials.mine.like": "silicone"},
    ],
)
def test_overrides_give_what_a_fresh_deck_gives(changes):
    assert outcome(lambda: load_deck(NPN).with_overrides(changes)) == outcome(lambda: load_deck(NPN, changes))


def test_what_is_unchanged_is_shared():
    deck = load_deck(NPN)
    changed = deck.with_overrides({"doping.base.peak": 3e18})
    assert changed.analyses is deck.analyses
    assert changed.doping["emitter"] is deck.doping["emitter"]
    assert (deck.doping["base"].peak, changed.doping["base"].peak) == (2e18, 3e18)


def test_a_case_does_not_depend_on_the_cases_before_it():
    deck = load_deck(NPN)
    deck.sweep_case({"area": 1e-5}, "last")
    deck.sweep_case({"temperature": 350.0})
    expected = load_deck(NPN).sweep_case({"doping.base.peak": 3e18})
    for used in (deck, pickle.loads(pickle.dumps(deck))):
        assert used.sweep_case({"doping.base.peak": 3e18}) == expected
