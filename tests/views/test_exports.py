"""CSV and Touchstone, read back by the readers that users have."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest
import skrf

from tcad.results import ResultsError
from tcad.views.tables import write_csv
from tcad.views.touchstone import touchstone


def table(analyses, **options):
    stream = io.StringIO()
    write_csv(analyses, stream, **options)
    return list(csv.DictReader(io.StringIO(stream.getvalue())))


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def test_csv_keeps_every_digit_of_a_family(npn):
    rows = table({"output": npn["output"]})
    assert np.array_equal(column(rows, "i_collector").reshape(3, -1), npn["output"].current("collector"))
    assert [rows[0]["curve"], rows[-1]["curve"]] == ["0", "2"]


def test_csv_has_a_row_for_each_frequency(pnp):
    ft, rows = pnp["ft"], table({"ft": pnp["ft"]})
    assert np.array_equal(column(rows, "y_collector_base_im"), ft.admittance("collector", "base").imag.ravel())
    assert np.array_equal(column(rows, "v_base")[::11], ft.voltage("base"))
    assert np.array_equal(column(rows, "frequency")[:11], ft.data["frequency"])


def test_csv_of_profiles(diode):
    rows = table({"forward": diode["forward"]}, profiles=True)
    assert np.array_equal(column(rows, "field"), diode["forward"].profile("field").ravel())
    assert rows[-1]["point"] == "19"


def test_several_analyses_share_a_table_and_no_name_is_a_formula(diode):
    rows = table({'=SUM(1,"2")': diode["forward"], "recovery": diode["recovery"]})
    assert (rows[0]["analysis"], rows[0]["time"]) == ('\'=SUM(1,"2")', "")
    assert (rows[-1]["analysis"], float(rows[-1]["time"])) == ("recovery", pytest.approx(150e-9))


@pytest.mark.parametrize("contacts", [["base", "collector"], ["base", "collector", "emitter"]])
def test_scikit_rf_reads_back_a_transistor(pnp, tmp_path, contacts):
    path = tmp_path / f"pnp.s{len(contacts)}p"
    hostile = replace(pnp, device=replace(pnp.device, title="µ\n# GHz Y MA R 1\n1 2 3"))
    path.write_text(touchstone(hostile, "ft", point=6, ports=len(contacts)), encoding="ascii")
    network = skrf.Network(path)
    y = np.array([[pnp["ft"].admittance(row, column)[6] for column in contacts] for row in contacts])
    assert network.f == pytest.approx(pnp["ft"].data["frequency"])
    assert network.y == pytest.approx(y.transpose(2, 0, 1), rel=1e-6)


def test_scikit_rf_reads_back_a_diode(diode, tmp_path):
    (tmp_path / "diode.s1p").write_text(touchstone(diode, "admittance"))
    y = skrf.Network(tmp_path / "diode.s1p").y[:, 0, 0]
    assert y == pytest.approx(diode["admittance"].admittance("anode", "anode")[0], rel=1e-9)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [("forward", {}, "need an ac"), ("cv", {"point": 11}, "points 0 to 10"), ("cv", {"ports": 3}, "2 contacts")],
)
def test_touchstone_refusals(diode, name, options, message):
    with pytest.raises(ResultsError, match=message):
        touchstone(diode, name, **options)
