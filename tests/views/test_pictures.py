"""Plots and the report."""

import base64
import re
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

import tcad
from tcad.figures import format_figure
from tcad.views import plots
from tcad.views.gallery import pictures_of, save_pictures
from tcad.views.report import report_html
from tests.figures import synthetic as made

pytestmark = pytest.mark.filterwarnings("error")

HOSTILE = '../<script>alert(1)</script> $\\frac{$ "&\x07 漢'


def axes():
    return Figure().add_subplot()


def untypeset(text):
    return re.sub(r"\$_\\mathrm\{(.*?)\}\$", r"_\1", text)


def legend(ax):
    return [untypeset(text.get_text()) for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize(
    ("run", "expected"),
    [
        ("npn", {"junctions", "gummel", "beta", "output", "early", "ft", "breakdown", "base_current", "delay"}),
        ("pnp", {"junctions", "gummel", "beta", "output", "early", "ft", "gain", "base_current", "delay"}),
        ("diode", {"iv", "cv", "admittance", "currents", "voltages"}),
        ("mos", {"cv"}),
    ],
)
def test_every_picture_draws_data_on_the_given_axes(request, run, expected):
    pictures = {picture.name: picture for picture in pictures_of(request.getfixturevalue(run))}
    assert set(pictures) == expected | {"doping", "bands", "carriers", "field"}
    for name, picture in pictures.items():
        ax = axes()
        assert picture.draw(ax) is ax
        assert max(np.isfinite(line.get_xydata()).all(axis=1).sum() for line in ax.lines) > 10, name
        assert ax.get_xlabel().endswith(")")
        assert ax.get_ylabel().endswith(")") or name in ("beta", "gain")


@pytest.mark.parametrize("run", ["npn", "pnp"])
def test_the_roll_off_is_marked_with_its_error(request, run):
    results = request.getfixturevalue(run)
    figures, ax = tcad.extract(results)["gummel"], plots.plot_beta(results, "gummel", axes())
    marks = [tuple(bar.lines[0].get_xydata()[0]) for bar in ax.containers]
    assert (figures["ic_rolloff"], figures["beta_max"] / 2) in marks
    assert f"β_max = {format_figure('beta_max', figures['beta_max'], figures['errors']['beta_max'])}" in legend(ax)
    assert all("±" in label for label in legend(ax) if " = " in label)


def test_the_early_line_meets_the_axis_at_the_early_voltage(npn):
    ax = plots.plot_output(npn, "early", axes(), intercept=True)
    start, end = ax.lines[0].get_xydata()
    assert start == pytest.approx([-tcad.extract(npn)["early"]["early_voltage"], 0])
    assert end[1] == pytest.approx(npn["early"].current("collector")[-1], rel=0.01)


def test_profiles_at_a_chosen_point(npn):
    output = npn["output"]
    ax = plots.plot_field(npn, "output", axes(), point=7, curve=1)
    assert np.array_equal(ax.lines[0].get_ydata(), output.profile("field")[1, 7])
    last = {name: values[:, -1] if values.ndim == 3 else values for name, values in output.data.items()}
    kept = replace(npn, analyses={"output": replace(output, data=last)})
    assert np.array_equal(plots.plot_field(kept, "output", axes()).lines[0].get_ydata(), last["field"][-1])
    with pytest.raises(tcad.ResultsError, match="profiles: all"):
        plots.plot_field(kept, "output", axes(), point=7)


def test_the_wrong_kind_of_analysis_is_refused(npn):
    with pytest.raises(tcad.ResultsError, match="'output' is not one"):
        plots.plot_gummel(npn, "output", axes())


def test_plots_of_a_sweep():
    x = np.tile([1e17, 1e18, 1e19], 2)
    ax = plots.plot_trend(x, [1, 2, 3, 2, np.nan, 4], axes(), errors=x * 0 + 0.1, groups=np.repeat(["_a", "b"], 3))
    assert ax.get_xscale() == "log"
    assert legend(ax) == [" _a", "b", "5 of 6 cases"]
    ax = plots.plot_histogram([3.0, 3.0, np.nan], axes(), unit="V")
    assert ax.patches[0].get_data().values.sum() == 2
    assert "median 3 V" in legend(ax)


@pytest.fixture(scope="module")
def hostile():
    """A run with awkward names and failed points."""
    v = np.where(np.arange(20) == 7, np.nan, np.linspace(0, 0.7, 20))
    forward = made.two_terminal("dc", v, 1e-15 * np.expm1(v / made.VT), (HOSTILE, "_k"), failures=(HOSTILE,))
    failed = made.two_terminal("dc", v * np.nan, v, (HOSTILE, "_k"))
    device = made.device({HOSTILE: -1, "_k": 1}, title=HOSTILE)
    return tcad.Results(f"title: {HOSTILE}", device, {HOSTILE: forward, HOSTILE.upper(): forward, "failed": failed})


@pytest.mark.parametrize(("image_format", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_picture_files_stay_in_their_folder(hostile, tmp_path, image_format, start):
    paths = list(save_pictures(pictures_of(hostile), tmp_path / "plots", image_format, HOSTILE))
    assert len({path.name.lower() for path in paths}) == 3
    assert sorted(tmp_path.rglob("*.*")) == sorted(paths)
    assert all(path.parent.name == "plots" and path.read_bytes().startswith(start) for path in paths)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_report_is_offline_and_text_stays_text(hostile):
    page = Page(report_html(hostile))
    assert "script" not in page.tags
    assert "<script>alert(1)</script>" in page.text
    assert "Points that did not converge: 20" in page.text
    assert "1 fA" in page.text
    images = [link for link in page.links if not link.startswith("#")]
    assert len(images) == 3
    for image in images:
        ElementTree.fromstring(base64.b64decode(image.removeprefix("data:image/svg+xml;base64,"), validate=True))
