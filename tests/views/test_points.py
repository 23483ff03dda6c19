"""Profiles at a chosen point, and what is marked on them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import tcad
from tcad.cli import main
from tcad.constants import CHARGE, VACUUM_PERMITTIVITY
from tcad.views import plots
from tcad.views.gallery import pictures_of
from tcad.views.points import choose_point, read_conditions, unmet
from tcad.views.snapshot import snapshot

DECKS = Path(__file__).parents[2] / "decks"


def chosen(results, name, *at):
    return choose_point(results[name], results.device, read_conditions(at, results)).index_in(results[name])


def labels(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("run", ["npn", "pnp"])
def test_the_default_point_is_the_peak(request, run):
    results = request.getfixturevalue(run)
    gain = results["gummel"].current("collector") / results["gummel"].current("base")
    assert gain[chosen(results, "gummel")] == pytest.approx(gain.max(), rel=2e-3)
    f_t = results["ft"].data["f_t"]
    assert f_t[chosen(results, "ft")] == pytest.approx(np.nanmax(f_t), rel=0.02)


def test_the_nearest_point_by_voltage_current_or_time(npn, diode):
    gummel, output = npn["gummel"], npn["output"]
    assert gummel.voltage("base")[chosen(npn, "gummel", "Base=602 mV")] == pytest.approx(0.6)
    ratios = abs(np.log(gummel.current("collector") / 1e-6))
    assert chosen(npn, "gummel", "collector=1uA") == (ratios.argmin(),)
    first = output.current("base")[0, 0]
    curve, point = chosen(npn, "output", "collector=2.06", f"base={first}")
    assert (curve, output.voltage("collector")[curve, point]) == (0, pytest.approx(2.05))
    name = next(name for name in diode if diode[name].type == "transient")
    time = diode[name].data["time"]
    assert chosen(diode, name, f"time={time[9] * 1e9} ns") == (9,)


def test_a_condition_that_an_analysis_does_not_meet_leaves_it_alone(npn):
    assert chosen(npn, "gummel", "collector=7") == chosen(npn, "gummel")
    (message,) = unmet({"gummel": npn["gummel"]}, read_conditions(["base=5"], npn))
    assert "outside 'gummel'" in message
    (message,) = unmet({"gummel": npn["gummel"]}, read_conditions(["collector=7"], npn))
    assert "left out" in message


@pytest.mark.parametrize(
    ("text", "cause"),
    [("0.7", "CONTACT=VALUE"), ("bsae=0.7", "mean 'base'"), ("base=2 um", "is a length"), ("time=1ns", "no 'time'")],
)
def test_a_bad_condition_is_refused(npn, text, cause):
    with pytest.raises(tcad.ResultsError, match=cause):
        read_conditions([text], npn)


def test_plot_draws_at_the_point_asked_for(npn, tmp_path, capsys):
    replace(npn, analyses={"gummel": npn["gummel"]}).save(tmp_path / "npn.h5")
    with pytest.raises(SystemExit) as end:
        main(["plot", str(tmp_path / "npn.h5"), "--at", "base=0.6", "--format", "svg", "-o", str(tmp_path)])
    assert end.value.code == 0
    assert r"V$_\mathrm{BE}$ = 600 mV, V$_\mathrm{CE}$ = 2 V" in (tmp_path / "gummel-bands.svg").read_text()


@pytest.mark.parametrize("ionization", ["complete", "incomplete"])
def test_depletion_edges_are_those_of_the_depletion_approximation(ionization):
    deck = {
        "temperature": 300 if ionization == "complete" else 70,  # where most of the dopants are frozen out
        "layers": [{"thickness": 2, "acceptors": 4e16}, {"thickness": 48, "donors": 1e16}],
        "contacts": {"anode": {"at": "top"}, "cathode": {"at": "bottom"}},
        "physics": {"ionization": ionization},
        "analyses": {"reverse": {"type": "dc", "bias": {"anode": -10}}},
    }
    results = tcad.run(tcad.load_deck(deck))
    inside = snapshot(results, "reverse")
    drop = 10 + results.device.built_in_voltages[0]
    width = 1e4 * np.sqrt(2 * 11.7 * VACUUM_PERMITTIVITY * drop / CHARGE * (1 / 4e16 + 1 / 1e16))
    ((top, bottom),) = inside.depleted
    # An edge is blurred over a Debye length or two, of 0.04 um.
    assert (top, bottom) == pytest.approx((2 - width / 5, 2 + 4 * width / 5), abs=0.08)
    assert inside.active[0] < top < bottom < inside.active[1] < 5
    assert plots.plot_field(results, "reverse", Figure().add_subplot(), zoom=False).get_xlim()[1] >= 50


def test_an_accumulated_surface_is_not_depleted(mos):
    name = next(iter(mos))
    gate = mos[name].voltage(mos.device.gate).ravel()
    assert sorted(len(snapshot(mos, name, int(k)).depleted) for k in (gate.argmin(), gate.argmax())) == [0, 1]


def test_materials_and_the_germanium_grade_are_marked():
    results = tcad.run(tcad.load_deck(DECKS / "sige_hbt.yaml"), only="gummel")
    shown = labels(plots.plot_bands(results, "gummel", Figure().add_subplot()))
    assert {"silicon", "sige", "germanium, up to 18%", "depletion layer"} <= set(shown)


@pytest.mark.parametrize(("run", "layout"), [("npn", "constrained"), ("diode", None), ("mos", None)])
def test_every_line_is_labelled_and_no_legend_covers_it(request, run, layout):
    for picture in {picture.name: picture for picture in pictures_of(request.getfixturevalue(run))}.values():
        figure = Figure(layout=layout)
        ax = picture.draw(figure.add_subplot())
        if layout:
            figure.get_layout_engine().execute(figure)
        box = ax.get_legend().get_window_extent()
        assert not box.overlaps(ax.bbox), picture.name
        assert box.y0 >= -1, picture.name
        marks = {part for bar in ax.containers for part in bar.get_children()}
        unlabelled = [line for line in ax.lines if line not in marks and line.get_label() not in labels(ax)]
        assert len(unlabelled) == (picture.name == "beta"), picture.name  # whose axis names its one curve
