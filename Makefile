PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
TYPES := $(shell find flowray -name '*.pxd')
# A compiled module hides its source, so an edit to one must rebuild it.
BUILD_INPUTS := pyproject.toml setup.py constraints.txt $(TYPES) $(TYPES:.pxd=.py)
KERNEL_TESTS := tests/network tests/formats/test_parser.py tests/formats/test_tables.py \
	tests/decompose/test_settling.py tests/decompose/test_bounds.py tests/decompose/test_search.py \
	tests/mincost/test_flows.py::test_the_lists_and_the_counts_match_exhaustive_search \
	tests/mincost/test_flows.py::test_flows_beyond_64_bits_are_listed

.PHONY: demo test checked lint site bench campaign trials clean

demo: .venv/installed
	$(BIN)/flowray run datasets/splice.graph -o out/demo --engine ray --fresh

test: checked
	$(BIN)/pytest -q -n 2

checked: .venv/installed-dev
	FLOWRAY_CHECKED=1 $(BIN)/python setup.py -q build_ext --inplace
	FLOWRAY_CHECKED=1 PYTHONPATH=$(CURDIR)/build/checked $(BIN)/pytest -q -n 2 $(KERNEL_TESTS)

lint: site
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict flowray
	$(BIN)/lint-imports

# The pages link to the samples and the job files, so those go into the site too.
site: .venv/installed-dev
	rm -rf build/manual
	mkdir -p build/manual
	cp -r README.md LICENSE docs datasets jobs build/manual
	$(BIN)/mkdocs build --quiet --strict

bench: .venv/installed-bench
	FLOWRAY_BASELINE_COMMIT=$(BASELINE) $(BIN)/python -m benchmarks $(ONLY)

campaign: .venv/installed-dev
	FLOWRAY_CAMPAIGN=10 $(BIN)/pytest -q -n 2 tests/decompose tests/mincost tests/formats
	$(BIN)/python tests/campaign.py 50000

# Needs root; see docs/jobs.md. Every daemon ends with the namespaces, whose first process is bash.
trials: .venv/installed-dev
	unshare --net --mount --pid --fork --kill-child --mount-proc bash -c \
		'$(BIN)/pytest -v -k "$(ONLY)" tests/trials/trial_*.py; exit $$?'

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
