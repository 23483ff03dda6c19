"""Errors, nulls and the shape of what `extract` gives, whatever the data."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from tcad.figures import (
    ERROR_PER_DIFFERENCE,
    analysis_figures,
    extract,
    figure_of,
    format_figure,
    worst_relative_error,
)
from tcad.results import Results
from tests.figures import synthetic as made

pytestmark = pytest.mark.filterwarnings("error")

VBE = np.linspace(0.1, 0.95, 86)


def with_coarse(analysis, factor=1.02):
    return replace(analysis, coarse={**analysis.data, "i_collector": analysis.data["i_collector"] * factor})


def spacing_errors():
    return analysis_figures(with_coarse(made.gummel(VBE), 1.0), made.transistor())["errors"]


def test_errors_hold_the_difference_from_the_coarse_mesh():
    analysis, spacing = with_coarse(made.gummel(VBE)), spacing_errors()
    figures = analysis_figures(analysis, made.transistor())
    for name in ("beta_max", "ic_rolloff", "is"):
        mesh = figures["errors"][name] - spacing[name]
        assert mesh == pytest.approx(ERROR_PER_DIFFERENCE * 0.02 * figures[name], rel=1e-3, abs=0)
    assert figures["errors"]["nf"] == pytest.approx(spacing["nf"], abs=1e-12)
    assert worst_relative_error(analysis, made.transistor()) == pytest.approx(ERROR_PER_DIFFERENCE * 0.02, rel=1e-4)


@pytest.mark.parametrize("points", [18, 29, 44])
def test_errors_hold_the_spacing_of_a_file_that_has_no_added_points(points):
    exact = analysis_figures(made.gummel(np.linspace(0.1, 0.95, 1701)), made.transistor())
    figures = analysis_figures(with_coarse(made.gummel(np.linspace(0.1, 0.95, points)), 1.0), made.transistor())
    for name in ("beta_max", "ic_at_beta_max", "ic_rolloff"):
        assert abs(figures[name] - exact[name]) < 2 * figures["errors"][name], name


def test_a_figure_on_which_two_meshes_agree_by_chance_keeps_an_error():
    analysis = replace(with_coarse(made.gummel(VBE), 1 + 1e-9), mesh_error=0.004)
    figures = analysis_figures(analysis, made.transistor())
    assert 1e-4 < (figures["errors"]["beta_max"] - spacing_errors()["beta_max"]) / figures["beta_max"] < 1e-3


def test_points_that_failed_on_the_coarse_mesh_are_not_taken_for_an_error():
    factor = np.ones(len(VBE))
    factor[[10, 55, 56, 57]] = np.nan
    assert analysis_figures(with_coarse(made.gummel(VBE), factor), made.transistor())["errors"] == spacing_errors()


def test_a_fixed_mesh_has_no_errors():
    figures = analysis_figures(made.gummel(VBE), made.transistor())
    assert set(figures["errors"].values()) == {None}
    assert worst_relative_error(made.gummel(VBE), made.transistor()) == 0


def test_extract_is_plain_json():
    figures = extract(Results("", made.transistor(), {"gummel": with_coarse(made.gummel(VBE))}))
    assert json.loads(json.dumps(figures, allow_nan=False)) == figures
    assert type(figures["gummel"]["beta_max"]) is float
    assert figures["device"]["junctions"] == [1.0, 6.0]
    assert figures["device"]["base_width"] is None
    assert "base_width" in figures["device"]["notes"]


def noisy_analysis(rng):
    """Any kind of analysis, filled with nonsense: wild values, repeats, zeros and failed points."""
    surface = {"oxide_capacitance": 1e-11, "permittivity": 1e-12, "intrinsic_density": 1e10}
    mos = made.device({"gate": -1, "body": -1}, types={"gate": "gate"}, surface=surface)
    device = [made.transistor(1), made.transistor(-1), made.diode(), mos][rng.integers(4)]
    kind, names = rng.choice(["dc", "ac", "transient", "breakdown"]), list(device.contacts)
    family = names[0] if kind in ("dc", "ac") and rng.random() < 0.3 else None
    shape = (2,) * bool(family) + (int(rng.choice([1, 2, 3, 5, 30])),)

    def noise(shape=shape):
        values = rng.normal(size=shape) * 10 ** rng.uniform(*rng.choice([(-120, 3), (-1, 0), (-6, -5)]), size=shape)
        values = [values, np.abs(values), np.sort(np.abs(values)), np.sort(values), values.round(), 0 * values]
        return values[rng.integers(len(values))]

    def build():
        failed = np.where(rng.random(shape) < rng.choice([0, 0, 0.2]), np.nan, 0)
        extra = {name: noise() for name in ("avalanche_current", "tunneling_current", "thermal_current")}
        extra.update(neutral_share=noise(), time=np.linspace(0, 1, shape[-1]), frequency=np.array([1e3, 1e6]))
        extra.update({f"y_{a}_{b}_{c}": noise((*shape, 2)) for a in names for b in names for c in ("re", "im")})
        terminals = {name: (noise() + failed, noise() + failed) for name in names}
        drives = {name: str(rng.choice(["voltage", "current", "resistor"])) for name in names}
        options = {"current": 1e-20, "limit": 1e5, "corners": [0.0, 0.01, 0.5, 0.51][: rng.integers(5)]}
        return made.analysis(kind, terminals, str(rng.choice(names)), drives, extra, family=family, options=options)

    return replace(build(), coarse=build().data), device


def test_nonsense_gives_numbers_or_reasons_and_never_a_traceback():
    rng = np.random.default_rng(1)
    for _ in range(1200):
        analysis, device = noisy_analysis(rng)
        figures = analysis_figures(analysis, device)
        json.dumps(figures, allow_nan=False)
        for name, error in figures["errors"].items():
            assert figure_of(name).meaning
            assert figures[name] is not None or figures["notes"][name]
            assert format_figure(name, figures[name], error)


@pytest.mark.parametrize(
    ("name", "value", "error", "text"),
    [
        ("beta_max", 167.6812, 0.34, "167.7 ± 0.3"),
        ("beta_max", 167.6812, 0.134, "167.68 ± 0.13"),
        ("beta_max", 1529.3, 43.0, "1530 ± 40"),
        ("beta_max", 167.6812, None, "167.7"),
        ("beta_max", 167.6812, 1e-9, "167.68 ± 0.01"),
        ("ic_rolloff", 0.51623, 0.0021, "516 ± 2 mA"),
        ("is", 3.214e-71, 4e-73, "(3.21 ± 0.04)e-71 A"),
        ("ft_max", 999.99e6, None, "1 GHz"),
        ("flatband_voltage", 0.0, 0.002, "0 ± 2 mV"),
        ("base_gummel_number", 4.567e12, 0.0, "4.567e12 cm^-2"),
        ("junctions", [0.8123, 1.6], [0.0, 0.0], "0.8123 um, 1.6 um"),
        ("early_window", [2.0, 6.0], None, "2 V to 6 V"),
        ("early_voltage", [None, 80.0], [None, 0.5], "n/a, 80.0 ± 0.5 V"),
        ("mechanism", "avalanche", None, "avalanche"),
    ],
)
def test_format_figure(name, value, error, text):
    assert format_figure(name, value, error) == text


def test_figures_import_nothing_heavy():
    heavy = "{'numba', 'scipy', 'matplotlib', 'h5py'}"
    subprocess.run(
        [sys.executable, "-c", f"import sys, tcad.figures; assert not {heavy} & set(sys.modules)"], check=True
    )
