"""Every assembled derivative against a central difference, along a random direction, with each model on in turn."""

import numpy as np
import pytest

import tcad
from tcad.device.layout.network import Grid, Network
from tcad.device.meshed import sampled_device
from tcad.device.sizing import first_sizing
from tcad.device.specified import specify_device
from tcad.physics import mobility
from tcad.solver import bias, rows
from tcad.solver.equations import traps
from tcad.solver.solver import Load, Solver
from tests.devices import PLAIN, diode, transistor

STEP = 1e-6
MODELS = {
    "plain": {},
    "klaassen": {"mobility": "klaassen"},
    "masetti": {"mobility": "masetti"},
    "arora": {"mobility": "arora"},
    "saturation": {"velocity_saturation": True},
    "narrowing": {"bandgap_narrowing": "slotboom"},
    "lifetime": {"lifetime": "doping"},
    "auger": {"recombination": ["auger"]},
    "radiative": {"recombination": ["radiative"]},
    "fermi": {"statistics": "fermi"},
    "freeze-out": {"ionization": "incomplete"},
    "van_overstraeten": {"avalanche": "van_overstraeten"},
    "okuto": {"avalanche": "okuto"},
    "nonlocal": {"avalanche": "nonlocal"},
    "hurkx": {"tunneling": "hurkx"},
}
MODELS["all"] = {key: value for model in MODELS.values() for key, value in model.items() if key != "recombination"}
MODELS["all"]["mobility"] = "klaassen"


def with_interfaces():
    """Steps of both signs in both bands, with traps at one and a recombination velocity at the other."""
    device = diode(5e19, 3e19, 0.2, materials={"wide": {"like": "silicon", "band_gap": 1.35, "affinity": 3.92}})
    interfaces = {"traps": 1e12, "charge": 1e11}, {"recombination_velocity": 1e5}
    device["layers"].insert(1, {"material": "wide", "thickness": 0.05, "donors": 1e17, "interface": interfaces[0]})
    device["layers"][2]["interface"] = interfaces[1]
    return device


BIASES = {
    "transistor": (transistor(), (Load(), Load(0.8), Load(12.0))),
    "interfaces": (with_interfaces(), (Load(0.9), Load())),
    "zener": (diode(5e19, 4e18, 0.3), (Load(), Load(2.0))),
}


def assembled(solver, state):
    """The whole table at `state`, whose stored currents are made those that its potentials give."""
    state = state.copy()
    every_row = range(rows.ROW_COUNT)
    state[rows.FLUX : rows.FLUX + 2, : solver.system.nodes] = solver.observe(state[None], every_row)[
        rows.EDGE_FLUX : rows.EDGE_FLUX + 2, 0
    ]
    return solver.observe(state[None], every_row)[:, 0]


