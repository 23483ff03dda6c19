"""Results on disk: whole, readable by others, and never half-written."""

import errno
import subprocess
import sys
from dataclasses import fields, replace

import h5py
import numpy as np
import pytest
import xarray

from tcad.atomic import atomic_write
from tcad.results import Results, ResultsError, open_results
from tcad.results.files import SWEEP_FORMAT, create_file
from tests.figures import synthetic as made


@pytest.fixture
def results():
    rng = np.random.default_rng(0)
    ac = made.hybrid_pi_sweep(np.linspace(0.6, 0.8, 5), [1e3, 1e6, 1e9])
    ac = replace(ac, mesh_error=2e-3, coarse={"i_base": rng.random(5)}, warnings=("µ is outside its range",))
    ac.data["potential"] = rng.random((5, 7))
    family = made.three_terminal(
        "dc",
        rng.random((2, 3)),
        np.array([0, 1, np.nan]),
        1e-6,
        1e-120,
        swept="collector",
        family="base",
        options={"window": [2.0, 6.0]},
        failures=("it did not converge",),
        extra={"field": rng.random((2, 7))},
    )
    analyses = {"z first": ac, "a/b%2F": family, ".": made.gummel(np.array([0.6]))}
    return Results("title: µ\n" + "#" * 100_000, made.transistor(), analyses, ("a warning",))


def test_everything_comes_back(results, tmp_path):
    results.save(tmp_path / "run.h5")
    read = open_results(tmp_path / "run.h5")
    assert list(read) == list(results)
    assert (read.deck, read.warnings, read.tcad_version) == (results.deck, results.warnings, results.tcad_version)
    for ours, theirs in [(read.device, results.device), *zip(read.values(), results.values(), strict=True)]:
        for field in fields(ours):
            np.testing.assert_equal(getattr(ours, field.name), getattr(theirs, field.name), field.name)
            assert type(getattr(ours, field.name)) is type(getattr(theirs, field.name))


def test_xarray_sees_dimensions_and_units(results, tmp_path):
    results.save(tmp_path / "run.h5")
    with xarray.open_datatree(tmp_path / "run.h5", engine="h5netcdf") as tree:
        ac, family = tree["analyses/z first"], tree["analyses/a%2Fb%252F"]
        assert ac["y_base_collector_im"].dims == ("point", "frequency")
        assert ac["potential"].dims == ("point", "x")
        assert family["i_base"].dims == ("curve", "point")
        assert family["field"].dims == ("curve", "x")
        assert [ac[name].attrs["units"] for name in ("x", "i_base", "y_base_base_re")] == ["um", "A", "S"]
        assert all("units" in array.attrs for node in tree.subtree for array in node.variables.values())


def test_a_device_without_junctions_or_analyses(tmp_path):
    empty = np.array([])
    device = made.device({"top": 0}, region_edges=empty, sheet_resistances=empty, title="a\0b")
    Results("", device, {}).save(tmp_path / "run.h5")
    assert open_results(tmp_path / "run.h5").device.title == "a\0b"
    with xarray.open_dataset(tmp_path / "run.h5", group="device", engine="h5netcdf") as group:
        assert group.sizes["junction"] == 0


def test_an_interrupted_write_leaves_the_earlier_file(tmp_path):
    path = tmp_path / "run.h5"
    path.write_text("earlier")
    with pytest.raises(KeyboardInterrupt), create_file(path, SWEEP_FORMAT):
        raise KeyboardInterrupt
    assert path.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("room", [100, 20_000, 150_000])
def test_a_full_disk_is_an_os_error_and_leaves_the_earlier_file(results, tmp_path, room):
    path = tmp_path / "run.h5"
    results.save(path)
    earlier = path.read_bytes()
    script = (
        "import resource, sys; from tcad.results import open_results; results = open_results(sys.argv[1])\n"
        f"resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))\n"
        "try: results.save(sys.argv[1])\nexcept OSError as error: print(error.errno)"
    )
    run = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True)
    assert (run.returncode, run.stdout.strip(), run.stderr) == (0, str(errno.EFBIG), "")
    assert path.read_bytes() == earlier
    assert list(tmp_path.iterdir()) == [path]


def test_a_reader_keeps_its_file_while_it_is_replaced(results, tmp_path):
    results.save(tmp_path / "run.h5")
    with h5py.File(tmp_path / "run.h5") as reader:
        replace(results, analyses={}).save(tmp_path / "run.h5")
        assert len(reader["analyses"]) == 3
        assert len(open_results(tmp_path / "run.h5")) == 0


def test_links_are_written_through_and_folders_refused(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "target")
    with atomic_write(tmp_path / "link") as temporary:
        temporary.write_text("new")
    assert (tmp_path / "target").read_text() == "new"
    with pytest.raises(OSError, match="not a regular file"), atomic_write(tmp_path):
        pass


@pytest.mark.parametrize("size", [0, 4, 600, 50_000, -200])
def test_a_truncated_file(results, tmp_path, size):
    path = tmp_path / "run.h5"
    results.save(path)
    path.write_bytes(path.read_bytes()[:size])
    with pytest.raises(ResultsError, match=r"run\.h5 is (empty|truncated)"):
        open_results(path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda file: file.attrs.pop("format"), "not a tcad results file"),
        (lambda file: file.attrs.update(format=[1, 2]), "not a tcad results file"),
        (lambda file: file.attrs.update(format_version=4), "format version 4"),
        (lambda file: file.attrs.update(format=SWEEP_FORMAT, format_version=1), "holds a sweep"),
        (lambda file: file.pop("device"), "damaged"),
        (lambda file: file.pop("analyses/z first/i_base"), "no dataset i_base"),
    ],
)
def test_a_foreign_file(results, tmp_path, change, message):
    results.save(tmp_path / "run.h5")
    with h5py.File(tmp_path / "run.h5", "r+") as file:
        change(file)
    with pytest.raises(ResultsError, match=message):
        open_results(tmp_path / "run.h5")


def test_a_deck_or_a_missing_file(tmp_path):
    (tmp_path / "npn.yaml").write_text("layers: []")
    with pytest.raises(ResultsError, match="tcad run"):
        open_results(tmp_path / "npn.yaml")
    with pytest.raises(ResultsError, match="No such file"):
        open_results(tmp_path / "absent.h5")


def test_a_wrong_name_lists_the_right_ones(results):
    with pytest.raises(KeyError, match="Did you mean 'z first'"):
        results["z frist"]
    with pytest.raises(KeyError, match="emitter, base, collector"):
        results["."].current("anode")
    with pytest.raises(KeyError, match="profiles: all"):
        results["."].profile("field")
    assert "absent" not in results
