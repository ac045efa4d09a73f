# Each target sets up what it needs in a virtual environment, so Python 3.11 or later is all that a machine must have.

VENV = .venv
PYTHON ?= $(shell for python in python3 python python3.14 python3.13 python3.12 python3.11; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$python && break; done)
BIN = $(VENV)/bin

# The extras of pyproject.toml that each target needs. mypy reads the optional libraries' types.
extras-demo =
extras-test = [test]
extras-lint = [lint,plot,cluster]
extras-docs = [docs]
extras-benchmark = [benchmark]

.PHONY: help demo test lint docs benchmark
.NOTPARALLEL:
.PRECIOUS: $(VENV)/installed-%

help:
	@echo "make demo       plan the example network, with its report in demo/plan.html"
	@echo "make test       run the tests; ARGS goes to pytest"
	@echo "make lint       check style, formatting, types and layers"
	@echo "make docs       build the API reference in build/api"
	@echo "make benchmark  run the benchmarks; ARGS goes to python -m benchmarks"

demo: $(VENV)/installed-demo
	$(BIN)/blockshop example demo >/dev/null
	$(BIN)/blockshop plan demo/vehicle.csv --rate 10Gbps --channels 7 --tuning 100ns --guard 8ns \
		--output demo/plan.html --output demo/plan.json --output demo/plan.csv
	@echo "Open demo/plan.html in a browser."

# A third process fills the waits for a browser, a cluster or a kernel that another process is compiling.
test: $(VENV)/installed-test
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses 3 --dist worksteal $(ARGS)

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The root's own submodules come with it. A name that pdoc cannot resolve is an error.
docs: $(VENV)/installed-docs
	$(BIN)/python -W error::UserWarning -m pdoc --docformat google --template-directory docs/api --output-directory build/api \
		blockshop blockshop.batch blockshop.comparison blockshop.formats \
		blockshop.network.cycle.plans blockshop.network.simulation
	@echo "Open build/api/index.html in a browser."

benchmark: $(VENV)/installed-benchmark
	$(BIN)/python -m benchmarks $(ARGS)

$(VENV)/installed-%: pyproject.toml | $(BIN)/pip
	@echo "Installing blockshop$(extras-$*) in $(VENV), which can take a minute."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".$(extras-$*)"
	@touch $@

$(BIN)/pip:
	$(if $(PYTHON),,$(error blockshop needs Python 3.11 or later; name yours with PYTHON=/path/to/python))
	$(PYTHON) -m venv $(VENV)
