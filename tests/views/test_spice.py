"""Model cards: what they say, and how they behave in ngspice against the simulation that they were fitted to."""

import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import tcad
from tcad.results import Results, ResultsError
from tcad.views.spice import fit_card
from tests.figures import synthetic as made
from tests.views.conftest import reference_deck

pytestmark = pytest.mark.filterwarnings("error")
needs_ngspice = pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")


def ngspice(folder, results, circuit, commands, *vectors):
    """Run a circuit around the card `dut`. Gives the vectors, from each `wrdata` that `{write}` stands for."""
    (folder / "card.lib").write_text(fit_card(results).text("dut"))
    (folder / "out.txt").unlink(missing_ok=True)
    control = commands.format(write=f"wrdata out.txt {' '.join(vectors)}")
    (folder / "test.cir").write_text(
        f"test\n.include card.lib\n.temp {results.device.temperature - 273.15}\n.options reltol=1e-6 gmin=1e-18\n"
        f"{circuit}\n.control\nset appendwrite\nset numdgt=12\n{control}\nquit\n.endc\n.end\n"
    )
    run = subprocess.run(["ngspice", "-n", "-b", "test.cir"], cwd=folder, capture_output=True, text=True, timeout=60)
    assert not any(word in (run.stdout + run.stderr).lower() for word in ("warning", "error", "unrecognized"))
    return np.loadtxt(folder / "out.txt", ndmin=2)[:, 1::2].T


def sweep(source, values):
    return f"dc {source} {values[0]} {values[-1] + (values[1] - values[0]) / 100} {values[1] - values[0]}\n{{write}}"


@needs_ngspice
@pytest.mark.parametrize(("run", "sign"), [("npn", 1), ("pnp", -1)])
def test_a_transistor_card_in_ngspice(request, tmp_path, run, sign):
    results = request.getfixturevalue(run)
    gummel, early, ft = results["gummel"], results["early"], results["ft"]
    circuit = f"vb b 0 {0.65 * sign} ac 1\nvc c 0 {2 * sign}\nq1 c b 0 dut"

    vbe = gummel.voltage("base")
    ib, ic = -ngspice(tmp_path, results, circuit, sweep("vb", vbe), "i(vb)", "i(vc)")
    judged = (abs(vbe) > 0.399) & (abs(vbe) < 0.751)
    assert ic[judged] == pytest.approx(gummel.current("collector")[judged], rel=0.1)
    assert ib[judged] == pytest.approx(gummel.current("base")[judged], rel=0.1)

    vce = early.voltage("collector")
    (ic,) = -ngspice(tmp_path, results, circuit, sweep("vc", vce), "i(vc)")
    window = (abs(vce) > 1.99) & (abs(vce) < 6.01)
    ours, theirs = (np.polyfit(vce[window], i[window], 1)[0] for i in (early.current("collector"), ic))
    assert theirs == pytest.approx(ours, rel=0.15)

    commands = "\n".join(f"alter vb dc={v}\nac lin 1 1meg 1meg\n{{write}}" for v in ft.voltage("base"))
    (inverse,) = ngspice(tmp_path, results, circuit, commands, "imag(i(vb)/i(vc))")
    assert np.max(1e6 / inverse) == pytest.approx(np.nanmax(ft.data["f_t"]), rel=0.2)


@needs_ngspice
def test_a_diode_card_in_ngspice(diode, tmp_path):
    forward, cv = diode["forward"], diode["cv"]
    circuit = "va a 0 0 ac 1\nd1 a 0 dut"
    v = forward.voltage("anode")
    (i,) = -ngspice(tmp_path, diode, circuit, sweep("va", v), "i(va)")
    judged = (v > 0.399) & (v < 0.751)
    assert i[judged] == pytest.approx(forward.current("anode")[judged], rel=0.1)

    # The misfit in the comment is the one that ngspice shows.
    stated = next(line for line in fit_card(diode).misfits if "forward" in line)
    worst = np.abs(i / forward.current("anode") - 1)[v > 0.06].max()
    assert float(stated.split("rms, ")[1].split("%")[0]) == pytest.approx(100 * worst, abs=0.3)

    commands = "\n".join(f"alter va dc={v}\nac lin 1 1meg 1meg\n{{write}}" for v in cv.voltage("anode"))
    (susceptance,) = -ngspice(tmp_path, diode, circuit, commands, "imag(i(va))")
    assert susceptance == pytest.approx(cv.admittance("anode", "anode")[:, 0].imag, rel=0.02)

    circuit = "vs s 0 pwl(0 5 1n -5)\nr1 s a 1k\nd1 a 0 dut"
    t, v = ngspice(tmp_path, diode, circuit, "tran 0.1n 60n\n{write}", "time", "v(a)")
    recovery = diode["recovery"]
    assert t[np.argmax(v < 0)] == pytest.approx(
        recovery.data["time"][np.argmax(recovery.voltage("anode") < 0)], rel=0.2
    )


@needs_ngspice
def test_a_card_repeats_the_storage_time_of_a_short_pulse(tmp_path):
    results = tcad.run(tcad.load_deck(reference_deck("npn_plain")))
    circuit = "vs s 0 pwl(0 0 1n 5 200n 5 201n -2)\nrb s b 10k\nvc d 0 5\nrc d c 1k\nq1 c b 0 dut"
    t, vce = ngspice(tmp_path, results, circuit, "tran 1n 0.8u\n{write}", "time", "v(c)")
    storage = t[(t > 200e-9) & (vce > 0.53)][0] - 200.6e-9
    assert storage == pytest.approx(tcad.extract(results)["switching"]["storage_time"], rel=0.1)


def test_the_fit_finds_known_parameters_and_names_what_is_missing():
    card = fit_card(Results("", made.transistor(), {"gummel": made.gummel(np.linspace(0.2, 0.9, 71))}))
    known = {"IS": 1e-16, "NF": 1, "BF": 200, "ISE": made.recombination_saturation(1e-16), "NE": 1.8, "IKF": 1e-2}
    assert {name: card.parameters[name] for name in known} == pytest.approx(known, rel=0.03, abs=0)
    assert not {"VAF", "BR", "TF", "CJE"} & set(card.parameters)
    assert "Missing: VAF; a dc sweep of the collector" in card.text()


@pytest.mark.parametrize("name", ["gummel", "early", "output", "ft"])
def test_any_one_analysis_gives_a_card(npn, name):
    whole, alone = fit_card(npn), fit_card(replace(npn, analyses={name: npn[name]}))
    assert alone.parameters["BF"] == pytest.approx(whole.parameters["BF"], rel=0.15)
    assert alone.missing


def test_results_that_support_no_card(npn):
    with pytest.raises(ResultsError, match="forward-active"):
        fit_card(replace(npn, analyses={"bvceo": npn["bvceo"]}))
    with pytest.raises(ResultsError, match="needs a transistor"):
        fit_card(Results("", made.device({"top": 1, "bottom": 1}), {}))


def test_a_title_stays_in_its_comment(diode):
    device = replace(diode.device, title="x\n.control\rshell ls\u2028.endc \\\\")
    lines = fit_card(replace(diode, device=device)).text("1 a\n.end").splitlines()
    assert [line for line in lines if not line.startswith(("* ", "+ "))] == [".model 1_a_.end D ("]
    assert not any(line.endswith("\\") for line in lines)
