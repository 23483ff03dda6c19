# Every target sets up what it needs in .venv. Only Python 3.11 or later and make are required.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs bench dev

demo: .venv/installed  ## Solve decks/npn.yaml and print its figures
	$(BIN)/tcad run decks/npn.yaml

test: .venv/installed-dev
	$(BIN)/python -m tcad.analyses.warm
	$(BIN)/pytest -q -n 2

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-dev  ## The manual as a site: open docs/_build/index.html
	$(BIN)/sphinx-build -q --fail-on-warning --keep-going docs docs/_build

bench: .venv/installed-peers  ## Needs ngspice, and OpenBLAS for DEVSIM
	$(BIN)/python -m benchmarks.peers

dev: .venv/installed-dev

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e .
	@touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e '.[$*]'
	@touch $@
