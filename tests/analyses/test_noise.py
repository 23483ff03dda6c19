"""Noise, against its laws and against a separate solver."""

from dataclasses import replace

import numpy as np
import pytest
import skrf
import yaml

import tcad
from benchmarks.random_decks import KINDS, random_deck
from tcad.cli import main
from tcad.constants import BOLTZMANN, CHARGE
from tcad.device.layout.network import Grid, Network
from tcad.device.layout.stripe import Stripe
from tcad.device.prepared import PreparedDevice
from tcad.figures.budgets.noise import stored_noise_shares
from tcad.figures.laws.noise import NoisyTwoPort
from tcad.solver import bias, noise, rows
from tcad.solver.linear.transposed import AT_NODE
from tcad.solver.solver import Load, Solver
from tcad.views import explanation, gallery
from tcad.views.touchstone import touchstone
from tests.devices import ROOT, diode, figures, run, solve, span, transistor
from tests.physics.test_nonlocal_avalanche import thin_collector

REFERENCE = ROOT / "tests" / "reference" / "noise"
LIGHT = {"flux": 1e20, "absorption_length": 0.3}
NOISY = {"type": "ac", "noise": True}
SWEEP = NOISY | {"bias": {"collector": 2}, "sweep": {"base": span(0.55, 0.85, 7)}}


def reference_deck(name):
    return yaml.safe_load((REFERENCE / f"{name}.yaml").read_text())


def table(name):
    lines = [line for line in (REFERENCE / f"{name}.csv").read_text().splitlines() if not line.startswith("#")]
    return np.genfromtxt(lines, delimiter=",", names=True, dtype=None, encoding=None)


def two_port(result):
    own, forward = ("base", "base"), ("collector", "base")
    spectra = result.noise(*own), result.noise(*forward), result.noise("collector", "collector")
    return NoisyTwoPort(result.admittance(*own), result.admittance(*forward), *spectra)


def solver_of(deck, scale=0.7):
    device = PreparedDevice(tcad.load_deck(deck))
    nodes = {name: sizing.nodes(scale) for name, sizing in device.first_sizings.items()}
    return Solver(Network(device.specified, Grid(nodes, Stripe(4, 1.0) if "geometry" in deck else Stripe())))


def assert_nyquist(solver):
    frequencies, kt = np.geomspace(1, 1e11, 12), BOLTZMANN * CHARGE * solver.device.temperature
    found = noise.NoiseSolver(solver).solve(solver.equilibrium.state[None], frequencies)
    y, spectra = found.admittances[0], found.spectra[0]
    own = np.sqrt(np.einsum("fkk->fk", spectra).real)
    # A cold junction's loss may be 1e-14 of its susceptance. The spectra resolve that, but Y itself cannot.
    rounding = 1e-12 * 4 * kt * abs(y).max(axis=(1, 2), keepdims=True)
    miss = abs(spectra - 2 * kt * (y + y.conj().swapaxes(1, 2)))
    assert (miss <= 1e-6 * own[:, :, None] * own[:, None, :] + rounding).all()


@pytest.mark.parametrize("index", range(54))
def test_nyquists_law_holds_at_equilibrium(index):
    assert_nyquist(solver_of(random_deck(2901, index, tuple(KINDS), ["sidewall"] if index % 4 == 0 else [])))


@pytest.mark.parametrize("statistics", ["boltzmann", "fermi"])
def test_nyquists_law_with_every_kind_of_source(statistics):
    device = diode(5e18, 1e16, 1.0, physics={"statistics": statistics, "ionization": "incomplete"})
    device["materials"] = {"wide": {"like": "silicon", "band_gap": 1.3, "affinity": 3.95}}
    device["layers"].insert(1, {"material": "wide", "thickness": 0.05, "donors": 1e16, "interface": {"traps": 1e12}})
    device["layers"][2]["interface"] = {"recombination_velocity": 1e5, "traps": 1e11}
    device["contacts"]["anode"] |= {"recombination_velocity": 1e4, "resistance": 1e-3}
    device["contacts"]["cathode"] |= {"type": "schottky", "barrier": 0.5, "barrier_lowering": True}
    solver = solver_of(device)
    assert_nyquist(solver)
    parts = noise.NoiseSolver(solver).solve(solver.equilibrium.state[None], np.array([1e6])).parts
    kinds = {kind for (_, kind), spectrum in parts.items() if spectrum[0, 0, 0, 0].real > 0}
    assert kinds == {"electron_diffusion", "hole_diffusion", "recombination", "contact", "interface", "resistance"}


