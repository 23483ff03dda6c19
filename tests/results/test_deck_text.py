"""A run's deck becomes text only when it is asked for."""

import pickle
from dataclasses import replace
from pathlib import Path

import tcad

DIODE = Path(__file__).parents[2] / "decks" / "diode.yaml"


def test_the_deck_is_text_however_the_results_are_passed_on():
    deck = tcad.load_deck(DIODE)
    for passed_on in (lambda results: results, replace, lambda results: pickle.loads(pickle.dumps(results))):
        assert passed_on(tcad.run(deck, only=[])).deck == deck.to_yaml()
    assert b"tcad.deck" not in pickle.dumps(tcad.run(deck, only=[]))
    assert replace(tcad.run(deck, only=[]), deck="title: other").deck == "title: other"
