"""Each model against published check values, and each derivative against differences."""

import mpmath
import numpy as np
import pytest

from tcad.physics import avalanche, mobility, narrowing, recombination, statistics, tunneling
from tcad.physics.materials import MATERIALS, SILICON, germanium_alloy


def log_slope(function, x, step=1e-5):
    return (function(x * np.exp(step)) - function(x * np.exp(-step))) / (2 * step)


def slope(function, x, step=1e-5):
    return (function(x + step) - function(x - step)) / (2 * step)


def klaassen(carrier, donors, acceptors, n, p, t=1.0):
    centres = mobility.clustered(0, donors), mobility.clustered(1, acceptors)
    own, other = (p, n) if carrier else (n, p)
    return mobility.klaassen(
        own, other, centres[carrier], centres[1 - carrier], mobility.klaassen_constants(carrier, t)
    )


@pytest.mark.parametrize(
    ("donors", "acceptors", "n", "p", "t", "expected"),
    [
        (1e17, 0, 1e17, 0, 1, (721.3, 315.3)),
        (1e19, 0, 1e19, 0, 1, (114.8, 145.4)),
        (0, 1e17, 0, 1e17, 1, (676.1, 317.4)),
        (0, 1e19, 0, 1e19, 1, (211.2, 70.8)),
        (0, 1e14, 1e18, 1e18 + 1e14, 1, (500.4, 279.1)),
        (0, 1e14, 3.98e18, 3.98e18 + 1e14, 1.5, (266.9, 134.3)),
    ],
)
def test_klaassen_tables(donors, acceptors, n, p, t, expected):
    assert [klaassen(carrier, donors, acceptors, n, p, t)[0] for carrier in (0, 1)] == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("carrier", [0, 1])
@pytest.mark.parametrize("t", [77 / 300, 1.0, 1.5])
def test_klaassen_derivatives(carrier, t):
    donors, acceptors, n, p = 10 ** np.random.default_rng(1).uniform(14, 20.5, (4, 200))
    value, by_own, by_other = klaassen(carrier, donors, acceptors, n, p, t)
    by_n = log_slope(lambda n: klaassen(carrier, donors, acceptors, n, p, t)[0], n)
    by_p = log_slope(lambda p: klaassen(carrier, donors, acceptors, n, p, t)[0], p)
    expected = np.array([by_p, by_n] if carrier else [by_n, by_p])
    densities = np.array([p, n] if carrier else [n, p])
    assert np.array([by_own, by_other]) * densities / value == pytest.approx(expected / value, abs=1e-8)


def test_doping_mobilities():
    doping = np.array([1e17, 1e19])
    assert mobility.masetti(0, doping, 1.0) == pytest.approx([727.1, 108.0], abs=0.06)
    assert mobility.masetti(1, doping, 1.0) == pytest.approx([319.1, 73.2], abs=0.06)
    assert [mobility.arora(c, 1e17, t) for c in (0, 1) for t in (1, 4 / 3)] == pytest.approx(
        [777.4, 513.5, 330.9, 214.6], abs=0.06
    )
    own = [law.at(1e17, 1.0) for name in ("germanium", "gaas", "sic") for law in MATERIALS[name].own_mobility]
    assert own == pytest.approx([2710, 1050, 4504, 273, 586, 109], abs=0.6)


def test_canali_velocity_and_slope():
    velocity, beta = SILICON.saturation_at(0, 1.0)
    load = 1417 * np.array([1e4, 1e5]) / velocity
    slowing, saturation = mobility.canali(load, beta)
    assert slowing * load * velocity == pytest.approx([6.52e6, 1.018e7], rel=1e-3)
    assert -saturation * slowing == pytest.approx(log_slope(lambda x: mobility.canali(x, beta)[0], load), rel=1e-8)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("slotboom", [42.4, 83.4, 124.7]), ("klaassen", [29.1, 60.5, 92.2]), ("del_alamo", [6.7, 49.7, 92.8])],
)
def test_narrowing(name, expected):
    assert 1e3 * narrowing.NARROWING[name](np.array([1e18, 1e19, 1e20])) == pytest.approx(expected, abs=0.06)


def test_intrinsic_densities():
    assert [SILICON.intrinsic_density(t) for t in (250, 300, 400)] == pytest.approx(
        [7.08e7, 1.005e10, 5.73e12], rel=2e-3
    )
    others = [MATERIALS[name].intrinsic_density() for name in ("germanium", "gaas", "sic")]
    assert others == pytest.approx([1.93e13, 2.3e6, 8.5e-9], rel=0.02, abs=0)


