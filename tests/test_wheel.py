"""The wheel holds all that a user needs, and works away from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def contents(folder, pattern="*"):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob(pattern) if path.is_file()}


@pytest.mark.parametrize(("folder", "pattern"), [("decks", "*.yaml"), ("decks", "*.csv"), ("meshes", "*")])
def test_examples_are_shipped(installed, folder, pattern):
    shipped = contents(installed / "tcad" / "shipped" / folder, pattern)
    assert shipped
    assert shipped == contents(ROOT / folder, pattern)


def test_the_wheel_holds_the_package_and_its_command_alone(installed):
    (metadata,) = installed.glob("tcad1d-*.dist-info")
    assert set(installed.iterdir()) == {installed / "tcad", metadata}
    assert contents(installed / "tcad", "*.py").keys() == contents(ROOT / "tcad", "*.py").keys()
    assert (installed / "tcad" / "py.typed").is_file()
    assert "tcad = tcad.cli:main" in (metadata / "entry_points.txt").read_text()


def test_an_example_is_copied_with_its_table_and_checks(installed, tmp_path):
    def python(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(installed)}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment, text=True)

    assert python("-c", "import tcad; print(tcad.__file__)").startswith(str(installed))
    assert python("-m", "tcad", "examples", "npn_process").split() == ["npn_process.yaml", "npn_process_emitter.csv"]
    assert "base_width" in python("-m", "tcad", "check", "npn_process.yaml")
