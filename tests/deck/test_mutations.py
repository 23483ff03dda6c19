"""Whatever is done to a good deck, the outcome is a device or a DeckError."""

import copy
import random
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import yaml

from tcad import DeckError, extract, load_deck, run
from tcad.device.specified import specify_device

pytestmark = pytest.mark.filterwarnings("error")

ROOT = Path(__file__).parents[2]
PATHS = [
    Path(__file__).with_name("every_key.yaml"),
    ROOT / "decks/npn.yaml",
    *sorted(ROOT.glob("tests/reference/*/*.yaml")),
]
TREES = [yaml.safe_load(path.read_text()) for path in PATHS]
WORDS = [
    "",
    " ",
    "top",
    "bottom",
    "auto",
    "open",
    "none",
    "gate",
    "schottky",
    "oxide",
    "sige",
    "table",
    "a/b",
    ".",
    "\0",
]
QUANTITIES = ["1 uA", "-3 V", "1 nm", "1e7 um", "5 A/cm^2", "1e400", "1,5", "²", "nan", "-0", "1e-99 s", "９"]
NUMBERS = [0, 1, -1, 0.5, 3, 1e-6, 1e-30, 1e16, 1e25, 1e99, 10**400, float("nan"), float("inf"), True, None]
ODDITIES = [*WORDS, *QUANTITIES, *NUMBERS, [], {}, [[]], [0, 0], {"from": 1, "to": 0, "points": 3}, {"": None}]
SCRAPS = [
    *"{}[]:,#&*!|>'\"%@`-?;\t\n\r .e0µ",
    "<<: ",
    "&a ",
    "*a ",
    "---\n",
    "!!binary ",
    "\u2028",
    "\x85",
    "(nm)",
    "1e9",
]


def slots(node):
    if isinstance(node, dict | list):
        for key in list(node) if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from slots(node[key])


def mutate_tree(rng, tree=None):
    tree = copy.deepcopy(tree or rng.choice([*TREES[:2], rng.choice(TREES)]))
    if rng.random() < 0.7:
        tree.pop("sweep", None)
    for _ in range(rng.choice([1, 1, 2, 3])):
        (node, key), (other, other_key) = rng.choice(list(slots(tree))), rng.choice(list(slots(rng.choice(TREES))))
        number, _, unit = str(node[key]).partition(" ")
        match rng.randrange(6):
            case 0:
                del node[key]
            case 1:
                node[key] = copy.deepcopy(other[other_key])
            case 2 if isinstance(node, dict):
                node[other_key] = copy.deepcopy(other[other_key])
            case 3 | 4 if number[:1].isdigit() and number[-1].isdigit():
                with suppress(ValueError):
                    node[key] = f"{float(number) * 10 ** rng.uniform(-4, 4):.3g} {unit}"
            case _:
                node[key] = copy.deepcopy(rng.choice(ODDITIES))
    return tree


def mutate_text(rng, text):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(text) + 1)
        text = text[:start] + rng.choice(["", *SCRAPS]) + text[start + rng.choice([0, 0, 1, 5, 40]) :]
    return text


def is_accepted(source, overrides=None):
    try:
        deck = load_deck(source, overrides)
        structure = specify_device(deck)
    except DeckError as error:
        assert error.reason
        return False
    assert all(isinstance(warning, str) for warning in deck.warnings)
    assert load_deck(yaml.load(deck.to_yaml(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))) == deck
    assert np.all(np.diff(structure.samples) > 0)
    assert np.all(np.array(structure.doping(structure.samples)) >= 0)
    assert all(0 <= contact.depth <= structure.length for contact in structure.contacts)
    return True


@pytest.mark.parametrize("seed", range(3))
def test_mutated_values(seed):
    rng = random.Random(seed)
    assert {is_accepted(mutate_tree(rng)) for _ in range(300)} == {True, False}


@pytest.mark.parametrize("seed", range(2))
def test_mutated_text(seed, tmp_path):
    rng, outcomes = random.Random(seed), set()
    for _ in range(200):
        (tmp_path / "deck.yaml").write_text(mutate_text(rng, rng.choice(PATHS[:2]).read_text()), encoding="utf-8")
        outcomes.add(is_accepted(tmp_path / "deck.yaml"))
    assert outcomes == {True, False}


@pytest.mark.parametrize("seed", range(2))
def test_mutated_files_and_overrides(seed, diode_file):
    rng, outcomes = random.Random(seed), set()
    table = {"type": "acceptor", "profile": "table", "file": "data.txt"}
    samples = [
        ({"doping.top": table}, "Run 1\nDepth (nm),B (cm-3)\n0,1e19\n100.5,3e18\n400,1e16\n900,0\n"),
        ({"mesh.file": "data.txt"}, "x (um)\n0\n0.5\n1\n2.5\n10\n"),
        ({"mesh.file": "data.txt"}, "segments:\n- {to: 2, cells: 5, ratio: 1.1}\n- {to: 10, spacing: [0.5, 2]}\n"),
        (
            {"sweep.cases": "data.txt"},
            "temperature;doping.top.length (nm);physics.mobility\n300;500,5;arora\n350;4;arora\n",
        ),
    ]
    for _ in range(300):
        overrides, text = rng.choice(samples)
        Path("data.txt").write_text(mutate_text(rng, text), encoding="utf-8")
        path = mutate_text(
            rng, rng.choice(["layers.wafer.donors", "analyses.forward.sweep.anode.to", "sweep.grid.area"])
        )
        outcomes |= {is_accepted(diode_file, overrides), is_accepted(diode_file, {path: rng.choice(ODDITIES)})}
    assert outcomes == {True, False}


SMALL = """
temperature: 300 K
area: 1e-4
layers: [{thickness: 1 um, acceptors: 1e18}, {thickness: 3 um, donors: 1e16}]
doping: {back: {type: donor, profile: gaussian, peak: 1e19, length: 0.3 um, at: bottom}}
contacts: {anode: {at: top, resistance: 10}, cathode: {at: bottom}}
materials: {silicon: {hole_lifetime: 10 ns}}
mesh: {max_nodes: 300, tolerance: 0.05}
analyses:
  iv: {type: dc, sweep: {anode: [0.3 V, 0.6 V]}}
  cv: {type: ac, bias: {cathode: 1 V}, frequency: [1e6]}
"""


@pytest.mark.filterwarnings("default")
def test_a_mutated_deck_runs_to_its_figures():
    rng, solved = random.Random(0), 0
    for _ in range(150):
        with suppress(DeckError):
            solved += "device" in extract(run(load_deck(mutate_tree(rng, yaml.safe_load(SMALL)))))
    assert solved > 20
