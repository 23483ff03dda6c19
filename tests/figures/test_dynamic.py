"""The figures of ac and transient analyses, on curves whose figures are known."""

import numpy as np
import pytest

from tcad.constants import CHARGE, VACUUM_PERMITTIVITY
from tcad.figures import analysis_figures
from tcad.figures.extractors.small_signal import hybrid_pi
from tcad.figures.interpolation import Spline
from tests.figures import synthetic as made
from tests.figures.synthetic import VT

pytestmark = pytest.mark.filterwarnings("error")


def cv(v, c, names=("anode", "cathode")):
    extra = made.admittances([1e6], [[2j * np.pi * 1e6 * c[:, None]]], names)
    return made.two_terminal("ac", v, 0 * v, names, extra=extra)


@pytest.mark.parametrize("v", [np.linspace(0, -10, 11), np.linspace(-20, -1, 39), np.linspace(-5.05, 0.25, 54)])
def test_junction_capacitance(v):
    figures = analysis_figures(cv(v, 2e-12 * (1 - v / 0.8) ** -0.4), made.diode())
    assert figures["cj0"] == pytest.approx(2e-12, rel=1e-4, abs=0)
    assert figures["vj"] == pytest.approx(0.8, rel=1e-3)
    assert figures["m"] == pytest.approx(0.4, rel=1e-3)


def test_a_flat_capacitance_has_no_grading():
    v = np.linspace(0, -10, 11)
    figures = analysis_figures(cv(v, 1e-12 + 0 * v), made.diode())
    assert figures["cj0"] == pytest.approx(1e-12, rel=1e-9, abs=0)
    assert figures["m"] is None


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("step", [0.02, 0.25])
def test_mos_capacitor(sign, step):
    """The exact low-frequency curve of a uniform body."""
    doping, intrinsic, permittivity, oxide, flatband = 1e16, 1e10, 11.7 * VACUUM_PERMITTIVITY, 1.7e-7, -0.6
    u, minority = np.linspace(-10, 37, 20_000), (intrinsic / doping) ** 2
    charge = np.sign(u) * np.sqrt(2 * permittivity * CHARGE * doping * VT * (np.expm1(-u) + u + minority * np.exp(u)))
    gate = VT * u + charge / oxide
    v = np.arange(-2.03, 3, step)
    c = 1e-4 * np.interp(v, gate, np.gradient(charge, gate))
    surface = {"oxide_capacitance": 1e-4 * oxide, "permittivity": permittivity, "intrinsic_density": intrinsic}
    device = made.device({"gate": -sign, "body": -sign}, types={"gate": "gate"}, surface=surface)

    figures = analysis_figures(cv(flatband + sign * v, c, ("gate", "body")), device)
    threshold = np.interp(2 * np.log(doping / intrinsic), u, gate)
    assert figures["flatband_voltage"] == pytest.approx(flatband, abs=1e-3)
    assert figures["threshold_voltage"] == pytest.approx(flatband + sign * threshold, abs=2e-3)
    short = v < 0.5
    assert analysis_figures(cv(sign * v[short], c[short], ("gate", "body")), device)["threshold_voltage"] is None


def test_hybrid_pi_gives_the_circuit_back():
    sweep = made.hybrid_pi_sweep(np.array([0.65, 0.7]), np.geomspace(1e11, 1e3, 25))
    circuit, ic = hybrid_pi(sweep.data), sweep.current("collector")
    gm = ic / VT
    c_pi = 2e-12 + gm * 1e-10
    f_t = gm / (2 * np.pi * (c_pi + 5e-13))
    expected = {"g_m": gm, "r_pi": 100 / gm, "r_o": 80 / ic, "c_pi": c_pi, "c_mu": 5e-13, "f_beta": f_t / 100}
    for name, values in expected.items():
        assert circuit[name] == pytest.approx(values, rel=1e-3, abs=0), name
    assert circuit["f_t"] == pytest.approx(f_t, rel=5e-3)  # the feed-forward through c_mu adds c_mu / beta
    assert circuit["f_alpha"] == pytest.approx(1.01 * gm / (2 * np.pi * c_pi), rel=2e-3)


