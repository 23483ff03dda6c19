"""Every case holds, and a case can fail."""

import json
import math
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from tcad.cli.app import app
from tcad.device.properties import Properties
from tcad.validation.case import Comparison, NothingToCompare
from tcad.validation.cases import CASES


def validate(*arguments):
    return CliRunner().invoke(app, ["validate", *map(str, arguments)])


@pytest.mark.parametrize("name", CASES)
def test_case_holds(name):
    outcome = CASES[name].run()
    assert outcome.passed, (outcome.cells(), outcome.failure)


def test_cases_are_tight_and_explained():
    assert sum(case.tolerance <= 0.02 for case in CASES.values()) >= 20
    assert all(case.tolerance <= 0.25 and case.description and case.neglected for case in CASES.values())


@pytest.mark.parametrize(("simulated", "worst"), [([1.0, 1.8, 3.1], 1.8), ([1.0, math.nan, 3.0], math.nan)])
def test_the_worst_point_decides(simulated, worst):
    case = replace(CASES["early_voltage"], compare=lambda: Comparison([0, 1, 2], simulated, [1.0, 2.0, 3.0]))
    outcome = case.run()
    assert not outcome.passed
    assert (outcome.simulated, outcome.expected) == pytest.approx((worst, 2.0), nan_ok=True)


def test_command_prints_json_and_draws(tmp_path):
    result = validate("early_voltage", "ebers-moll-npn", "--json", "--plot", tmp_path / "new")
    assert result.exit_code == 0
    records = json.loads(result.stdout)
    assert [record["name"] for record in records] == ["early_voltage", "ebers_moll_npn"]
    for record in records:
        assert record["passed"] is True
        assert record["simulated"] == pytest.approx(record["expected"], rel=record["tolerance"], abs=0)
        assert (tmp_path / "new" / f"{record['name']}.png").read_bytes().startswith(b"\x89PNG")


def test_swapped_lifetimes_are_caught_with_status_3(monkeypatch):
    lifetime = Properties.lifetime
    monkeypatch.setattr(Properties, "lifetime", lambda medium, carrier: lifetime(medium, 1 - carrier))
    result = validate("diode_length", "built_in_voltage")
    assert result.exit_code == 3
    assert [line.split()[-1] for line in result.stdout.splitlines()[-2:]] == ["MISS", "ok"]


def test_an_unsolved_case_is_a_miss_with_its_reason(monkeypatch):
    def stuck():
        raise NothingToCompare("no steady state")

    monkeypatch.setitem(CASES, "stuck", replace(CASES["early_voltage"], compare=stuck))
    result = validate("stuck", "--json")
    assert result.exit_code == 3 and "no steady state" in result.stderr
    assert json.loads(result.stdout)[0]["simulated"] is None


def test_bad_arguments_are_refused_before_any_work(tmp_path):
    misspelt = validate("erly_voltage", "--plot", tmp_path / "new")
    assert misspelt.exit_code == 2 and "'early_voltage'" in misspelt.stderr
    assert not (tmp_path / "new").exists()
    (tmp_path / "file").write_text("kept")
    assert validate("--plot", tmp_path / "file").exit_code == 2


def test_list_names_every_case():
    assert [line.split()[0] for line in validate("--list").stdout.splitlines()[1:]] == list(CASES)