@pytest.mark.parametrize("device", BIASES)
@pytest.mark.parametrize("model", MODELS)
def test_derivatives(model, device):
    keys, loads = BIASES[device]
    specified = specify_device(tcad.load_deck({**keys, "physics": PLAIN | MODELS[model]}))
    solver = Solver(Network(specified, Grid({None: first_sizing(sampled_device(specified)).nodes(0.5)})))
    bias.reach(solver, loads)
    nodes, rng = solver.system.nodes, np.random.default_rng(0)
    state = solver.snapshot().state
    state[1:3, :nodes] += 0.02 * rng.uniform(-1, 1, (2, nodes))  # off the solution, so that no current is round-off
    direction = rng.uniform(-1, 1, (3, nodes))
    shift = np.zeros_like(state)
    shift[:3, :nodes] = STEP * direction
    t = assembled(solver, state)
    change = (assembled(solver, state + shift) - assembled(solver, state - shift)) / (2 * STEP)

    def check(summed_rows, terms):
        # A step of 1e-6 in potentials of several hundred kT keeps seven digits, and it divides a value's rounding.
        numerical, terms = change[summed_rows].sum(axis=0), np.array(terms)
        allowed = 1e-5 * abs(terms).sum(axis=0) + 1e-14 / STEP * abs(t[summed_rows]).sum(axis=0) + 1e-300
        assert (abs(numerical - terms.sum(axis=0)) / allowed).max() <= 1

    def on_edges(left, right):
        return [*(t[left : left + 3] * direction), *(t[right : right + 3] * np.roll(direction, -1, axis=1))]

    for carrier, sign in enumerate((1, -1)):
        slope = sign * t[rows.CHARGE_SLOPE + carrier]
        check([rows.CHARGE + carrier], [slope * direction[0], -slope * direction[1 + carrier]])
        flux_terms = on_edges(*(rows.flux_slope(side, carrier, rows.PSI) for side in (rows.LEFT, rows.RIGHT)))
        check([rows.EDGE_FLUX + carrier], flux_terms)
    check([rows.RECOMBINATION], t[rows.RECOMBINATION_SLOPE : rows.RECOMBINATION_SLOPE + 3] * direction)

    terms = on_edges(rows.generation_slope(rows.LEFT, rows.PSI), rows.generation_slope(rows.RIGHT, rows.PSI))
    terms += list(t[rows.GENERATION_BY_TOTAL] * change[rows.EDGE_FLUX : rows.EDGE_FLUX + 2])
    for carrier in range(2 * solver.system.models.tunneling):
        reservoirs = solver.system.reservoirs[t[rows.RESERVOIR + carrier].astype(int), 0]
        terms.append(t[rows.GENERATION_BY_RESERVOIR + carrier] * direction[1 + carrier, reservoirs])
    felt = [t[rows.GENERATION_BY_FELT + way] * change[rows.FELT_FIELD + way] for way in (rows.DOWNWARD, rows.UPWARD)]
    check([rows.AVALANCHE, rows.TUNNELING], terms + felt)
    steps = np.concatenate([direction[:2], np.roll(direction[:2], -1, axis=1)])
    check([rows.HEATING, rows.HEATING + 1], t[rows.HEATING_SLOPES : rows.HEATING_SLOPES + 4] * steps)
    assert device == "interfaces" or t[rows.AVALANCHE].any() == ("avalanche" in MODELS[model])
    assert (device == "interfaces") == t[rows.SURFACE_RECOMBINATION].any() == bool(len(solver.system.interfaces.steps))
    assert device != "zener" or t[rows.TUNNELING].any() == ("tunneling" in MODELS[model])


@pytest.mark.parametrize("rate", [0.0, 1e3, 1e9])
@pytest.mark.parametrize("statistics", ["boltzmann", "fermi"])
def test_what_traps_add_to_their_node(statistics, rate):
    specified = specify_device(tcad.load_deck(with_interfaces() | {"physics": {"statistics": statistics}}))
    solver = Solver(Network(specified, Grid({None: first_sizing(sampled_device(specified)).nodes()})))
    bias.reach(solver, (Load(0.9), Load()))
    system, state = solver.system, solver.snapshot().state
    full = np.random.default_rng(0).uniform(0, 1, system.interfaces.levels.shape[1])
    system.interfaces.levels[traps.REFERENCE : traps.REFERENCE + 2] = full, 1 - full

    def added(unknown, step):
        moved, factors = state.copy(), np.zeros((system.nodes + 2, 12))
        moved[unknown, system.interfaces.sites[0]] += step
        solver.observe(moved[None], [rows.DENSITY])
        traps.couple_traps(system, factors, rate, True)
        return factors[system.nodes]

    slopes = added(0, 0.0)[traps.SITE_SLOPES : traps.SITE_SOURCES].reshape(3, 3)
    for unknown in range(3):
        numerical = (added(unknown, 1e-4) - added(unknown, -1e-4))[traps.SITE_SOURCES :] / 2e-4
        assert (abs(numerical - slopes[:, unknown]) <= 1e-5 * abs(slopes).max(axis=1)).all()
    assert slopes[0].any() and slopes[1:].any() == (rate > 0)


def test_the_mobility_on_its_tangent_is_that_of_the_law():
    specified = specify_device(tcad.load_deck({**transistor(), "physics": PLAIN | MODELS["klaassen"]}))
    solver = Solver(Network(specified, Grid({None: first_sizing(sampled_device(specified)).nodes(0.2)})))
    nodes, reused = solver.system.nodes, 0
    for base in np.linspace(0.3, 0.95, 14):
        bias.reach(solver, (Load(), Load(base), Load(2.0)))
        t = solver.table[:, :nodes]
        reused += np.count_nonzero(t[rows.TANGENT_DENSITY] != t[rows.DENSITY])
        for own, other in ((0, 1), (1, 0)):
            densities, centres = t[rows.DENSITY + np.array([own, other])], t[rows.SCATTERERS + np.array([own, other])]
            exact, *_ = mobility.klaassen(*densities, *centres, mobility.klaassen_constants(own, 1.0))
            assert t[rows.MOBILITY + own] == pytest.approx(exact, rel=1e-7)
    assert reused > nodes
