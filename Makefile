# Each target sets up .venv by itself. PYTHON must be 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
UV := $(or $(shell command -v uv),$(BIN)/uv)
INSTALL := "$(UV)" pip install --quiet --compile-bytecode --constraint requirements.txt

# Otherwise each notebook of a build would compile the package afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: reports test lint lab bench pin

reports: .venv/.base  ## run every notebook and write reports/
	$(BIN)/reliab build

test: .venv/.dev  ## run the tests
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --dist worksteal

lint: .venv/.dev  ## run ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: .venv/.lab  ## open the notebooks in JupyterLab
	$(BIN)/jupyter lab notebooks

bench: .venv/.bench  ## time the package beside its peers, which get an environment of their own
	.venv/bench/bin/python benchmarks/run.py

pin: | $(BIN)/python  ## rewrite requirements.txt after a change to pyproject.toml
	"$(UV)" pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.txt

$(BIN)/python:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: make PYTHON=...')"
	@echo "Setting up .venv"
	if command -v uv >/dev/null; then uv venv --quiet --python "$$(command -v $(PYTHON))" .venv; \
	else $(PYTHON) -m venv .venv && $(BIN)/python -m pip install --quiet "uv>=0.5" || { rm -rf .venv; exit 1; }; fi

EXTRAS_dev := [dev,cluster]
EXTRAS_lab := [lab]
.venv/.base .venv/.dev .venv/.lab: .venv/.%: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) --python $(BIN)/python --editable ".$(EXTRAS_$*)"
	@touch $@

.venv/.bench: pyproject.toml requirements.txt benchmarks/requirements.txt | $(BIN)/python
	"$(UV)" venv --quiet --allow-existing --python $(BIN)/python .venv/bench
	$(INSTALL) --python .venv/bench/bin/python --editable . --requirement benchmarks/requirements.txt
	@touch $@
