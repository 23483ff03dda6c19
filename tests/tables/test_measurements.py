"""One family of curves, as each instrument would save it."""

import numpy as np
import pytest

from tcad.deck.sections.fit import DIMENSIONS
from tcad.errors import DeckError
from tcad.fitting.measured.plan import plan_points
from tcad.tables.measurements import parse_measurements

MDM = """\
! VERSION = 6.00
BEGIN_HEADER
 ICCAP_INPUTS
  vc  V  C GROUND SMU2 0.1 LIN 1 1 2 2 1
  ib  I  B GROUND SMU1 2 LIN 2 1e-06 2e-06 2 1e-06
END_HEADER
BEGIN_DB
 ICCAP_VAR ib 1e-006
 #vc  ic
  1   1.0e-004
  2   1.125e-004
END_DB
BEGIN_DB
 ICCAP_VAR ib 2e-006
 #ic  vc
  2e-004     1
  2.25e-004  2
END_DB
"""
EASYEXPERT = """
SetupTitle, Ic-Vc
TestParameter, Channel.VName, Vb, Vc, Ve
TestParameter, Channel.IName, Ib, Ic, Ie
TestParameter, Channel.Mode, I, V, COMMON
TestParameter, Channel.Func, VAR2, VAR1, CONST
TestParameter, Measurement.Secondary.Start, 1E-06
TestParameter, Measurement.Secondary.Count, 2
TestParameter, Measurement.Secondary.Step, 1E-06
MetaData, TestRecord.Remarks, wafer 3
Dimension1, 2, 2
Dimension2, 2, 2
DataName, Vc, Ic
DataValue, 1, 0.0001
DataValue, 2, 0.0001125
DataValue, 1, 0.0002
DataValue, 2, 0.000225
"""
KICKSTART = """\
"Model","2636B","Serial","4412"
"Start","1","Stop","2"
"Limit","0.1","NPLC","1"
,,,,
"Index","Time (s)","Vc (V)","Ic (A)","Ib (A)"
"1","0.1","1","1E-04","1E-06"
"2","0.2","2","1.125E-04","1E-06"
"3","0.3","1","2E-04","2E-06"
"4","0.4","2","2.25E-04","2E-06"

"Min","0.1","1","1E-04","1E-06"
"Max","0.4","2","2.25E-04","2E-06"
"Mean","0.25","1.5","1.6E-04","1.5E-06"
"StdDev","0.1","0.5","5E-05","5E-07"
"CV","0.5","0.3","0.3","0.3"
"""
BY_HAND = "Ib;Vc;Ic\nµA;volts;mA\n1;1;0,1\n1;2;0,1125\n\nsecond curve\n2;1;0,2\n2;2;0,225\n"
IN_BLOCKS = "Ib = 1 uA\nVc (V)  Ic (uA)\n1 100\n2 112.5\n# Ib = 2 uA\n1 200\n2 225\n"
WANTED = (("VC", DIMENSIONS["v"]), ("ib", DIMENSIONS["i"]), ("Ic", DIMENSIONS["i"]))


@pytest.mark.parametrize("text", [MDM, EASYEXPERT, KICKSTART, BY_HAND, IN_BLOCKS, IN_BLOCKS.replace("# ", "")])
def test_every_layout_gives_the_same_family(text):
    table = parse_measurements(text, "family", WANTED)
    expected = [[1, 2, 1, 2], [1e-6, 1e-6, 2e-6, 2e-6], [1e-4, 1.125e-4, 2e-4, 2.25e-4]]
    assert np.array([column.values for column in table.columns]) == pytest.approx(np.array(expected))
    assert not table.notes


def test_a_missing_or_overflowed_reading_is_no_number_and_an_assumed_unit_is_stated():
    table = parse_measurements("vc,ib (nA),ic (A)\n1,,9.91E+37\n2,NaN,1e-3\n3,4,2e-3\n", "family", WANTED)
    assert np.isnan([column.values for column in table.columns]).tolist() == [[0, 0, 0], [1, 1, 0], [1, 0, 0]]
    assert "V for 'vc'" in table.notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (MDM.removesuffix("END_DB\n"), "family:13: .*cut short"),
        (MDM.replace("1.0e-004", ""), "family:10: this row has 1 values"),
        (KICKSTART.replace("Ic (A)", "Ic (V)"), "not a current"),
        (KICKSTART.replace('"2E-04"', '"open"', 1), "family:8: column 4"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(text, words):
    with pytest.raises(DeckError, match=words):
        parse_measurements(text, "family", WANTED)


def test_sources_that_read_back_with_noise_or_move_together_are_one_sweep():
    base = np.linspace(0.4, 0.8, 21)
    noise = np.random.default_rng(0).normal(0, 3e-5, 21)
    for collector in (2 + noise, base + 1):
        plan = plan_points({"v_base": base, "v_collector": collector}, ("emitter", "base", "collector"))
        assert len(plan.analyses) == 1 and plan.swept == "v_base"
