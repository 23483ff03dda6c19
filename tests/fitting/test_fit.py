"""Fits to curves that are simulated from a known device."""

import json
import multiprocessing
import signal
from pathlib import Path

import numpy as np
import pytest

import tcad
from tcad.cli import main

REFERENCE = Path(__file__).parents[1] / "reference" / "npn_full"
DIODE = """\
area: 1e4 um^2  # from the mask
layers: [{name: wafer, thickness: 20 um, donors: 1e16}]
doping:
  top: {type: acceptor, profile: gaussian, peak: 1e19, length: 300 nm}
contacts:
  anode: {at: top, resistance: 20 ohm}
  cathode: {at: bottom}
fit:
  vary:
    layers.wafer.donors: [1e15, 1e17]
    contacts.anode.resistance: [0, 100]
  data:
    forward: {file: iv.csv, drive: {v_anode: V}, measure: {i_anode: I}}
"""
TRUE = {"layers.wafer.donors": 4e15, "contacts.anode.resistance": 7.0}
VOLTS = np.arange(30, 92, 2) / 100


@pytest.fixture(scope="module")
def currents(tmp_path_factory):
    path = tmp_path_factory.mktemp("truth") / "diode.yaml"
    path.write_text(DIODE)
    deck = tcad.load_deck(path, TRUE | {"analyses.iv": {"type": "dc", "sweep": {"anode": VOLTS}}})
    return tcad.run(deck)["iv"].current("anode")


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch, currents):
    monkeypatch.chdir(tmp_path)
    Path("diode.yaml").write_text(DIODE)
    save(currents * np.random.default_rng(0).lognormal(0, 0.01, len(VOLTS)))


def save(currents):
    np.savetxt("iv.csv", np.c_[VOLTS, 1e3 * currents], delimiter=",", header="V (V),I (mA)", comments="")


def fit(overrides=None, **options):
    return tcad.fit(tcad.load_deck("diode.yaml", overrides), **options)


def command(capsys, *arguments):
    with pytest.raises(SystemExit) as end:
        main(arguments)
    return end.value.code, *capsys.readouterr()


def values(result):
    return {path: each["value"] for path, each in result.parameters.items()}


def test_the_command_finds_the_truth_within_its_errors_and_writes_the_users_deck(capsys):
    status, printed, _ = command(capsys, "fit", "diode.yaml", "--json", "--report", "fit.html", "--workers", "2")
    result = json.loads(printed)
    assert status == 0 and result["warnings"] == []
    for path, each in result["parameters"].items():
        assert abs(each["value"] - TRUE[path]) < 3 * each["error"] < 0.05 * TRUE[path]
    assert result["data"]["forward"]["i_anode"] == pytest.approx({"rms": 0.009, "worst": 0.023, "points": 31}, rel=0.2)
    assert Path("diode.yaml").read_text() == DIODE
    assert "# from the mask" in Path("diode_fitted.yaml").read_text()
    assert tcad.load_deck("diode_fitted.yaml").layers[0].donors == result["parameters"]["layers.wafer.donors"]["value"]
    assert Path("fit.html").read_text().count("<img") == 2


def test_devsims_curves_give_back_its_doping_from_far_off():
    truth = {"doping.base.peak": 2e18, "doping.collector.concentration": 1e16}
    curve = {"drive": {"v_base": "v_base", "v_collector": "v_collector"}, "measure": {"i_collector": "i_collector"}}
    section = {
        "vary": {path: [value / 10, value * 10] for path, value in truth.items()},
        "data": {name: curve | {"file": REFERENCE / f"{name}.devsim.csv"} for name in ("gummel", "early")},
    }
    start = {path: 2.5 * value for path, value in truth.items()}
    deck = tcad.load_deck(REFERENCE / "deck.yaml", start | {"fit": section, "analyses": None})
    assert values(tcad.fit(deck)) == pytest.approx(truth, rel=0.03)


def test_a_compliance_limit_and_a_change_of_range_do_not_drag_the_fit(currents):
    spoilt = np.minimum(currents, currents[-6])
    spoilt[4:9] *= 8
    save(spoilt)
    result = fit()
    assert values(result) == pytest.approx(TRUE, rel=0.02)
    assert (
        "compliance limit" in result.warnings[0]
        and "5 points (v_anode 0.38 to 0.46 V) lie far off" in result.warnings[1]
    )


def test_what_the_data_do_not_settle_is_named():
    vary = {
        "contacts.anode.resistance": [0, 100],
        "contacts.cathode.resistance": [0, 100],
        "materials.silicon.electron_auger": [1e-33, 1e-30],
        "layers.wafer.donors": [4.5e15, 1e17],
    }
    result = fit({"fit.vary": vary, "contacts.cathode.resistance": 3})
    assert [each["error"] for each in result.parameters.values()] == [None] * 4
    text = "\n".join(result.warnings)
    assert "anode.resistance is not determined: it only trades against contacts.cathode.resistance" in text
    assert "electron_auger is not determined by the data" in text
    assert "donors sits on its lower bound" in text


