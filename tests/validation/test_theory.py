"""The closed forms against published numbers and their own limits, with no solver."""

import subprocess
import sys

import numpy as np
import pytest

from tcad.validation import theory
from tcad.validation.theory import UM, NeutralRegion

BASE = NeutralRegion(1e17, 1 * UM, 20.0)


def test_theory_loads_no_solver():
    code = "import sys, tcad.validation.theory; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numba", "tcad.solver", "tcad.device", "tcad.deck", "matplotlib"} & set(loaded)


def test_every_function_is_documented():
    assert all(getattr(theory, name).__doc__ for name in theory.__all__)


def test_neudecks_transistor():
    emitter = NeutralRegion(3.9e17, 1.0, 5.18, (22.8 * UM) ** 2 / 5.18)
    base = NeutralRegion(1.57e16, 4 * UM, 22, (46.9 * UM) ** 2 / 22)
    assert theory.emitter_efficiency(emitter, base) == pytest.approx(0.99834, abs=3e-5)
    assert theory.transport_factor(base) == pytest.approx(0.99637, abs=1e-5)
    assert theory.ebers_moll(emitter, base, emitter).beta_f == pytest.approx(188.5, rel=0.005)


def test_ebers_moll_is_reciprocal_and_gives_its_own_saturation_voltage():
    model = theory.ebers_moll(
        NeutralRegion(1e19, 2 * UM, 2.0, 1e-8), BASE._replace(lifetime=1e-7), NeutralRegion(1e16, 1, 10, 1e-6)
    )
    assert model.alpha_f * model.i_es == pytest.approx(model.alpha_r * model.i_cs, rel=1e-12, abs=0)
    emitter, collector = theory.ebers_moll_currents(model, 0.7, 0.6)
    assert theory.saturation_voltage(model, collector / -(emitter + collector)) == pytest.approx(0.1, rel=1e-6)


def test_limits_of_the_base():
    assert theory.base_transit_time(BASE) == pytest.approx(BASE.width**2 / 40, rel=1e-6, abs=0)
    assert theory.transparent_saturation_current(BASE, np.inf) / theory.saturation_current(BASE) == pytest.approx(1)
    gain = theory.high_injection_gain(BASE, theory.knee_current(BASE) * np.array([1e-6, 1e6]))
    assert gain == pytest.approx([1, 4e-6], rel=1e-4)


@pytest.mark.parametrize(("donors", "drop"), [(1e14, 1402), (1e15, 251.7), (1e16, 52.5), (1e17, 14.8)])
def test_one_sided_breakdown_with_van_overstraetens_coefficients(donors, drop):
    built_in = theory.built_in_voltage(1e21, donors) - 2 * theory.SILICON.thermal_voltage
    assert theory.avalanche_voltage(1e21, donors) + built_in == pytest.approx(drop, rel=0.002)


def test_published_fits():
    assert theory.sproul_green_intrinsic_density(300) == pytest.approx(1.004e10, rel=1e-3)
    dopings = np.array([1e14, 1e17, 1e20])
    assert theory.phosphorus_resistivity(dopings) == pytest.approx([42.87, 0.08383, 0.0007701], rel=1e-3)
    assert theory.boron_resistivity(dopings) == pytest.approx([131, 0.2022, 0.001169], rel=1e-3)
    assert theory.tunneling_rate(1e6) == pytest.approx(2.24e21, rel=1e-3)