@pytest.mark.parametrize(
    ("device", "voltages"),
    [
        (thin_collector(), (-0.95, 0, 3.5)),
        (thin_collector(upside_down=True), (3.5, 0, -0.95)),
        (thin_collector(kinds=("acceptors", "donors")), (0.95, 0, -3.5)),
        (diode(1e20, 1.2e18, 0.5, area="1e4 um^2"), (0, 6.3)),
        (transistor(geometry={"emitter_width": 100}), (0, 0.8, 12)),
    ],
    ids=["npn", "upside down", "pnp", "zener", "stripe"],
)
def test_the_transposed_solve_gives_the_response_to_light(device, voltages, monkeypatch):
    """Far from equilibrium, with avalanche, its felt field, tunnelling and a stripe."""
    device = PreparedDevice(tcad.load_deck(device | {"analyses": {"a": {"type": "dc", "light": LIGHT}}}))
    specified = replace(device.specified, light=device.deck.analyses["a"].light)
    stripe = Stripe(4, 1.0) if device.deck.geometry else Stripe()
    solver = Solver(Network(specified, Grid({None: device.first_sizings[None].nodes(0.4)}, stripe)))
    bias.reach(solver, tuple(map(Load, voltages)))
    currents = []
    for share in (0.99, 1.01, 1.0):
        solver.table[rows.LIGHT, 0] = share * LIGHT["flux"]
        assert solver.relax(0.0) and solver.relax(0.0)
        currents.append(solver.currents())
    absorbed, state, found = solver.table[rows.ABSORPTION].copy(), solver.snapshot().state, []
    solve_spectra = noise.noise_spectra
    monkeypatch.setattr(noise, "noise_spectra", lambda *given: (solve_spectra(*given), found.append(given[-1].shares)))
    noise.NoiseSolver(solver).solve(state[None], np.array([1e-3]))
    response = -found[0][:, AT_NODE + rows.PHI_N].real @ absorbed
    assert response == pytest.approx((currents[1] - currents[0]) / (0.02 * LIGHT["flux"]), rel=1e-4)


@pytest.mark.parametrize("row", table("diodes"), ids=lambda row: f"{row[0]}, {row[1]:g} V, {row[2]:g} Hz")
def test_diodes(row):
    result = solve(reference_deck(row["deck"]), **NOISY, bias={"anode": row["v_anode_V"]}, frequency=row["f_Hz"])
    assert result.noise("anode", "anode").item() == pytest.approx(row["s_i_A2_per_Hz"], rel=0.01, abs=0)


def test_an_avalanche_photodiode_has_mcintyres_excess_noise():
    expected, light = table("apd"), {"flux": 1e14, "absorption_length": 0.03}
    sweep = {"cathode": expected["v_cathode"].tolist()}
    result = solve(reference_deck("apd"), **NOISY, sweep=sweep, frequency=1e3, light=light)
    assert result.noise("anode", "anode")[:, 0].real == pytest.approx(expected["s_i"], rel=0.01, abs=0)


@pytest.mark.parametrize("base_resistance", [0, 50])
def test_a_transistor(base_resistance):
    expected, device = table("npn").reshape(3, 4), reference_deck("npn")
    device["contacts"]["base"]["resistance"] = base_resistance
    sweep = {"base": (expected["v_be"] + base_resistance * expected["i_b"])[:, 0].tolist()}
    result = solve(device, **NOISY, bias={"collector": 2}, sweep=sweep, frequency=expected["f_Hz"][0].tolist())
    found, suffix = two_port(result), "_rb50" if base_resistance else ""
    best = found.best_source()
    assert found.noise_figure(best, 300) == pytest.approx(expected[f"nf_min_dB{suffix}"], abs=0.02)
    assert found.noise_resistance(300) == pytest.approx(expected[f"r_n{suffix}"], rel=0.01)
    assert best == pytest.approx(expected[f"g_opt{suffix}"] + 1j * expected[f"b_opt{suffix}"], rel=0.01)
    if not base_resistance:
        spectra = expected["s_bb"], expected["s_cb_re"] + 1j * expected["s_cb_im"], expected["s_cc"]
        assert np.array(found[2:]) == pytest.approx(np.array(spectra), rel=0.01, abs=0)
    assert result.data["nf_min"] == pytest.approx(found.noise_figure(best, 290))
    assert result.data["r_n"] == pytest.approx(found.noise_resistance(290))


def test_the_best_source_is_the_best():
    found = two_port(solve(transistor(), **SWEEP, frequency=[1e3, 2e8]))
    best = found.best_source()
    for factor in (1.05, 0.95, 1 + 0.05j, 1 - 0.05j):
        source = best.real * factor + 1j * best.imag
        excess = found.noise_resistance() / source.real * abs(source - best) ** 2
        factors = [10 ** (found.noise_figure(each) / 10) for each in (source, best)]
        assert factors[0] - factors[1] == pytest.approx(excess, rel=1e-6)


