PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
TYPES := $(shell find flowray -name '*.pxd')
# A compiled module hides its source, so an edit to one must rebuild it.
BUILD_INPUTS := pyproject.toml setup.py constraints.txt $(TYPES) $(TYPES:.pxd=.py)

.PHONY: demo test lint bench campaign clean

demo: .venv/installed
	$(BIN)/flowray run datasets/splice.graph -o out/demo --engine ray --fresh

test: .venv/installed-dev
	$(BIN)/pytest -q -n 2

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict flowray
	$(BIN)/lint-imports

bench: .venv/installed-bench
	FLOWRAY_BASELINE_COMMIT=$(BASELINE) $(BIN)/python -m benchmarks $(ONLY)

campaign: .venv/installed-dev
	FLOWRAY_CAMPAIGN=10 $(BIN)/pytest -q -n 2 tests/decompose tests/mincost tests/formats
	$(BIN)/python tests/campaign.py 50000

clean:
	rm -rf .venv build out flowray.egg-info
	find flowray -name '*.so' -delete

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: $(BUILD_INPUTS) | $(BIN)/python
	$(INSTALL) -e .
	$(BIN)/python -m compileall -q flowray
	touch $@

.venv/installed-%: $(BUILD_INPUTS) | $(BIN)/python
	$(INSTALL) -e '.[$*]'
	$(BIN)/python -m compileall -q flowray
	touch $@ .venv/installed