def test_a_trial_that_makes_no_sense_is_backed_off_from():
    # The data call for a junction below the wafer's bottom.
    changes = {"doping.top.length": None, "doping.top.junction": 15, "layers.wafer.donors": 1e14}
    result = fit(changes | {"fit": {"vary": {"doping.top.junction": [1, 100]}, "targets": {"device.junctions": 50}}})
    assert 19 < values(result)["doping.top.junction"] < 20 and len(result.missed) == 1


def test_sources_that_move_together_and_measured_voltages(currents):
    rows = np.c_[VOLTS / 2, -VOLTS / 2, currents, VOLTS + 1]
    np.savetxt("both.csv", rows, delimiter=",", header="va (V),vc (V),i (A),v (V)", comments="")
    data = {
        "split": {"file": "both.csv", "drive": {"v_anode": "va", "v_cathode": "vc"}, "measure": {"i_cathode": "-i"}},
        "forced": {"file": "both.csv", "drive": {"i_anode": 3, "v_cathode": "1 V"}, "measure": {"v_anode": 4}},
    }
    result = fit({"fit.data": data})
    assert values(result) == pytest.approx(TRUE, rel=0.01)
    assert result.data["forced"]["v_anode"]["worst"] < 2e-4


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"fit.data.forward.measure.i_anode": "-I"}, "sign of i_anode looks reversed"),
        ({"fit.data.forward.drive.v_anode": "-V"}, "sign of the drive looks reversed"),
        ({"fit.data.forward.drive.v_cathode": "2"}, "a constant needs its unit"),
        ({"fit.data.forward.drive.v_anode": "Vf"}, "no column 'Vf'"),
        ({"fit.data.forward.file": "vi.csv"}, "no such file"),
        ({"fit.data.forward.floor": "1 A"}, "none of the file's 31 points"),
        ({"fit.data.forward.measure": {"i_anod": "I"}}, "Did you mean 'anode'?"),
        ({"fit.data.forward.set": {"temperatur": 300}}, "Did you mean 'temperature'?"),
        ({"fit.vary": {"doping.top.peek": [1, 2]}}, "Did you mean 'peak'?"),
        ({"fit.vary": {"doping.top.junction": [1, 2]}}, "cannot be varied"),
        ({"layers.wafer.donors": 1e18}, "outside these bounds"),
        ({"fit.targets": {"device.base_width": "1 V"}}, "expected a length"),
        ({"fit.targets": {"device.base_width": 1}}, "the device has no base"),
        ({"fit.maximize": "gummel.beta_max"}, "no analysis 'gummel'"),
        ({"fit.data": None}, "nothing to fit to"),
    ],
)
def test_bad_input_is_refused_with_its_place(overrides, words):
    with pytest.raises(tcad.DeckError, match=r"diode\.yaml.*fit") as caught:
        fit(overrides)
    assert words in str(caught.value)


def test_ctrl_c_keeps_the_best_deck_so_far(capsys, monkeypatch):
    from tcad.fitting.driver import _Fit

    calls = iter(range(3))

    def tell(self):
        if next(calls, None) is None:
            raise KeyboardInterrupt

    monkeypatch.setattr(_Fit, "_report_progress", tell)
    status, _, messages = command(capsys, "fit", "diode.yaml", "-o", "diode.yaml")
    assert status == 130 and "interrupted" in messages
    assert 2e15 < tcad.load_deck("diode.yaml").layers[0].donors < 9e15


def test_a_run_needs_none_of_the_measurements():
    Path("iv.csv").unlink()
    assert "fit" not in tcad.run(tcad.load_deck("diode.yaml")).deck


def test_a_path_that_is_both_set_and_varied_gets_a_warning():
    (warning, *_) = fit({"fit.data.forward.set": {"layers.0.donors": 4e15}}).warnings
    assert "this path is also varied" in warning


def test_targets_that_overrule_the_data_leave_no_statistical_error():
    result = fit({"fit.targets": {"device.junctions": {"max": "0.82 um"}}})
    assert not result.missed and result.figures["device.junctions"] == pytest.approx(0.82, rel=0.01)
    assert [each["error"] for each in result.parameters.values()] == [None, None]


def test_sigterm_keeps_the_best_deck_so_far(capsys, monkeypatch):
    from tcad.fitting.driver import _Fit

    calls = iter(range(3))
    monkeypatch.setattr(
        _Fit, "_report_progress", lambda _: next(calls, None) is None and signal.raise_signal(signal.SIGTERM)
    )
    status, _, messages = command(capsys, "fit", "diode.yaml")
    assert status == 130 and "best deck so far" in messages
    assert 2e15 < tcad.load_deck("diode_fitted.yaml").layers[0].donors < 9e15


def test_a_killed_worker_changes_nothing_but_a_warning():
    killed = []

    def kill_a_worker(name, text):
        if not killed and (workers := set(multiprocessing.active_children()) - others):
            killed.append(workers.pop())
            killed[0].kill()

    others = set(multiprocessing.active_children())
    result = fit(workers=2, progress=kill_a_worker)
    assert killed and "1 of the worker processes ended early" in result.warnings[0]
    assert values(result) == values(fit())
