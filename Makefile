PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
FLOORS_VENV ?= build/floors
PYPSA_VENV ?= build/pypsa
EGRET_VENV ?= build/egret
TEST_OPTIONS ?= -n auto --maxprocesses 4 --dist worksteal

.PHONY: demo test test-slow test-floors lint docs reproduce compare benchmark benchmark-studies benchmark-pglib

demo: $(VENV)/.run
	$(BIN)/opfstudy run configs/ieee30_economic.yaml

test: $(VENV)/.test
	$(BIN)/pytest -q -m "not slow" $(TEST_OPTIONS)

test-slow: $(VENV)/.test
	$(BIN)/pytest -q -m slow $(TEST_OPTIONS)

# The tests again, with each dependency at the oldest version that pyproject.toml allows.
test-floors: $(FLOORS_VENV)/.floors
	$(FLOORS_VENV)/bin/pytest -q $(TEST_OPTIONS)

reproduce: $(VENV)/.run
	$(BIN)/opfstudy reproduce --jobs 2

# Answers against those of other tools: seeded days, SimBench days, power flows and the cone relaxation.
compare: $(VENV)/.benchmark $(PYPSA_VENV)/.pypsa
	$(BIN)/python benchmarks/compare.py $(PYPSA_VENV)/bin/python
	$(BIN)/python benchmarks/power_flows.py
	$(BIN)/python benchmarks/cone.py

# Every row of docs/performance.md. The source is compiled first, as an install does.
benchmark: $(VENV)/.benchmark $(PYPSA_VENV)/.pypsa $(EGRET_VENV)/.egret
	$(BIN)/python -m compileall -q opfstudy
	$(BIN)/python benchmarks/studies.py resumed sweeps
	$(BIN)/python benchmarks/population.py
	$(BIN)/python benchmarks/fronts.py
	$(BIN)/python benchmarks/outages.py
	$(BIN)/python benchmarks/peers.py 1
	$(BIN)/python benchmarks/congested.py $(PYPSA_VENV)/bin/python
	$(BIN)/python benchmarks/schedules.py $(PYPSA_VENV)/bin/python
	$(BIN)/python benchmarks/commitment.py $(EGRET_VENV)/bin/python

# Our own times, which have no peer.
benchmark-studies: $(VENV)/.benchmark
	$(BIN)/python benchmarks/studies.py sizes periods methods swarm reading
	$(BIN)/python benchmarks/proofs.py

# All 198 PGLib cases. It takes hours, and goes on where it was stopped.
benchmark-pglib: $(VENV)/.benchmark
	$(BIN)/python benchmarks/pglib.py

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site in build/site. A broken link or a missing figure fails the build.
docs: $(VENV)/.docs
	$(BIN)/mkdocs build

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.docs $(VENV)/.benchmark: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@

# PyPSA and pandapower need different versions of pandas.
$(PYPSA_VENV)/.pypsa:
	$(PYTHON) -m venv $(PYPSA_VENV)
	$(PYPSA_VENV)/bin/python -m pip install --quiet pypsa highspy matpowercaseframes
	touch $@

$(EGRET_VENV)/.egret:
	$(PYTHON) -m venv $(EGRET_VENV)
	$(EGRET_VENV)/bin/python -m pip install --quiet gridx-egret highspy
	touch $@

# Each "name>=version" of pyproject.toml becomes the constraint name==version, for the build backend too.
$(FLOORS_VENV)/.floors: pyproject.toml
	$(PYTHON) -m venv --clear $(FLOORS_VENV)
	grep -oE '"[[:alnum:]._-]+>=[^,;"]+' pyproject.toml | sed 's/"//; s/>=/==/' > $(FLOORS_VENV)/floors.txt
	$(FLOORS_VENV)/bin/python -m pip install --quiet --constraint $(FLOORS_VENV)/floors.txt hatchling editables
	$(FLOORS_VENV)/bin/python -m pip install --quiet --constraint $(FLOORS_VENV)/floors.txt \
		--no-build-isolation --editable ".[test]"
	touch $@
