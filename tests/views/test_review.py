"""What a reader of a report relies on: stated biases, honest ticks, the layout, and comparing two runs."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.colors import to_hex

import tcad
from tcad.views import plots
from tcad.views.biases import family_biases, held_biases
from tcad.views.gallery import pictures_of
from tcad.views.plots.ticks import move_prefixes_to_labels
from tcad.views.report import report_html
from tcad.views.symbols import with_symbols
from tests.views.test_pictures import axes, legend, untypeset

pytestmark = pytest.mark.filterwarnings("error")

DECKS = Path(__file__).parents[2] / "decks"


@pytest.fixture(scope="module")
def planar():
    deck = tcad.load_deck(DECKS / "planar_npn.yaml", {"mesh.tolerance": 0.05, "analyses.speed.sweep.base.step": 0.06})
    return tcad.run(deck, only=["speed", "bvcbo"])


def ticks(axis):
    return axis.get_major_formatter().format_ticks(axis.get_majorticklocs())


@pytest.mark.parametrize(("run", "held"), [("npn", "V_CE = 2 V"), ("pnp", "V_CE = -2 V")])
def test_every_plot_of_an_analysis_states_the_held_bias(request, run, held):
    results = request.getfixturevalue(run)
    for picture in pictures_of(replace(results, analyses={"gummel": results["gummel"]})):
        title = untypeset(picture.draw(axes()).get_title())
        assert picture.group == "device" or (held in title and "300 K" in title), picture.name


def test_resistors_and_joined_contacts_are_stated():
    sweep = {"collector": [1, 2]}
    analyses = {
        "fed": {"type": "dc", "sweep": sweep, "bias": {"base": {"voltage": 1, "resistance": "10 kohm"}}},
        "stepped": {"type": "dc", "sweep": sweep, "family": {"base": {"voltage": [1, 2], "resistance": 5e3}}},
        "joined": {"type": "dc", "sweep": {"base": [0.5, 0.6]}, "bias": {"collector": {"same_as": "base"}}},
    }
    results = tcad.run(tcad.load_deck(DECKS / "npn.yaml", {"analyses": analyses, "mesh.tolerance": 0.05}))
    assert [*map(str, held_biases(results, "fed"))] == ["base at 1 V through 10 kohm"]
    assert [*map(str, family_biases(results, "stepped"))] == [f"base at {v} V through 5 kohm" for v in (1, 2)]
    assert [*map(str, held_biases(results, "joined"))] == ["collector joined to base"]


def test_a_prefix_never_stands_without_its_unit(npn):
    ax = plots.plot_ft(npn, "ft", axes())
    assert all(re.fullmatch(r"[\d.]+ GHz", tick) for tick in ticks(ax.yaxis))
    move_prefixes_to_labels(ax)
    assert ax.get_ylabel().endswith("(GHz)")
    assert [1e9 * float(tick) for tick in ticks(ax.yaxis)] == pytest.approx(ax.get_yticks())


def test_units_are_typeset_and_words_are_not():
    assert with_symbols("5.59e12 cm^-2, 4 kohm/sq, 2 uA, 3 um") == "5.59×10¹² cm⁻², 4 kΩ/sq, 2 µA, 3 µm"
    assert with_symbols("it uses an ohmic contact") == "it uses an ohmic contact"


def test_a_second_call_takes_the_next_colour_and_widens_the_limits(npn, pnp):
    (low, high), ax = sorted((npn, pnp), key=lambda run: tcad.extract(run)["gummel"]["beta_max"]), axes()
    top = plots.plot_beta(high, "gummel", axes()).get_ylim()[1]
    for first, second in ((low, high), (high, low)):
        ax.clear()
        plots.plot_beta(first, "gummel", ax, label="first")
        plots.plot_beta(second, "gummel", ax, label="second", lw=3)
        one, other = (next(line for line in ax.lines if line.get_label() == name) for name in ("first", "second"))
        assert to_hex(one.get_color()) != to_hex(other.get_color())
        assert other.get_linewidth() == 3
        assert ax.get_ylim() == (0, top)
        # The two were not held at the same bias, so the title may state neither.
        assert ax.get_title() == "Current gain\n300 K"
        assert sum(entry.startswith(("first: V_CE", "second: V_CE")) for entry in legend(ax)) == 2
        assert len(legend(ax)) == 4  # and the two curves


@pytest.mark.parametrize("run", ["npn", "diode"])
def test_every_plot_takes_a_label_and_a_colour(request, run):
    for picture in {picture.name: picture for picture in pictures_of(request.getfixturevalue(run))}.values():
        ax = picture.draw(axes(), label="mine", color="#123456")
        assert any(line.get_color() == "#123456" and line.get_label().startswith("mine") for line in ax.lines)


def test_f_max_has_its_curve(planar):
    (curve,) = (line for line in plots.plot_ft(planar, "speed", axes()).lines if untypeset(line.get_label()) == "f_max")
    assert np.array_equal(curve.get_ydata(), planar["speed"].data["f_max"], equal_nan=True)


def test_a_breakdown_shows_the_part_that_broke_down(planar):
    corner, main = (plots.plot_field(planar, "bvcbo", axes(), part=part) for part in (None, "main"))
    assert "corner" in corner.get_title()
    assert abs(corner.lines[0].get_ydata()).max() > 1.3 * abs(main.lines[0].get_ydata()).max()
    assert "junction at 1.611 µm" in legend(corner)
    assert "breaks down in: corner" in legend(plots.plot_breakdown(planar, "bvcbo", axes()))
    with pytest.raises(KeyError, match="Did you mean 'corner'"):
        plots.plot_field(planar, "bvcbo", axes(), part="corners")


def test_the_layout_is_drawn_before_any_table(planar):
    ax = plots.plot_layout(planar, axes())
    assert [label.get_text().split()[0] for label in ax.get_xticklabels()] == ["main", "outer", "rim", "corner", "side"]
    assert len(ax.images) == 5
    html = report_html(replace(planar, analyses={}))
    assert html.index('alt="device: layout"') < html.index('alt="device: junctions"') < html.index("<table")