def test_the_least_noise_figure_does_not_depend_on_the_sweeps_step():
    device = transistor(geometry={"emitter_width": 20})
    rough, dense = (
        figures(device, **SWEEP | {"sweep": {"base": span(0.5, 0.85, points)}}, frequency=1e6) for points in (5, 71)
    )
    for name in ("nf_min", "ic_at_nf_min"):
        assert rough[name] == pytest.approx(dense[name], abs=2 * (rough["errors"][name] + dense["errors"][name]))
        assert rough["errors"][name] < 0.05 * rough[name]
    assert rough["notes"]["nf_min"] == "at 1 MHz"


def test_the_spec_is_the_analysis_at_its_source():
    at = {"i_c": "1 mA", "v_ce": 5, "frequency": "10 MHz", "source_resistance": "200 ohm"}
    specs = {
        "nf": {"measure": "noise_figure", "at": at, "max": "4 dB"},
        "vbe": {"measure": "v_be", "at": dict([*at.items()][:2])},
    }
    sheet = tcad.datasheet(transistor(specs=specs))
    result = solve(transistor(), **NOISY, bias={"base": sheet["vbe"]["value"], "collector": 5}, frequency=1e7)
    assert sheet["nf"]["value"] == pytest.approx(two_port(result).noise_figure(1 / 200).item(), rel=0.005)
    assert (sheet["nf"]["unit"], sheet["nf"]["passed"]) == ("dB", True)


def test_the_budget_names_the_shot_noises_and_the_base_resistance():
    device = transistor()
    device["contacts"]["base"]["resistance"] = 300
    results = run(device, **NOISY, bias={"base": 0.65, "collector": 2}, frequency=1e3)
    shares = {key: share.item() for key, share in stored_noise_shares(results["a"]).items()}
    assert sum(shares.values()) == pytest.approx(1)
    largest = set(sorted(shares, key=shares.get)[-3:])
    assert largest >= {("base", "resistance"), ("emitter", "hole_diffusion")}
    found, source = two_port(results["a"]), two_port(results["a"]).best_source()
    by_resistor = 4 * BOLTZMANN * CHARGE * 300 * 300 * abs(source) ** 2 / found.input_noise(source)
    assert shares["base", "resistance"] == pytest.approx(by_resistor.item(), rel=1e-6)
    explained = explanation.explain(results["a"], results.device)
    assert "base's resistance" in explained.budgets[-1].verdict + str(explained.budgets[-1].rows)


def test_explain_takes_a_diode_with_noise(tmp_path, capsys):
    run(diode(), **NOISY, bias={"cathode": 5}, frequency=10).save(tmp_path / "diode.h5")
    with pytest.raises(SystemExit) as end:
        main(["explain", str(tmp_path / "diode.h5")])
    assert end.value.code == 0
    assert "The largest part is recombination and thermal generation in the cathode" in capsys.readouterr().out


@pytest.mark.parametrize("frequencies", [[1e6, 1e7, 1e8], [1e7]])
def test_scikit_rf_reads_the_touchstone_noise_block(frequencies, tmp_path):
    results = run(transistor(geometry={"emitter_width": 20}), **SWEEP, frequency=frequencies)
    (tmp_path / "a.s2p").write_text(touchstone(results, "a", point=3))
    network, data = skrf.Network(tmp_path / "a.s2p"), results["a"].data
    assert network.f == pytest.approx(frequencies) and network.noisy
    assert network.nfmin_db == pytest.approx(data["nf_min"][3])
    assert network.rn == pytest.approx(data["r_n"][3])
    assert 10 * np.log10(network.nf(50.0)) == pytest.approx(two_port(results["a"]).noise_figure(1 / 50)[3])


def test_stored_noise_is_drawn(tmp_path):
    run(transistor(), **SWEEP, frequency=[1e3, 1e6, 1e8]).save(tmp_path / "a.h5")
    results = tcad.open_results(tmp_path / "a.h5")
    assert results.to_xarray("a")["nf_min"].dims == ("point", "frequency")
    pictures = [picture for picture in gallery.pictures_of(results) if "noise" in picture.name]
    assert [picture.render("png")[:4] for picture in pictures] == [b"\x89PNG"] * 2


def test_with_self_heating_the_run_says_what_is_left_out():
    point = {"bias": {"base": "100 uA", "collector": 4}, "frequency": 1e5}
    heated = solve(transistor(thermal={"resistance": 1000}), **NOISY, **point)
    held = solve(transistor(temperature=heated.data["temperature"].item()), **NOISY, **point)
    assert heated.data["nf_min"] == pytest.approx(held.data["nf_min"], rel=2e-3)
    assert any("held at its temperature" in warning for warning in heated.warnings)


def test_an_analysis_without_noise_says_how_to_get_it():
    with pytest.raises(KeyError, match="noise: true"):
        solve(diode(), type="ac", frequency=1).noise("anode", "anode")
