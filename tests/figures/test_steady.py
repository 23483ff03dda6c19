"""The figures of dc sweeps and breakdown traces, on curves whose figures are known."""

import numpy as np
import pytest
from scipy.optimize import brentq

from tcad.constants import BOLTZMANN
from tcad.figures import analysis_figures
from tests.figures import synthetic as made
from tests.figures.synthetic import VT

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("temperature", "saturation"), [(300, 1e-16), (77, 1e-120), (350, 1e-14)])
@pytest.mark.parametrize("step", [0.3, 1.0, -1.0])  # in kT/q
def test_gummel_figures(sign, temperature, saturation, step):
    vt = BOLTZMANN * temperature
    top = np.log(1.0 / saturation)
    vbe = vt * np.arange(0, top, abs(step))[:: int(np.sign(step))]
    figures = analysis_figures(made.gummel(vbe, sign, vt=vt, saturation=saturation), made.transistor(sign, temperature))

    ib, ic = made.gummel_currents(vt * np.linspace(3, top, 400_000), vt, saturation)
    beta = ic / ib
    above_half = ic[beta > beta.max() / 2]
    assert figures["beta_max"] == pytest.approx(beta.max(), rel=3e-4)
    assert figures["ic_at_beta_max"] == pytest.approx(ic[beta.argmax()], rel=0.1)
    assert figures["ic_rolloff"] == pytest.approx(above_half[-1], rel=5e-3)
    assert figures["ic_rolloff_low"] == pytest.approx(above_half[0], rel=5e-3)
    assert figures["is"] == pytest.approx(saturation, rel=0.02, abs=0)
    assert figures["nf"] == pytest.approx(1, abs=1e-3)
    assert figures["ise"] == pytest.approx(made.recombination_saturation(saturation), rel=0.02, abs=0)
    assert figures["ne"] == pytest.approx(1.8, abs=3e-3)
    assert figures["alpha_f"] == pytest.approx(beta.max() / (1 + beta.max()), rel=1e-5)
    # The terminals alone do not give these.
    assert figures["notes"].keys() == {"emitter_efficiency", "transport_factor", "rolloff_cause"}


def test_the_pole_that_leakage_gives_beta_is_not_its_peak():
    vbe = np.linspace(0, 0.95, 96)
    leakage = made.gummel_currents(vbe[20])[0] * (1 - 1e-6)
    leaky = made.gummel(vbe, leakage=leakage)
    assert (leaky.current("collector") / leaky.current("base")).max() > 1e5
    figures, clean = (analysis_figures(curve, made.transistor()) for curve in (leaky, made.gummel(vbe)))
    for name in ("beta_max", "ic_rolloff", "ne"):
        assert figures[name] == pytest.approx(clean[name], rel=2e-3)


def test_a_sweep_that_stops_short_is_not_extrapolated():
    rising = analysis_figures(made.gummel(np.linspace(0.2, 0.5, 31)), made.transistor())
    assert rising["beta_max"] is None
    assert "still rising" in rising["notes"]["beta_max"]
    past_peak = analysis_figures(made.gummel(np.linspace(0.2, 0.76, 57)), made.transistor())
    assert past_peak["beta_max"] > 190
    assert past_peak["ic_rolloff"] is None
    assert "half its peak" in past_peak["notes"]["ic_rolloff"]


def test_a_constant_gain_is_a_plateau():
    vbe = np.linspace(0.3, 0.7, 21)
    ic = 1e-16 * np.exp(vbe / VT)
    ideal = made.three_terminal("dc", vbe, 2.0, ic / 150 * (1 + vbe / 100), ic, swept="base")
    figures = analysis_figures(ideal, made.transistor())
    assert figures["beta_max"] == pytest.approx(150, rel=0.01)
    assert figures["ic_at_beta_max"] is None
    assert figures["ise"] is None


@pytest.mark.parametrize("by_current", [False, True])
def test_diode_figures(by_current):
    i = np.geomspace(0.05, 1e-11, 50)
    v = 1.05 * VT * np.log1p(i / 1e-15) + 12 * i
    curve = made.two_terminal("dc", v, i, drives={"anode": "current" if by_current else "voltage"})
    figures = analysis_figures(curve, made.diode())
    assert figures["saturation_current"] == pytest.approx(1e-15, rel=0.02, abs=0)
    assert figures["ideality"] == pytest.approx(1.05, abs=1e-3)
    assert figures["series_resistance"] == pytest.approx(12, rel=1e-3)


@pytest.mark.parametrize(
    ("polarity", "kind", "forward"), [((1, -1), "ohmic", -1), ((1, 1), "schottky", 1), ((-1, -1), "schottky", -1)]
)
def test_the_forward_direction_follows_the_device(polarity, kind, forward):
    device = made.device(dict(zip(("top", "back"), polarity, strict=True)), types={"top": kind})
    v = np.linspace(-1, 0.3, 27)
    curve = made.two_terminal("dc", forward * v, forward * 1e-9 * np.expm1(v / VT), names=("top", "back"))
    figures = analysis_figures(curve, device)
    assert figures["saturation_current"] == pytest.approx(1e-9, rel=1e-6, abs=0)
    assert figures["series_resistance"] is None


def ebers_moll(vce, ib, beta_f=100.0, beta_r=2.0, early=60.0):
    """V_BE and I_C at a fixed base current."""
    reverse = np.exp(-vce / VT)
    transport = ib / (1 / beta_f + reverse / beta_r)
    return VT * np.log(transport / 1e-16), transport * ((1 - reverse) * (1 + vce / early) - reverse / beta_r)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("step", [0.01, 0.1, 0.2])