def test_cut_off_figures():
    figures = analysis_figures(made.hybrid_pi_sweep(np.linspace(0.6, 0.95, 19), [1e6]), made.transistor())
    ic = np.geomspace(1e-3, 1, 10_000)
    f_t = 1 / (2 * np.pi * (1e-10 * (1 + (ic / 0.3) ** 2) + 2.5e-12 * VT / ic))
    assert figures["ft_max"] == pytest.approx(f_t.max(), rel=2e-3)
    assert figures["ic_at_ft_max"] == pytest.approx(ic[f_t.argmax()], rel=0.1)
    assert figures["tau_f"] == pytest.approx(1e-10, rel=1e-3, abs=0)
    assert figures["f_beta"] is None
    assert "do not span" in figures["notes"]["f_beta"]


@pytest.mark.parametrize("sign", [1, -1])
def test_transistor_switching_by_charge_control(sign):
    tau, on, off, saturated, switch = 1e-7, 1e-4, 5e-5, 2e-5, 1.5e-6  # currents as base currents; beta is 100
    t = np.linspace(0, 2.5e-6, 1251)
    charge = np.where(t <= switch, -on * np.expm1(-t / tau), (on + off) * np.exp((switch - t) / tau) - off).clip(0)
    ib = np.where(t <= switch, on, -off) * (charge > 0)
    ic = 100 * np.minimum(charge, saturated)
    setup = {"swept": "base", "drives": {"base": "current"}, "options": {"corners": [0, 1e-12, switch, switch + 1e-12]}}
    curve = made.three_terminal("transient", 0.7, 5 - 1e3 * ic, ib, ic, sign, extra={"time": t}, **setup)

    figures = analysis_figures(curve, made.transistor(sign))
    expected = {
        "rise_time": tau * np.log((on - 0.1 * saturated) / (on - 0.9 * saturated)),
        "storage_time": tau * np.log((on + off) / (0.9 * saturated + off)),
        "fall_time": tau * np.log((0.9 * saturated + off) / (0.1 * saturated + off)),
    }
    for name, value in expected.items():
        assert figures[name] == pytest.approx(value, rel=2e-3, abs=0), name
    assert figures["recovered_charge"] == pytest.approx(off * tau * np.log(1 + on / off), rel=0.01, abs=0)


def recovery(stop):
    """A plateau of 20 ns and then a decay of 5 ns, reported at times too far apart to show the drive's edge."""
    t = np.arange(0, stop, 0.5e-9)
    i = np.where(t == 0, 1e-3, -1e-3 * np.exp(-np.maximum(t - 20e-9, 0) / 5e-9))
    curve = made.two_terminal("transient", 0.7 * (1 - t / 20e-9), i, extra={"time": t}, options={"corners": [0, 1e-11]})
    return analysis_figures(curve, made.diode())


def test_diode_recovery():
    figures = recovery(100e-9)
    assert figures["storage_time"] == pytest.approx(20e-9, rel=1e-3, abs=0)
    assert figures["fall_time"] == pytest.approx(5e-9 * np.log(9), rel=2e-3, abs=0)
    assert figures["recovered_charge"] == pytest.approx(25e-12, rel=1e-3, abs=0)
    assert figures["rise_time"] is None


def test_an_unfinished_recovery_is_not_extrapolated():
    figures = recovery(15e-9)
    assert [figures[name] for name in ("storage_time", "fall_time", "recovered_charge")] == [None] * 3


def test_a_cliff_beside_the_peak_raises_no_false_one():
    """Base push-out ends f_T within one step of a coarse sweep."""
    log_ft = np.log([0.13, 0.44, 0.81, 0.976, 0.124, 0.019, 0.007])
    _, top = Spline(np.arange(7.0), log_ft).peak(3)
    assert np.exp(top) == pytest.approx(0.976, rel=0.04)
