"""Workbooks, units wherever they are stated, and what cannot be told apart."""

from pathlib import Path

import openpyxl
import pytest

from tcad import DeckError, load_deck

ROWS = [[0, 2.5e19], [1.125, 1e18], [250, 1e15]]


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def deck(file="sims.txt", text=None, more=None, **keys):
    if text is not None:
        Path(file).write_text(text, encoding="utf-8")
    doping = {"p": {"type": "acceptor", "profile": "table", "file": file, **keys}}
    sections = {"layers": [{"thickness": 10, "donors": 1e16}], "doping": doping, "contacts": {"top": {"at": "top"}}}
    return load_deck(sections, more)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("book.xlsx")
    return "book.xlsx"


def test_a_workbook_gives_its_first_sheet_with_numbers_or_the_one_named():
    file = workbook(
        Cover=[["Lot", 7]],
        Boron=[["Depth\n(nm)", "B; total\n(cm-3)"], *ROWS],
        Cases=[["lot", "temperature (degC)"], ["A 1", 27], [4711, 85.5]],
        Mesh=[[None, "x (nm)"], [None, 0], [None, 1.125], [None, 1e4]],
    )
    loaded = deck(file, more={"sweep.cases": {"file": file, "sheet": "cases"}, "mesh": {"file": file, "sheet": 4}})
    assert loaded.doping["p"].points.depths == (0, 0.001125, 0.25)
    assert list(loaded.sweep.cases) == [{"lot": "A 1", "temperature": 300.15}, {"lot": "4711", "temperature": 358.65}]
    assert loaded.mesh.nodes == (0, 0.001125, 10)
    with pytest.raises(DeckError, match="Did you mean 'Boron'"):
        deck(file, sheet="baron")


def test_a_fault_in_a_workbook_is_named_by_sheet_and_row():
    with pytest.raises(DeckError, match=r"book.xlsx\[Run\]:4: column 2"):
        deck(workbook(Run=[[], ["x", "N"], [0, 1e19], [1, "?"], [2, 1e15]]))


def test_a_damaged_or_vast_workbook_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD100000"] = 1
    book.save("vast.xlsx")
    Path("cut.xlsx").write_bytes(Path("vast.xlsx").read_bytes()[:900])
    for file, words in (("vast.xlsx", "limit of 10,000,000"), ("cut.xlsx", "cannot be read as a workbook")):
        with pytest.raises(DeckError, match=words):
            deck(file)


@pytest.mark.parametrize(
    "header",
    [
        "Depth,11B\nnm,atoms/cm3\n",
        "nm,cm-3\nDepth,Boron\n",
        "Depth,Boron\nnm,cm-3\nwafer 3,as implanted\n",
        "All values in nm and cm^-3\n",
        "# Units: nanometres, 1/cc\nx,y\n",
        "XUNITS nm\nStage unit: mm\nConcentration unit,cm-3\n",
        '"Depth\nin nm","Boron\nper cc"\n',
        "DepthNm,conc_per_cm3,remark\n",
    ],
)
def test_a_unit_is_found_wherever_it_is_stated(header):
    loaded = deck(text=header + "0,2.5e19\n100,1e18\n250,1e15\n")
    assert loaded.doping["p"].points.depths == (0, 0.1, 0.25)
    assert not loaded.warnings


def test_an_assumed_unit_is_stated_and_a_setting_gives_none():
    loaded = deck(text="Crater depth (nm),850\nstep 5 nm\ndepth,N (cm-3)\n0,2.5e19\n1,1e15\n")
    assert loaded.doping["p"].points.depths == (0, 1)
    assert ["um is assumed" in warning for warning in loaded.warnings] == [True]


def test_acceptors_are_not_nanoamperes():
    loaded = deck(text="Lot 7,wafer 3,x\nDepth,Na,Nd\n0,1e19,1e15\n1,1e17,1e15\n", columns=["depth", "Na"])
    assert loaded.doping["p"].points.concentrations == (1e19, 1e17)


def test_logarithms_are_read_as_such():
    assert deck(text="x (um),log10(N)\n0,19\n1,15\n").doping["p"].points.concentrations == (1e19, 1e15)


def test_one_of_two_tables_is_chosen_by_its_headings_and_never_by_chance():
    text = "x (nm),As\n0,1e20\n50,1e17\n\nx (nm),B\n0,1e18\n200,1e15\n"
    assert deck(text=text, columns=["x", "B"]).doping["p"].points.depths == (0, 0.2)
    with pytest.raises(DeckError, match="tables at lines 2 and 6"):
        deck(text=text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,N\n" + "".join(f"{i % 6 + i // 6 / 2},1e18\n" for i in range(12)), "start again at 0.5 um"),
        ("x,N\n0,1e19\n1,1e18\nx,N\n0.5,1e17\n2,1e16\n", "start again at 0.5 um"),
        ("x,N\n0,1e19\n1,1e18\nn/a,n/a\n2,1e17\n3,1e16\n", ":4: column 1"),
        ("x,N\nO.1,1e19\n1,1e18\n2,1e17\n", ":2: column 1"),
        ("x,N\n0,\n1,1e18\n2,1e17\n", ":2: column 2: the cell is empty"),
        ("x,N\n0,1e19\n1,1e18\n2,<1e15\n", ":4: column 2"),
        ("Depth unit: nm\nDepth unit: um\n0,1e19\n1,1e18\n", "several units"),
        ("Depth in thou,N\n0,1e19\n1,1e18\n", "not a length"),
        ("Depth (mils),N\n0,1e19\n1,1e18\n", "not a length"),
    ],
)
def test_what_may_be_data_is_never_dropped_in_silence(text, words):
    with pytest.raises(DeckError, match=words):
        deck(text=text)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Boron (at/cm3) versus depth (nm)\n0 1e19\n100 1e18\n", [1, 2]),
        ("depth-nm,atomes/cm³\n0,1e19\n100,1e18\n", [1, 2]),
        ("Depth,Unit,N (cm-3)\n0,nm,1e19\n100,nm,1e18\n", [1, 3]),
        ("x (um),B,x (nm from surface),As\n0,1,0,1e19\n1,1,100,1e18\n2,1,,\n", [3, 4]),
    ],
)
def test_layouts_of_laboratories(text, columns):
    points = deck(text=text, columns=columns).doping["p"].points
    assert (points.depths, points.concentrations) == ((0, 0.1), (1e19, 1e18))