def test_output_figures(sign, step):
    vce, ib = np.arange(0, 10.01, step), np.array([[1e-6], [1e-5]])
    vbe, ic = ebers_moll(vce, ib)
    curve = made.three_terminal("dc", vbe, vce, ib, ic, sign, swept="collector", family="base")
    figures = analysis_figures(curve, made.transistor(sign))
    knee = brentq(lambda v: ebers_moll(v, 1.0)[1] / (100 * (1 + v / 60)) - 0.9, 0.01, 1)
    assert figures["early_voltage"] == pytest.approx([60, 60], rel=1e-6)
    assert figures["vce_offset"] == pytest.approx([VT * np.log(1.5)] * 2, abs=5e-4)
    assert figures["vce_sat"] == pytest.approx([knee] * 2, abs=3e-3)
    assert all(0.5 < low < high <= 10.01 for low, high in figures["early_window"])


def test_the_early_fit_keeps_clear_of_avalanche_unless_told_otherwise():
    vce = np.linspace(0, 20, 101)
    vbe, ic = ebers_moll(vce, 1e-6)
    ic = ic * (1 + 0.01 * np.sqrt(vce) + (vce / 21) ** 12)

    def figures(**options):
        curve = made.three_terminal("dc", vbe, vce, 1e-6, ic, swept="collector", options=options)
        return analysis_figures(curve, made.transistor())

    assert figures()["early_window"][1] < 11
    slope, intercept = np.polyfit(vce[10:81], ic[10:81], 1)
    assert figures(window=[-16.0, -2.0])["early_voltage"] == pytest.approx(intercept / slope, rel=1e-9)
    outside = figures(window=[30.0, 40.0])
    assert outside["early_voltage"] is None
    assert "30 to 40 V" in outside["notes"]["early_voltage"]


@pytest.mark.parametrize("points", [21, 801])
def test_a_curve_that_bends_up_from_the_start_has_an_early_voltage(points):
    vce = np.linspace(0, 4, points)
    vbe, ic = ebers_moll(vce, 1e-6, early=np.inf)
    curve = made.three_terminal("dc", vbe, vce, 1e-6, ic / (1 - vce / 40), swept="collector")
    figures = analysis_figures(curve, made.transistor())
    assert figures["early_voltage"] == pytest.approx(40 - 2 * np.mean(figures["early_window"]), rel=1e-3)
    assert np.ptp(figures["early_window"]) == pytest.approx(0.5)


def trace(v, i, avalanche=1.0, tunneling=0.0, thermal=0.0, neutral=1.0, current=1e-4, limit=1e5):
    shares = {"avalanche_current": avalanche, "tunneling_current": tunneling, "thermal_current": thermal}
    extra = {**{name: share * i for name, share in shares.items()}, "neutral_share": neutral + 0 * i}
    options = {"current": current, "limit": limit}
    curve = made.three_terminal("breakdown", 0, v, 0 * i, i, -1, swept="collector", options=options, extra=extra)
    return analysis_figures(curve, made.transistor(-1))


def test_snapback():
    i = np.geomspace(1e-13, 1e-4, 40)
    decades = np.log10(i)
    v = 15 * np.tanh(decades + 13) + 25 * np.exp(-((decades + 10.1) ** 2)) + 2 * np.exp(decades + 4)
    fine = np.linspace(-13, -4, 90_001)
    exact = 15 * np.tanh(fine + 13) + 25 * np.exp(-((fine + 10.1) ** 2)) + 2 * np.exp(fine + 4)
    figures = trace(v, i)
    assert figures["breakdown_voltage"] == pytest.approx(exact.max(), rel=1e-3)
    assert figures["sustaining_voltage"] == pytest.approx(exact[exact.argmax() :].min(), rel=1e-3)
    assert figures["voltage_at_current"] == v[-1]


def test_a_trace_that_ends_early_has_no_figures():
    i = np.geomspace(1e-13, 1e-4, 40)
    v = np.linspace(0, 50, 40)
    assert "limit of 50" in trace(v, i, current=1.0, limit=50.0)["notes"]["breakdown_voltage"]
    assert "depleted at 50" in trace(v, i, current=1.0, neutral=0.0)["notes"]["breakdown_voltage"]
    failed = trace(np.append(v[:-1], np.nan), i)
    assert failed["breakdown_voltage"] is None
    assert "failed" in failed["notes"]["mechanism"]


@pytest.mark.parametrize(
    ("power", "shares", "mechanism"),
    [
        (20, {"avalanche": 0.99}, "avalanche"),
        (20, {"avalanche": 0.2, "tunneling": 0.8}, "tunneling"),
        (20, {"avalanche": 0.7, "tunneling": 0.3}, "tunneling"),  # multiplied by a constant factor
        (
            20,
            {"avalanche": 1 - np.geomspace(1, 0.2, 40) ** 15, "tunneling": np.geomspace(1, 0.2, 40) ** 15},
            "avalanche",
        ),
        (20, {"avalanche": 0.01, "thermal": 1e-6}, "avalanche"),  # with the base open
        (20, {"avalanche": 0.01, "neutral": 0.01}, "punch_through"),
        (0.5, {"avalanche": 0.01, "thermal": 0.99}, "leakage"),
        (0.5, {"avalanche": 1e-6, "thermal": 1e-9}, "leakage"),
    ],
)
def test_mechanism(power, shares, mechanism):
    v = np.linspace(0, 50, 40)
    figures = trace(v, 1e-4 * (v / 50) ** power, **shares)
    assert figures["mechanism"] == mechanism
    assert figures["sustaining_voltage"] is None
