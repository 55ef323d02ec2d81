PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint reproduce benchmark

demo: $(VENV)/.run
	$(BIN)/opfstudy run configs/ieee30_economic.yaml

test: $(VENV)/.test
	$(BIN)/pytest -q -n auto --maxprocesses 4

reproduce: $(VENV)/.run
	$(BIN)/opfstudy reproduce --jobs 2

benchmark: $(VENV)/.benchmark
	$(BIN)/python benchmarks/peers.py
	$(BIN)/python benchmarks/studies.py

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.benchmark: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
