PYTHON ?= python3
CORES ?= 4
BIN := .venv/bin
INSTALL := $(BIN)/python -m uv pip install --quiet --python $(BIN)/python --compile-bytecode \
	--constraints requirements.lock

# uv stops if it cannot write its cache, which it keeps in the home folder.
ifeq ($(shell test -w "$$HOME/." && echo writable),)
export UV_NO_CACHE := 1
endif

.PHONY: all test stress lint baselines bench docs lock clean

all: .venv/.run
	$(BIN)/snakemake --cores $(CORES)

test: .venv/.dev
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal

stress: .venv/.dev
	$(BIN)/python -m pytest -m slow --verbose

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/snakemake --lint

baselines: .venv/.run
	$(BIN)/snakemake --cores $(CORES) accept_baselines

bench: .venv/.dev
	$(BIN)/python benchmarks/ensembles.py
	$(BIN)/python benchmarks/pipeline.py

docs: all
	cp results/findings.md docs/findings.md
	$(BIN)/python -m epirepro.report.schemas docs/schemas

lock: .venv/.uv
	$(BIN)/python -m uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
		--fork-strategy fewest --extra fast --extra cluster --extra dev \
		--no-annotate --custom-compile-command "make lock" --output-file requirements.lock

clean:
	rm -rf .snakemake
	find results -mindepth 1 -maxdepth 1 ! -name README.md -exec rm -rf {} +

.venv/.uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv==0.13.15
	touch $@

.venv/.run: .venv/.uv requirements.lock pyproject.toml
	$(INSTALL) --editable ".[fast]"
	$(BIN)/python -m compileall -q workflow/epirepro
	touch $@

.venv/.dev: .venv/.run
	$(INSTALL) --editable ".[fast,dev]"
	touch $@
