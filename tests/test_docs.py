"""The examples of the README and of docs/ run as written: each page's in order, in an empty folder.

A `python` block is executed. A `console` block's `$ tcad` lines are run, and any figures shown under one must be those
that it prints. A `yaml` block with `layers:` is a deck: it is saved if its first line names a file, and otherwise run.
"""

import re
import shlex
from pathlib import Path

import pytest

import tcad
from tcad.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FIGURE = re.compile(r"^  (\w+) +(-?\d[-+.e\d]*)", re.MULTILINE)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def run_deck(text):
    if named := re.match(r"# (\w+\.yaml)\n", text):
        Path(named[1]).write_text(text, encoding="utf-8")
    else:
        Path("example.yaml").write_text(text, encoding="utf-8")
        assert all(analysis.converged for analysis in tcad.run(tcad.load_deck("example.yaml")).values())


def run_console(text, capsys):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        program, *arguments = shlex.split(command, comments=True)
        assert program == "tcad", f"use an sh block for: {command}"
        capsys.readouterr()
        with pytest.raises(SystemExit) as end:
            main(arguments)
        output, messages = capsys.readouterr()
        assert end.value.code == 0, f"{command}\n{messages}"
        printed = dict(FIGURE.findall(output))
        for name, value in FIGURE.findall(shown):
            # Another processor may settle on another mesh, and the default tolerance allows figures 1.5%.
            assert float(printed[name]) == pytest.approx(float(value), rel=0.015), f"{command}: {name}"


@each_page
def test_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(text, page.name, "exec"), namespace)
        elif language == "console":
            run_console(text, capsys)
        elif language == "yaml" and re.search(r"^layers:", text, re.MULTILINE):
            run_deck(text)


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_and_images_resolve(page):
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme = prose(PAGES[0])
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
