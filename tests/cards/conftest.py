"""Cards of the example decks, each made once, and ngspice as a user would run it."""

import shutil
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import tcad
from tcad.cards import make_card
from tcad.cards.ngspice import FIRST_SOUND_VBIC, Ngspice

ROOT = Path(__file__).parents[2]
COLD, HOT = 233.15, 398.15

needs_ngspice = pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")
needs_sound_vbic = pytest.mark.skipif(
    (Ngspice("", "NPN").version() or 0) < FIRST_SOUND_VBIC, reason="VBIC away from TNOM needs ngspice 41"
)


def case(name, **overrides):
    return tcad.load_deck(ROOT / "tests" / "cases" / f"{name}.yaml", overrides)


def example(name, **overrides):
    return tcad.load_deck(ROOT / "decks" / f"{name}.yaml", overrides)


def card_of(name, model=None):
    return _card_of(name, model)


@cache
def _card_of(name, model):
    """With temperature laws for the devices whose laws are judged."""
    with_laws = (name, model) in {("npn", None), ("pnp", None), ("diode", None), ("npn", "vbic")}
    return make_card(example(name), model, (COLD, HOT) if with_laws else ())


def simulate(deck, temperature=300, **analysis):
    changes = {"temperature": temperature, "analyses": {"only": analysis | {"profiles": "none"}}}
    return tcad.run(deck.with_overrides(changes))["only"]


def sweep(source, values):
    step = values[1] - values[0]
    return f"dc {source} {values[0]} {values[-1] + step / 100} {step}\n{{write}}"


@pytest.fixture
def ngspice(tmp_path):
    def run(card, circuit, commands, *vectors, temperature=300):
        """A circuit around the card, as `dut`. Gives the vectors, from each place where `commands` says {write}."""
        (tmp_path / "card.lib").write_text(card.text("dut"))
        (tmp_path / "out.txt").unlink(missing_ok=True)
        control = commands.format(write=f"wrdata out.txt {' '.join(vectors)}")
        (tmp_path / "test.cir").write_text(
            f"test\n.include card.lib\n.temp {temperature - 273.15}\n.options reltol=1e-5 gmin=1e-16\n{circuit}\n"
            f".control\nset appendwrite\nset numdgt=12\n{control}\nquit\n.endc\n.end\n"
        )
        line = ["ngspice", "-n", "-b", "test.cir"]
        done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, timeout=60)
        said = (done.stdout + done.stderr).lower()
        assert not any(word in said for word in ("warning", "error", "unrecognized", "abort")), said
        return np.loadtxt(tmp_path / "out.txt", ndmin=2)[:, 1::2].T

    return run
