"""Real runs of the reference decks, made once."""

from pathlib import Path

import pytest
import yaml

import tcad

REFERENCE = Path(__file__).parents[1] / "reference"


def reference_deck(name):
    return yaml.safe_load((REFERENCE / name / "deck.yaml").read_text())


@pytest.fixture(scope="session")
def npn():
    return tcad.run(tcad.load_deck(reference_deck("npn_full")), only=["gummel", "early", "output", "ft", "bvceo"])


@pytest.fixture(scope="session")
def pnp():
    """npn_full's complement."""
    deck = reference_deck("npn_full")
    for profile in deck["doping"].values():
        profile["type"] = {"donor": "acceptor", "acceptor": "donor"}[profile["type"]]
    deck["analyses"] = {
        "gummel": {
            "type": "dc",
            "bias": {"collector": -2},
            "sweep": {"base": {"from": -0.2, "to": -0.9, "step": 0.01}},
        },
        "early": {"type": "dc", "bias": {"base": -0.65}, "sweep": {"collector": {"from": -1, "to": -8, "step": 0.5}}},
        "ft": {
            "type": "ac",
            "bias": {"collector": -2},
            "sweep": {"base": {"from": -0.6, "to": -0.86, "step": 0.02}},
            "frequency": {"from": 1e5, "to": 1e10, "points": 11, "scale": "log"},
        },
    }
    return tcad.run(tcad.load_deck(deck))


@pytest.fixture(scope="session")
def diode():
    return tcad.run(tcad.load_deck(reference_deck("diode")))


@pytest.fixture(scope="session")
def mos():
    return tcad.run(tcad.load_deck(reference_deck("mos")))
