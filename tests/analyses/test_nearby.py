"""Neighbouring problems against solving them afresh, and analyses side by side against one after the other."""

import gc
import threading
from pathlib import Path

import numpy as np
import pytest

import tcad
from tcad.analyses.runner import Runner
from tcad.device.prepared import PreparedDevice
from tcad.solver.solver import Solver

NPN = Path(__file__).parents[2] / "decks" / "npn.yaml"
POINTS = {"type": "dc", "bias": {"collector": 2}, "sweep": {"base": [0.5, 0.6, 0.8]}}
LAYOUT = {"geometry": {"emitter_width": 20}, "beside.rim": {"shape": "cylinder", "length": 1000}}


def near(deck, changes, converged=False):
    """The deck's results, and those of the changed deck from them."""
    runner = Runner(PreparedDevice(deck), with_bases=True)
    results = runner.solve(deck.groups)
    return results, Runner(PreparedDevice(deck.with_overrides(changes))).solve_near(runner.bases, converged)


@pytest.mark.parametrize("layout", [{}, LAYOUT], ids=["plain", "layout"])
@pytest.mark.parametrize(("path", "value"), [("doping.base.length", 0.7), ("temperature", 300.0)])
def test_a_neighbour_changes_as_fresh_runs_on_fine_meshes_do(layout, path, value):
    deck = tcad.load_deck(NPN, layout | {"analyses": {"points": POINTS}})
    stepped = [near(deck, {path: value * factor})[1] for factor in (0.99, 1.01)]
    fresh = [tcad.run(deck.with_overrides({path: value * factor, "mesh.tolerance": 1e-3})) for factor in (0.99, 1.01)]
    found, wanted = (
        np.log(above["points"].current("collector") / below["points"].current("collector"))
        for below, above in (stepped, fresh)
    )
    assert found == pytest.approx(wanted, rel=0.02)


def test_a_trace_has_a_neighbour_that_breaks_down_sooner():
    deck, thinner = tcad.load_deck(NPN), {"doping.base.length": 0.693}
    found = tcad.extract(near(deck, thinner, converged=True)[1])["bvceo"]
    wanted = tcad.extract(tcad.run(deck.with_overrides(thinner), ["bvceo"]))["bvceo"]
    for name in ("breakdown_voltage", "bv_ceo"):
        assert found[name] == pytest.approx(wanted[name], rel=0.01)


def test_a_device_with_other_junctions_is_no_neighbour():
    deck = tcad.load_deck(NPN, {"analyses": {"points": POINTS}})
    buried = {"doping.buried": {"type": "acceptor", "profile": "gaussian", "peak": 1e17, "length": 0.3, "at": 5}}
    assert "points" not in near(deck, buried)[1].analyses


def test_the_coarse_twin_is_the_solution_on_every_second_node():
    deck = tcad.load_deck(NPN, {"analyses": {"points": POINTS}})
    fine = tcad.run(deck)["points"]
    halved = tcad.run(deck.with_overrides({"mesh.nodes": fine.data["x"][::2].tolist()}))["points"]
    stepped = fine.coarse["i_collector"] - fine.current("collector")
    assert stepped == pytest.approx(halved.current("collector") - fine.current("collector"), rel=0.02)


def test_analyses_side_by_side_give_the_same_numbers_in_the_same_order():
    alone, together = (tcad.run(NPN, workers=workers) for workers in (1, 3))
    assert list(together) == list(alone)
    assert tcad.extract(together) == tcad.extract(alone)


def test_an_interrupt_in_the_progress_ends_the_threads():
    def interrupt(name, text):
        raise KeyboardInterrupt

    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        tcad.run(NPN, progress=interrupt, workers=2)
    assert threading.active_count() == before


@pytest.mark.parametrize("name", ["npn", "diode", "small_signal_npn"])
def test_a_run_frees_its_solvers_without_a_collection(name):
    def solvers():
        return sum(type(each) is Solver for each in gc.get_objects())  # isinstance fails on a dead weak proxy

    gc.collect()
    gc.disable()
    try:
        before = solvers()
        tcad.run(NPN.with_stem(name))
        assert solvers() == before
    finally:
        gc.enable()


def test_a_neighbour_takes_little_more_than_one_iteration_a_point_along_a_curve(monkeypatch):
    deck, solvers = tcad.load_deck(NPN, {"analyses.gummel": None, "analyses.bvceo": None}), []
    build = Solver.__init__
    monkeypatch.setattr(Solver, "__init__", lambda self, *given: solvers.append(self) or build(self, *given))
    changes = {"doping.collector.concentration": 1.02e16}  # moves the potential by up to 4 kT
    found = near(deck, changes, converged=True)[1]["output"]
    assert solvers[-1].iterations < 1.5 * found["converged"].size
    continued = tcad.run(deck.with_overrides(changes | {"mesh.nodes": solvers[-1].device.x.tolist()}))["output"]
    assert found.current("collector") == pytest.approx(continued.current("collector"), rel=1e-4)
