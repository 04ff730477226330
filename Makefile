PYTHON ?= python3
SITE ?= crossfill-demo

BIN := .venv/bin
INSTALLED := .venv/installed
PYTEST := $(BIN)/python -m pytest -q --numprocesses auto --maxprocesses 4

export DO_NOT_TRACK := 1

.PHONY: demo test quick compile lint serve install

# Writes an example site to crossfill-demo/, and runs its nights.
demo: $(INSTALLED)
	$(BIN)/crossfill demo

# The planner is compiled first, so that the test processes do not each compile it.
test: compile
	$(PYTEST)

# Leaves out the tests that are marked slow.
quick: compile
	$(PYTEST) -m "not slow"

compile: $(INSTALLED)
	$(BIN)/python -m crossfill.planner.warming

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p crossfill -p benchmarks
	$(BIN)/lint-imports

# Starts a Prefect server and a worker on loopback, and deploys SITE. Ctrl-C stops both.
serve: $(INSTALLED)
	exec $(BIN)/crossfill serve $(SITE) \
		$(if $(PORT),--port $(PORT)) $(if $(WAREHOUSE),--warehouse $(WAREHOUSE))

install: $(INSTALLED)

# uv, since pip takes minutes to find the one botocore that suits both moto and s3fs.
$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --editable ".[dev]"
	touch $@
