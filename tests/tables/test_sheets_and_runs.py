"""Which part of a workbook or of an instrument's file is read, and in what units."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
import yaml

from tcad import DeckError, load_deck, units
from tcad.fitting.problem import read_problem
from tcad.tables.measurements import parse_measurements

DIODE = {
    "layers": [{"thickness": 2, "acceptors": 1e17}, {"thickness": 10, "donors": 1e16}],
    "contacts": {"anode": {"at": "top"}, "cathode": {"at": "bottom"}},
}
CURVE = [["V (V)", "I (mA)"], [0.6, 1], [0.7, 20], [0.8, 90]]
RUN = """\
SetupTitle, Forward
TestParameter, Function.User.Name, I
TestParameter, Function.User.Unit, {unit}
AnalysisSetup, Analysis.Setup.Vector.List.Datum.Name, V, Ib
AnalysisSetup, Analysis.Setup.Vector.List.Datum.Unit, mV, A
DataName, V, I
DataValue, 600, {current}
DataValue, 700, 20
"""


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def workbook(hidden=(), merged=(), stray=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    if stray:
        sheet[stray] = "x"
    book.save("book.xlsx")
    return "book.xlsx"


def cases(file):
    return list(load_deck(DIODE | {"sweep": {"cases": file}}).sweep.cases)


def measured(file, **keys):
    """The drives and the current of a fit's curve, and the warnings."""
    entry = {"file": str(file), "drive": {"v_anode": "V"}, "measure": {"i_anode": "I"}} | keys
    problem = read_problem(load_deck(DIODE | {"fit": {"vary": {"area": [0.1, 10]}, "data": {"iv": entry}}}))
    (curve,) = problem.curves
    columns = {name: values.tolist() for name, values in (curve.drives | curve.measured).items()}
    return columns, "".join(problem.warnings)


def text_file(text):
    Path("runs.csv").write_text(text)
    return "runs.csv"


def test_a_hidden_sheet_is_read_only_when_it_is_named():
    old = [["area", "temperature"], [1, 350], [2, 400]]
    file = workbook(hidden=["Old"], Plan=[["lot", "temperature"], ["A", 300], ["B", 310], ["C", 320]], Old=old)
    assert [case["lot"] for case in cases(file)] == ["A", "B", "C"]
    file = workbook(hidden=["Old"], Notes=[["nothing here"]], Old=old)
    with pytest.raises(DeckError, match="no visible sheet has numbers"):
        cases(file)
    assert len(cases({"file": file, "sheet": "Old"})) == 2


def test_the_sheet_with_the_headings_is_read_and_named():
    file = workbook(Info=[["Lot", 17, "Wafer", 3], ["Die", 4, "Site", 5]], Data=CURVE)
    columns, warnings = measured(file)
    assert columns["i_anode"] == [0.001, 0.02, 0.09] and "the sheet 'Data' is read, and not 'Info'" in warnings
    assert measured(file, sheet="Data")[1] == ""


def test_a_bad_cell_does_not_send_the_search_on_to_another_sheet():
    with pytest.raises(DeckError, match=r"\[Today\]:3: column 2"):
        measured(workbook(Today=[*CURVE[:2], [0.7, "2 kg"], *CURVE[2:]], Yesterday=CURVE))


def test_a_merged_cell_holds_for_all_its_rows():
    rows = [["lot", "temperature"], ["A", 300], [None, 310], ["B", 320], [None, 330]]
    assert [case["lot"] for case in cases(workbook(merged=["A2:A3", "A4:A5"], Data=rows))] == ["A", "A", "B", "B"]
    rows = [[*row, held] for row, held in zip(CURVE, ["Vk (V)", 0.1, None, None], strict=True)]
    columns, warnings = measured(workbook(merged=["C2:C4"], Data=rows), drive={"v_anode": "V", "v_cathode": "Vk"})
    assert columns["v_cathode"] == [0.1] * 3 and not warnings


def ods_cell(value, rows=1):
    if value is None:
        return "<table:covered-table-cell/>"
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    span = f'table:number-rows-spanned="{rows}"'
    return f"<table:table-cell {span} office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"


