PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

# The tests start many processes, which would each compile the sources again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo quick test lint kernels season-kernels format dumps constraints

demo: .venv/has-bannerd
	$(BIN)/bannerd demo

quick: .venv/has-test node_modules
	$(MAKE) --no-print-directory --jobs 3 lint kernels season-kernels
	$(BIN)/pytest --quick --numprocesses 2 --dist worksteal

# The kernels compile beside the linters, and once for all test processes.
test: .venv/has-test node_modules
	$(MAKE) --no-print-directory --jobs 3 lint kernels season-kernels
	$(BIN)/pytest --numprocesses 5 --dist worksteal

lint: .venv/has-test node_modules
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	if [ -d node_modules ]; then npm run --silent lint; fi

kernels: .venv/has-bannerd
	$(BIN)/python -P -c 'from bannerd.solver import *; [*map(warm_up, ALGORITHMS)]'
	$(BIN)/python -P -c 'from bannerd.solver import page; page.warm_up()'

season-kernels: .venv/has-bannerd
	$(BIN)/python -P -c 'from bannerd.solver import season; season.warm_up()'

format: .venv/has-test
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

# A used database of the latest schema in each dialect. Never run it for a schema that has been released.
dumps: .venv/has-test
	PYTHONPATH=tests $(BIN)/python -P -m support.dumps

# Pins the newest versions that pyproject.toml allows.
constraints:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/pip install --quiet '.[benchmarks]'
	build/pins/bin/pip freeze --exclude bannerd > constraints.txt

# The linter for old browsers, and one of them. Without npm their checks are skipped, except in CI.
node_modules: package.json
	if [ -n "$$CI" ] || command -v npm > /dev/null; then npm install --silent --no-audit --no-fund && touch $@; fi

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "bannerd needs Python 3.11 or later. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-bannerd: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable .
	@touch $@

.venv/has-test .venv/has-benchmarks: .venv/has-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable '.[$*]'
	@touch .venv/has-bannerd $@