def test_overrides_are_300_k_values_that_the_laws_scale():
    changed = SILICON.overridden({"band_gap": 1.0, "intrinsic_density": 1e11, "hole_lifetime": 1e-9})
    assert (changed.gap_at(300), changed.intrinsic_density()) == pytest.approx((1.0, 1e11))
    assert changed.gap_at(400) - 1.0 == pytest.approx(SILICON.gap_at(400) - SILICON.band_gap)
    assert changed.lifetime == (SILICON.lifetime[0], 1e-9)


def test_germanium_alloy():
    added, lost, ratios = germanium_alloy(0.2, 300)
    assert (11.7 + added, lost, *ratios) == pytest.approx((12.56, 0.148, 0.669, 0.550), abs=1e-3)


def test_fermi_integral_against_the_polylogarithm():
    eta = np.linspace(-10, 40, 26)
    exact = [float(-mpmath.polylog(1.5, -mpmath.exp(x)).real) for x in eta]
    log_factor, gain = statistics.degeneracy(eta)
    assert np.exp(eta + log_factor) == pytest.approx(exact, rel=0.004)  # the fit's published error
    assert gain == pytest.approx(1 + slope(lambda x: statistics.degeneracy(x)[0], eta), rel=1e-7)
    assert statistics.reduced_fermi_level(np.exp(eta + log_factor)) == pytest.approx(eta, abs=1e-10)


def test_occupancy_slope():
    level = np.linspace(-8, 8, 9)
    assert statistics.occupancy(level)[1] == pytest.approx(slope(lambda x: statistics.occupancy(x)[0], level), rel=1e-6)


@pytest.mark.parametrize(
    ("model", "constants"),
    [(recombination.shockley_read_hall, (1e-6, 3e-7, 1e4)), (recombination.auger, (2.8e-31, 9.9e-32))],
)
def test_recombination_derivatives(model, constants):
    n, p = 3e10, 2e11
    _, by_n, by_p = model(n, p, *constants)
    assert by_n == pytest.approx(model(n * (1 + 1e-20j), p, *constants)[0].imag * 1e20, rel=1e-13, abs=0)
    assert by_p == pytest.approx(model(n, p * (1 + 1e-20j), *constants)[0].imag * 1e20, rel=1e-13, abs=0)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("van_overstraeten", [[1.161e4, 5.99e4], [1786, 2.271e4]]), ("okuto", [[9775, 8.44e4], [638, 2.21e4]])],
)
def test_ionization_coefficients(name, expected):
    field = np.array([3e5, 5e5])
    for law, values in zip(avalanche.AVALANCHE[name](300), expected, strict=True):
        alpha, steepness = avalanche.ionization_coefficient(field, law)
        assert alpha == pytest.approx(values, rel=2e-3)
        numerical = log_slope(lambda f, law=law: avalanche.ionization_coefficient(f, law)[0], field)
        assert alpha * steepness == pytest.approx(numerical, rel=1e-7)


@pytest.mark.parametrize("rounding", [0.0, 0.1])
def test_heating_field_derivatives(rounding):
    def force(field, density):
        return avalanche.heating_field(field, density, 8e-9, 1e-20, rounding)[0]

    value, by_field, by_density = avalanche.heating_field(4e5, 1e19, 8e-9, 1e-20, rounding)
    assert value * by_field == pytest.approx(log_slope(lambda f: force(f, 1e19), 4e5), rel=1e-7)
    assert value * by_density == pytest.approx(log_slope(lambda n: force(4e5, n), 1e19), rel=1e-7)


def test_hurkx_rate():
    field = np.array([1e6, 1.5e6])
    rate, steepness = tunneling.hurkx_rate(field, *SILICON.tunneling)
    assert rate == pytest.approx([2.24e21, 3.48e24], rel=2e-3)
    assert rate * steepness == pytest.approx(
        log_slope(lambda f: tunneling.hurkx_rate(f, 4e14, 1.9e7)[0], field), rel=1e-7
    )


def test_tunneling_supply():
    def supply(a, b):
        return tunneling.tunneling_supply(a, b, a + b, 2.0, 1.0)

    a, b = np.random.default_rng(2).uniform(-5, 3, (2, 100))
    value, by_a, by_b = supply(a, b)
    assert by_a == pytest.approx(slope(lambda x: supply(x, b)[0], a), abs=1e-8)
    assert by_b == pytest.approx(slope(lambda x: supply(a, x)[0], b), abs=1e-8)
    assert not value[(a > 2) | (b > 1)].any()  # the bands do not overlap
    assert not supply(a, -a)[0].any()  # equilibrium
    assert supply(-50.0, -50.0)[0] == pytest.approx(1)
