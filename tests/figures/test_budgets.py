"""The base current and the delay by region, against closed forms; and a deck for each cause of roll-off."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy.integrate import cumulative_trapezoid

import tcad
from tcad.cli import main
from tcad.constants import BOLTZMANN, CHARGE, VACUUM_PERMITTIVITY
from tcad.figures.budgets import base_current, delay
from tcad.results.sweep import open_sweep
from tcad.views.explanation import Unexplained, explain

approx = partial(pytest.approx, abs=0)  # or its own 1e-12 would pass any small current or time

DECKS = Path(__file__).parents[2] / "decks"
VT, EPSILON, NI = BOLTZMANN * 300, 11.7 * VACUUM_PERMITTIVITY, 1e10
CONTACTS = {"emitter": {"at": "top"}, "base": {"at": "auto"}, "collector": {"at": "bottom"}}
OUTER = {"without": ["emitter"], "contacts": {"base": {"at": "top"}, "collector": {"at": "bottom"}}}
CLAMP = {"base": {"at": "top", "type": "schottky", "barrier": 0.7}, "collector": {"at": "bottom"}}
LAYOUT = {
    "geometry": {"emitter_width": 20},
    "beside": {
        "outer": {"area": "2e4 um^2", **OUTER},
        "rim": {"shape": "cylinder", "length": 700, **OUTER},
        "clamp": {"area": "2e3 um^2", "without": ["emitter", "base"], "contacts": CLAMP},
    },
}

# A wide uniform base, with constant mobilities and lifetimes. Lengths are in cm.
EMITTER, BASE, COLLECTOR, WIDTH, DEPTH, LIFETIME, MOBILITY = 2e19, 1e16, 1e15, 100e-4, 2e-4, 5e-5, 800
DIFFUSIVITY = MOBILITY * VT
LENGTH = np.sqrt(DIFFUSIVITY * LIFETIME)


def uniform(sign=1, inverted=False, resistance=0.0):
    majority, minority = ("donors", "acceptors")[::sign]
    layers = [
        {"thickness": DEPTH * 1e4, majority: EMITTER},
        {"thickness": WIDTH * 1e4, minority: BASE},
        {"thickness": 6, majority: COLLECTOR},
    ]
    emitter, collector = ("bottom", "top") if inverted else ("top", "bottom")
    silicon = {f"{each}_mobility": MOBILITY for each in ("electron", "hole")}
    silicon |= {f"{each}_lifetime": LIFETIME for each in ("electron", "hole")}
    bias = {"base": 0.55 * sign, "collector": 3.55 * sign}
    deck = {
        "area": 1e-2,
        "layers": layers[::-1] if inverted else layers,
        "contacts": CONTACTS | {"emitter": {"at": emitter}, "collector": {"at": collector, "resistance": resistance}},
        "materials": {"silicon": {**silicon, "intrinsic_density": NI}},
        "physics": {
            "mobility": "constant",
            "bandgap_narrowing": "none",
            "lifetime": "constant",
            "recombination": "srh",
            "velocity_saturation": False,
        },
        "analyses": {"point": {"type": "ac", "bias": bias, "frequency": [1e9, 1e3]}},
    }
    results = tcad.run(tcad.load_deck(deck))
    return results["point"], explain(results["point"], results.device).numbers


def layer_width(doping, other, voltage):
    """On the side of `doping`, at this reverse voltage."""
    drop = VT * np.log(doping * other / NI**2) - 2 * VT + voltage
    return np.sqrt(2 * EPSILON * drop / CHARGE * other / (doping * (doping + other)))


@pytest.mark.parametrize(("sign", "inverted"), [(1, False), (-1, False), (1, True)])
def test_a_wide_uniform_base_matches_the_closed_forms(sign, inverted):
    point, numbers = uniform(sign, inverted)
    currents, delays, ic = numbers["base_current"], numbers["delay"], numbers["bias"]["i_collector"]
    neutral = WIDTH - layer_width(BASE, EMITTER, -0.55) - layer_width(BASE, COLLECTOR, 3)
    # The mesh may cost 0.5%. The delay also holds the electrons in the base's half of the emitter's layer: 1% here.
    assert currents["base"] / ic == approx(np.cosh(neutral / LENGTH) - 1, rel=0.005)
    assert delays["base"] == approx(LIFETIME * neutral / LENGTH * np.sinh(neutral / LENGTH) / 2, rel=0.015)
    assert delays["base"] == approx(neutral**2 / (2 * DIFFUSIVITY), rel=0.035)  # which leaves out recombination

    # The emitter is transparent.
    injected = sign * 1e-2 * CHARGE * NI**2 * DIFFUSIVITY / (EMITTER * DEPTH) * np.exp(0.55 / VT)
    assert currents["emitter_contact"] == approx(injected, rel=0.01)
    assert currents["emitter"] == approx(injected * (DEPTH / LENGTH) ** 2 / 2, rel=0.03)
    gm = abs(ic) / VT
    depletion = 1e-2 * EPSILON / (layer_width(COLLECTOR, BASE, 3) + layer_width(BASE, COLLECTOR, 3))
    assert delays["collector_junction"] == approx(depletion / gm, rel=0.03)
    assert delays["resistances"] == 0
    assert sum(delays.values()) == approx(1 / (2 * np.pi * point.data["f_t"].item()), rel=1e-9)


def test_a_collector_resistance_adds_its_time_constant():
    (_, plain), (point, loaded) = uniform(), uniform(resistance=20)
    over_alpha = -loaded["bias"]["i_emitter"] / loaded["bias"]["i_collector"]
    assert loaded["delay"]["resistances"] == approx(20 * point.data["c_mu"].item() * over_alpha, rel=0.03)
    assert loaded["delay"]["base"] == approx(plain["delay"]["base"], rel=0.005)


def example(name, sweep, collector, **sections):
    deck = yaml.safe_load((DECKS / f"{name}.yaml").read_text()) | sections
    ac = {"type": "ac", "bias": {"collector": collector}, "sweep": {"base": sweep}, "frequency": 1e6}
    ac |= {"light": deck.pop("light")} if "light" in deck else {}
    return tcad.run(tcad.load_deck(deck | {"analyses": {"ac": ac}}))


@pytest.mark.parametrize(
    ("name", "sweep", "collector", "sections", "further"),
    [
        ("npn", [0.3, 0.6, 0.75, 0.9], 12, {}, "avalanche"),
        ("pnp", [-0.3, -0.6, -0.75, -0.9], -0.1, {}, "collector"),
        ("sige_hbt", [0.5, 0.8, 0.9], 1, {}, "emitter_contact"),
        ("npn", [0.5, 0.7], 2, {"light": {"flux": 1e17, "absorption_length": 3}}, "light"),
        ("npn_substrate", [0.6, 0.7], 0.03, {}, "substrate"),
        ("npn", [0.5, 0.7, 0.8], 0.35, LAYOUT, "base_contact"),
    ],
)
def test_the_parts_add_up(name, sweep, collector, sections, further):
    results = example(name, sweep, collector, **sections)
    ac = results["ac"]
    currents, delays = base_current.stored_current_parts(ac, results.device), delay.stored_delay_parts(ac)
    # Each part is summed from its own nodes, so this is the conservation of charge. Profiles smooth the avalanche.
    assert sum(currents.values()) == approx(ac.current("base"), rel=1e-3 if further == "avalanche" else 1e-5)
    assert np.max(abs(currents[further] / ac.current("base"))) > 0.01
    assert sum(delays.values()) == approx(1 / (2 * np.pi * ac.data["f_t"]), rel=1e-9, nan_ok=True)
    assert np.nanmin([part * 2 * np.pi * ac.data["f_t"] for part in delays.values()]) > -0.01


def test_the_delays_are_the_charges_of_neighbouring_steady_states():
    """Van den Biesen's own recipe. It leaves out terms of 1 / beta, and overcounts the emitter's charge."""
    results = example("poly_emitter", [0.799, 0.8, 0.801], 1.5)
    data, (first, second) = results["ac"].data, results.device.junctions
    x, step = data["x"], (data["i_collector"][2] - data["i_collector"][0]) / results.device.area
    n, p = (CHARGE * 1e-4 * (data[name][2] - data[name][0]) / step for name in ("electron_density", "hole_density"))
    electrons, net = (cumulative_trapezoid(values, x, initial=0) for values in (n, n - p))
    near, far = np.argmax(np.where(x < (first + second) / 2, net, 0)), np.argmin(net)
    assert data["delay_emitter_junction"][1] == approx(net[near], rel=0.02)
    crossing = np.interp(0, (p - n)[near - 1 : near + 2], electrons[near - 1 : near + 2])
    assert data["delay_base"][1] == approx(electrons[far] - crossing, rel=0.02)
    assert data["delay_collector_junction"][1] == approx(-net[far], rel=0.02)


def test_the_outer_base_adds_to_the_collector_junction_s_delay():
    plain, outer = (example("npn", [0.6], 2, **extra)["ac"].data for extra in ({}, {"beside": LAYOUT["beside"]}))
    added = (outer["c_mu"] - plain["c_mu"]) / plain["g_m"]
    assert outer["delay_collector_junction"] - plain["delay_collector_junction"] == approx(added, rel=0.02)
    assert outer["delay_emitter_junction"] == approx(plain["delay_emitter_junction"], rel=0.01)


def test_a_file_without_the_parts_gets_the_base_current_s_from_its_profiles():
    results = example("light_emitter", [0.4, 0.75], 2)
    ac = results["ac"]
    older = replace(ac, data={n: v for n, v in ac.data.items() if not n.startswith(("base_current_", "delay_"))})
    for name, part in base_current.stored_current_parts(older, results.device).items():
        assert np.all(abs(part - ac.data[f"base_current_{name}"]) < 2e-3 * abs(ac.current("base"))), name
    assert "Run the deck again" in explain(older, results.device).lacking


def test_the_transport_factor_agrees_with_the_budget_under_a_heavy_emitter():
    layers = [{"thickness": 0.5, "donors": 1e20}, {"thickness": 5, "acceptors": 1e15}, {"thickness": 8, "donors": 1e15}]
    gummel = {"type": "dc", "bias": {"collector": 2}, "sweep": {"base": [0.4, 0.45]}}
    results = tcad.run(tcad.load_deck({"layers": layers, "contacts": CONTACTS, "analyses": {"gummel": gummel}}))
    data = results["gummel"].data
    assert 1 - data["transport_factor"] == approx(data["base_current_base"] / data["i_collector"], rel=0.02)


def test_parts_that_do_not_add_up_are_withheld():
    results = example("npn", [0.7], 2)
    ac = results["ac"]
    thinned = {
        name: values[..., ::24] if values.shape[-1] == len(ac.data["x"]) else values for name, values in ac.data.items()
    }
    with pytest.raises(Unexplained, match="too few depths"):
        explain(replace(ac, data=thinned), results.device)


LIGHT_BASE = [
    {"thickness": 0.5, "donors": 5e19},
    {"thickness": 2, "acceptors": 1e16},
    {"thickness": 1, "donors": 1e18},
]
CAUSES = [
    ("high_injection", "light_emitter", {"layers": LIGHT_BASE}),
    ("base_push_out", "npn", {}),
    ("base_push_out", "pnp", {}),
    ("base_push_out", "npn", {"geometry.emitter_width": 2}),
    ("emitter_flooding", "light_emitter", {}),
    ("crowding", "npn", {"geometry.emitter_width": 60, "analyses.gummel.sweep.base.to": 1.05, "mesh.tolerance": 0.03}),
    ("saturation", "npn", {"contacts.collector.resistance": 100}),
    ("saturation", "pnp", {"analyses.gummel.bias.collector": {"voltage": -2, "resistance": 100}}),
]


@pytest.mark.parametrize(("cause", "name", "changes"), CAUSES)
def test_each_cause_of_roll_off_has_a_deck_that_shows_it(cause, name, changes):
    deck = tcad.load_deck(DECKS / f"{name}.yaml", changes | {"analyses.gummel.sweep.base.step": 0.05})
    assert tcad.extract(tcad.run(deck, only="gummel"))["gummel"]["rolloff_cause"] == cause


def test_two_causes_of_roll_off_are_parted_by_a_border_that_names_both():
    def figures(resistance):
        deck = tcad.load_deck(DECKS / "npn.yaml", {"contacts.collector.resistance": resistance})
        return tcad.extract(tcad.run(deck, only="gummel"))["gummel"]

    below, between, above = map(figures, (8, 10, 12))
    assert [each["rolloff_cause"] for each in (below, between, above)] == ["base_push_out", None, "saturation"]
    assert "between base_push_out and saturation" in between["notes"]["rolloff_cause"]


def command(capsys, *arguments, status=0):
    with pytest.raises(SystemExit) as end:
        main([str(argument) for argument in arguments])
    printed = capsys.readouterr()
    assert end.value.code == status, printed.err
    return printed.out if status == 0 else printed.err


def test_a_sweep_of_decks_gives_each_its_cause(tmp_path, capsys):
    deck = yaml.safe_load((DECKS / "npn.yaml").read_text())
    deck["analyses"] = {"gummel": deck["analyses"]["gummel"]}
    deck["sweep"] = {"grid": {"contacts.collector.resistance": [0, 100]}}
    (tmp_path / "deck.yaml").write_text(yaml.safe_dump(deck))
    command(capsys, "sweep", tmp_path / "deck.yaml", "-o", tmp_path / "sweep.h5", "--workers", 1)
    assert list(open_sweep(tmp_path / "sweep.h5").column("gummel.rolloff_cause")) == ["base_push_out", "saturation"]
    assert "--case K" in command(capsys, "explain", tmp_path / "sweep.h5", status=2)


def test_the_command(tmp_path, capsys):
    path, deck = tmp_path / "pnp.h5", tcad.load_deck(DECKS / "pnp.yaml", {"analyses.output.profiles": "none"})
    tcad.run(deck).save(path)
    printed = json.loads(command(capsys, "explain", path, "--json", "--at", "base=-0.7"))
    assert {name: list(each) for name, each in printed.items()} == {
        "gummel": ["bias", "base_current"],
        "ft": ["bias", "base_current", "delay"],
    }
    assert printed["ft"]["bias"]["base"] == -0.7
    assert (list(printed["ft"]["base_current"]), list(printed["ft"]["delay"])) == (
        [*base_current.PARTS],
        [*delay.PARTS],
    )
    assert "The largest part is base." in command(capsys, "explain", path, "--analysis", "ft")
    assert "profiles: all" in command(capsys, "explain", path, "--analysis", "output", status=2)
    assert "Did you mean 'gummel'" in command(capsys, "explain", path, "--analysis", "gumel", status=2)
