"""Rules of the source that neither the import contract nor the linters can check."""

import ast
from collections import defaultdict
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "tcad"
NODES = [
    (path.relative_to(PACKAGE).as_posix(), node)
    for path in sorted(PACKAGE.rglob("*.py"))
    for node in ast.walk(ast.parse(path.read_bytes()))
]
IMPORTERS = {"import_module", "__import__", "run_module"}
IMPORTS_BY_STRING = {
    "batch/cluster.py",  # only Dask's packages, which are optional
    "kernels/building.py",  # a compiling process imports the module that its parent names
}


def test_no_import_is_hidden_from_the_contract():
    """import-linter sees only import statements."""
    by_string = {file for file, node in NODES if {vars(node).get(key) for key in ("id", "attr", "name")} & IMPORTERS}
    assert by_string <= IMPORTS_BY_STRING


def test_no_two_classes_share_a_name():
    files = defaultdict(list)
    for file, node in NODES:
        if isinstance(node, ast.ClassDef):
            files[node.name].append(file)
    assert {name: found for name, found in files.items() if len(found) > 1} == {}
