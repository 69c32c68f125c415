PYTHON ?= python3
CORES ?= 2
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: install run test test-quick lint bench mutate test-slurm bundle test-windows

install: .venv/installed

run: .venv/installed
	$(BIN)/snakemake --cores $(CORES) $(ARGS)

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses $(CORES) --dist loadfile --no-loadscope-reorder $(ARGS)

test-quick: .venv/installed-dev
	$(BIN)/pytest --numprocesses $(CORES) --dist loadfile -m "not slow" $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint

bench: .venv/installed-dev
	$(BIN)/python tests/benchmarks/bench.py $(ARGS)

mutate: .venv/installed-dev
	$(BIN)/python tests/mutation/mutate.py --jobs $(CORES) $(ARGS)

test-slurm: .venv/installed-dev
	$(BIN)/pytest tests/cluster/slurm.py $(ARGS)

bundle: .venv/installed-dev
	$(BIN)/python packaging/bundle.py

test-windows: .venv/installed-dev
	$(BIN)/pytest tests/windows/wine.py $(ARGS)

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'suikei needs Python 3.11 or later')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt --editable .
	$(BIN)/python -m compileall -q scripts/suikei
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/python -m pip install --quiet --requirement requirements-dev.txt
	touch $@
