"""Doping tables and mesh files, as people save them."""

from itertools import pairwise
from pathlib import Path

import pytest

TABLE = {"doping.top": {"type": "acceptor", "profile": "table", "file": "sims.txt"}}


@pytest.mark.parametrize(
    "text",
    [
        "0,2.5e19\n0.25,1e18\n1.5,0\n",
        "depth,boron\n\n1.5,0\n0.25,1e18\n0,2.5e19\n,\n",
        "0.25 1e18\n0 2.5e19\n1.5 1e-300\n",
        "0 2,5e19\n0,25 1e18\n1,5 0\n",
        "sep=;\nProbe 7; 12.03.2024\nTiefe [µm];Bor [cm-3];\n0;2,5E+19;\n0,25;1E+18;\n1,5;0;\n",
        "2024 run 3, wafer 12\n\nDepth (nm)\tB (atoms/cm3)\n0\t2.5e19\n250\t1e18\n1500\t0\nEnd of data\n",
        "# x (cm)   N (m^-3)\n  0  2.5e25\n 2.5e-5  1e24  # a note\n 1.5e-4  0\n",
        "Depth Conc\nÅ cm-3\n0 2.5e19\n2500 1e18\n15000 0\n",
        "depth nm  conc cm^-3\n0 2.5e19\n250 1e18\n1500 0\n",
        'concentration,depth_nm\n"2,5e19","0"\n"1e18","250"\n"0","1500"\n',
        'Depth/nm,N (1e18 cm^-3)\n0,25.0\n250,1\n"1,500",0\n',
        "point,depth,resistivity,concentration\n1,0,3,2.5e19\n2,0.25,4,1e18\n3,1.5,5,0\n",
        "x (nm);N\n0;2,5e19\n250;1e18\n1.500;0\n",
        "x (nm);N (cm3)\n0;2,5e19\n250;1e18\n1 500,0;0\n",
        "Energy,3,keV,60\nDepth (nm),B\n0,2.5e19\n250,1e18\n1500,0\n",
        "3\n0 2.5e19\n0.25 1e18\n1.5 0\n",
        "0 nm 2.5e19\n250 nm 1e18\n1.5 um 0\n",
        "Depth in nm;Boron (11B)\n0;2.5e19\n250;1e18\n1500;0\n",
        "Depth [nm]  Boron concentration [cm-3]\n0 2.5e19\n250 1e18\n1500 0\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_every_form_gives_the_clean_table(diode, text, encoding):
    Path("sims.txt").write_text(text, encoding=encoding, newline="\r\n")
    points = diode(TABLE).doping["top"].points
    assert (points.depths, points.concentrations) == ((0, 0.25, 1.5), (2.5e19, 1e18, 0))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,n\n0,1e19\n0.1,oops\n0.2,1e17\n", "sims.txt:3: column 2"),
        ("x,n\n0,#N/A\n0.1,1e18\n0.2,1e17\n", "sims.txt:2: column 2"),
        ("x,n\n0,1e19\n0.1,1e18\n0.2,\n", "sims.txt:4: column 2: the cell is empty"),
        ("x (nm),n\nNaN,1e19\n100,1e18\n200,1e17\n", "sims.txt:2: column 1"),
        ("x (nm),n\n#DIV/0!,1e19\n100,1e18\n200,1e17\n", "sims.txt:2: column 1"),
        ("0,1e19\n0.1,-1e18\n", "negative"),
        ("0;1e19\n1,500;1e18\n", "decimal mark or separate thousands"),
        ("0,1e19\n0,5,1e18\n1,1e17\n", "decimal comma"),
        ("x,B,P\n0,1e19,1e15\n1,1e18,1e15\n", "'columns: [depth, concentration]'"),
        ("time (s),n\n0,1e19\n1,1e18\n", "not a length"),
        ("0,1e19\n1,1e18\n0,1e17\n1,1e16\n", "several concentrations"),
        ("0,1e19\n", "two depths"),
        ("nothing here\n", "no rows"),
    ],
)
def test_an_ambiguous_table_is_refused_with_the_cause(refusal, text, words):
    Path("sims.txt").write_text(text)
    assert words in refusal(TABLE)


def test_a_table_past_the_row_limit(refusal):
    Path("sims.txt").write_text("0,1e18\n" * 100_001)
    assert "limit of 100,000" in refusal(TABLE)


def test_columns_and_unit_can_be_named(diode):
    Path("sims.txt").write_text("x,B (cm-3),P (cm-3)\n0,1e19,1e15\n100,1e18,2e15\n")
    points = diode(TABLE | {"doping.top.columns": [1, "p"], "doping.top.depth_unit": "nm"}).doping["top"].points
    assert (points.depths, points.concentrations) == ((0, 0.1), (1e15, 2e15))


@pytest.mark.parametrize(
    "text",
    [
        "0\n0.5\n10",
        "# nodes\n10\n\n0,5\n0\n",
        "x (nm)\n0\n500\n1e4\n",
        "nm\n0\n500\n1e4\n",
        "# graded (by hand), finest cell 500 nm\n0\n0.5\n10",
        "# a mesh (10 um)\n0\n0.5\n10",
        "0, 0.5, 10\n",
        "0 500 nm 10 um",
        "nodes: [0, 500 nm, 10]",
        "segments: [{to: 0.5, cells: 1}, {thickness: 9.5, spacing: 1 mm}]",
    ],
)
def test_forms_of_mesh_file(diode, text):
    Path("mesh.txt").write_text(text)
    assert diode({"mesh.file": "mesh.txt"}).mesh.nodes == (0, 0.5, 10)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0\n2\n1\n10\n", "mesh.txt:3: the depth 1 um is out of order"),
        ("0\n2\n2\n10\n", "repeated"),
        ("0 1\n1 2\n2 3\n", "one depth on each line"),
        ("segments:\n  - {to: 1, cells: 5}\n  - {to: 10, cels: 5}\n", "mesh.txt:3:"),
        ("segments: [{to: 10, spacing: 1e-7}]", "limit of 1,000,000"),
    ],
)
def test_a_bad_mesh_file(refusal, text, words):
    Path("mesh.txt").write_text(text)
    assert words in refusal({"mesh.file": "mesh.txt"})


def test_a_graded_segment_grows_geometrically_between_its_spacings(diode):
    nodes = diode({"mesh.segments": [{"to": 10, "spacing": ["10 nm", "500 nm"]}]}).mesh.nodes
    cells = [below - above for above, below in pairwise(nodes)]
    assert (cells[0], cells[-1]) == pytest.approx((0.01, 0.5), rel=0.03)
    assert [b / a for a, b in pairwise(cells)] == pytest.approx([cells[1] / cells[0]] * (len(cells) - 1))
