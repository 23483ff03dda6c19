"""The short cuts that reading takes must not change what is read."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import Polynomial

from tcad.figures import analysis_figures
from tcad.figures.curve import curves_of
from tcad.figures.extractors.small_signal import hybrid_pi
from tcad.figures.interpolation import Spline, legendre_terms
from tcad.figures.kinds import extractor_of
from tcad.figures.reading import CurveReading
from tcad.roots import least_between
from tests.figures import synthetic as made

pytestmark = pytest.mark.filterwarnings("error")


def sheets(points):
    """Of a Gummel sweep: one that may be a draft, and a whole one."""
    sweep, device = made.gummel(np.linspace(0.3, 0.95, points)), made.transistor()
    extractor, (curve,) = extractor_of(sweep, device), curves_of(sweep, device)
    return (CurveReading.of(extractor, curve, listening=True, may_draft=may).sheet for may in (True, False))


@pytest.mark.parametrize("points", [4, 9, 27])
def test_a_draft_asks_for_the_same_points(points):
    draft, whole = sheets(points)
    assert draft.is_draft
    assert not whole.is_draft
    assert draft.wants.levels == whole.wants.levels


def test_a_curve_that_wants_nothing_is_read_whole():
    first, whole = sheets(301)
    assert not first.is_draft
    assert first.records == whole.records


def test_the_stored_circuit_gives_the_figures_of_the_admittances():
    sweep = made.hybrid_pi_sweep(np.linspace(0.6, 0.95, 19), np.geomspace(1e3, 1e11, 25))
    stored = replace(sweep, data=sweep.data | hybrid_pi(sweep.data))
    assert analysis_figures(stored, made.transistor()) == analysis_figures(sweep, made.transistor())


def test_a_spline_is_exact_for_a_cubic_up_to_its_ends():
    t, cubic = np.array([0, 0.2, 0.5, 0.7, 1.0, 1.2, 1.45, 1.7]), Polynomial([1, 2, 1, 0.1])
    spline, between = Spline(t, cubic(t)), np.linspace(0, 1.7, 30)
    assert [spline(place) for place in between] == pytest.approx(cubic(between), rel=1e-12)


def test_legendre_terms_of_a_parabola():
    terms = legendre_terms(lambda x: 3 + 2 * x + x * x, -1, 1)
    assert terms == pytest.approx([3 + 1 / 3, 2 / np.sqrt(3), 2 / np.sqrt(45), 0, 0, 0], abs=1e-12)


@pytest.mark.parametrize(("least", "found"), [(1.2345, 1.2345), (-9.0, -4.0), (9.0, 4.0)])
def test_a_search_finds_the_least_misfit_or_the_nearer_bound(least, found):
    assert least_between(lambda x: np.exp(x - least) - x, -4.0, 4.0) == pytest.approx(found, abs=2e-6)


@pytest.mark.parametrize("name", ["ic_rolloff", "ic_rolloff_low", "ic_at_beta_max"])
def test_a_figures_sensitivity_is_what_an_uneven_error_does_to_it(name):
    """I_B is wrong by +1e-4 at one of the two places that the figure is read from, and by -1e-4 at the other."""
    vbe, device = np.linspace(0.3, 1.0, 701), made.transistor()
    ib, ic = made.gummel_currents(vbe)
    sweep = made.gummel(vbe)
    sheet = CurveReading.of(extractor_of(sweep, device), curves_of(sweep, device)[0]).sheet
    distance = np.log(ic / sheet["ic_at_beta_max"].value)
    if name == "ic_at_beta_max":
        error = distance / (sheet[name].sensitivity - 1)
    else:
        error = 2 * np.tanh((2 * distance / np.log(sheet[name].value / sheet["ic_at_beta_max"].value)) ** 2) - 1
    moved = analysis_figures(made.three_terminal("dc", vbe, 2.0, ib * (1 + 1e-4 * error), ic, swept="base"), device)
    assert abs(moved[name] / sheet[name].value - 1) == pytest.approx(1e-4 * (sheet[name].sensitivity - 1), rel=0.1)