def test_a_merged_cell_of_an_ods_file_does_too():
    margin = '<table:table-cell table:number-columns-repeated="2"/>'
    rows = [[("lot",), ("temperature",)], [("A", 2), (300,)], [(None,), (310,)], [("B", 2), (320,)], [(None,), (330,)]]
    data = '<table:table-row table:number-rows-repeated="3"><table:table-cell/></table:table-row>' + "".join(
        f"<table:table-row>{margin}{''.join(ods_cell(*cell) for cell in row)}</table:table-row>" for row in rows
    )
    cover = f"<table:table-row>{ods_cell('Lots', 9)}</table:table-row>"
    tables = "".join(f'<table:table table:name="{n}">{t}</table:table>' for n, t in (("Cover", cover), ("Data", data)))
    with zipfile.ZipFile("book.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f"<office:document-content>{tables}</office:document-content>")
    assert [case["lot"] for case in cases("book.ods")] == ["A", "A", "B", "B"]


def test_cases_may_set_the_heating_and_the_specs():
    text = "thermal;thermal.resistance (K/mW);specs.leak.at.v_r;specs.leak.max (nA)\nhot;0,5;20;2,5\n"
    leak = {"measure": "i_r", "at": {"v_r": 1}}
    deck = load_deck(DIODE | {"specs": {"leak": leak}, "sweep": {"cases": {"csv": text}}})
    for each in (deck, load_deck(yaml.safe_load(deck.to_yaml()))):
        case = each.sweep_case(each.sweep.cases[0])
        assert (case.thermal.resistance, case.specs["leak"].at["v_r"], case.specs["leak"].max) == (500, 20, 2.5e-9)
    assert deck.sweep.labels == {"thermal"}


def test_a_heading_may_have_full_width_brackets():
    (column,) = parse_measurements("T （degC）,I\n25,1\n85,2\n", "x", (("T", (units.TEMPERATURE,)),)).columns
    assert column.values == (298.15, 358.15)


def test_a_column_without_values_is_called_so():
    file = text_file("V (V),I (A),Vk (V),T\n0.6,1e-3,,1\n0.7,2e-2,,1\n")
    with pytest.raises(DeckError, match=r"the column 'Vk \(V\)' has no values"):
        measured(file, drive={"v_anode": "V", "v_cathode": "Vk"}, floor="1 nA")


def test_a_stray_cell_is_passed_over_or_refused_before_it_is_read():
    assert measured(workbook(stray="C1048576", Data=CURVE))[0]["v_anode"] == [0.6, 0.7, 0.8]
    with pytest.raises(DeckError, match=r"row 65,536 and column 256.*limit of 10,000,000"):
        measured(Path(__file__).with_name("stray_cell.xls"))


@pytest.mark.parametrize("length", [20, 600, 3000])
def test_an_xls_file_that_is_cut_short_is_refused(length):
    Path("cut.xls").write_bytes(Path(__file__).with_name("stray_cell.xls").read_bytes()[:length])
    with pytest.raises(DeckError, match="workbook"):
        measured("cut.xls")


def test_easyexperts_stated_units_are_used():
    columns, warnings = measured(text_file(RUN.format(unit="mA", current=1)))
    assert columns == {"v_anode": [0.6, 0.7], "i_anode": [0.001, 0.02]} and not warnings
    with pytest.raises(DeckError, match="the settings give 'I' the unit 'S', which is not a current"):
        measured(text_file(RUN.format(unit="S", current=1)))


def test_several_runs_are_pointed_out_and_one_can_be_picked():
    file = text_file(RUN.format(unit="mA", current=1) + RUN.format(unit="mA", current=2))
    assert "the file holds 2 runs" in measured(file)[1]
    assert measured(file, run=2) == ({"v_anode": [0.6, 0.7], "i_anode": [0.002, 0.02]}, "")
    with pytest.raises(DeckError, match="there is no run 3"):
        measured(file, run=3)
    file = text_file(RUN.format(unit="mA", current=1) + RUN.format(unit="uA", current=2))
    assert measured(file, run=2)[0]["i_anode"] == [2e-6, 2e-5]
    with pytest.raises(DeckError, match="pick one with 'run'"):
        measured(file)


def test_the_columns_of_a_data_sheet_have_their_own_units():
    wanted = (("T", (units.TEMPERATURE,)), ("fT", (units.FREQUENCY,)), ("hFE", (units.NUMBER,)))
    table = parse_measurements("T (°C),fT (MHz),hFE (typ)\n-55,310,90\n0,300,120\n", "sheet", wanted)
    assert [column.values for column in table.columns] == [(218.15, 273.15), (3.1e8, 3e8), (90, 120)]
    assert not table.notes
