PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
# Without bytecode, each process that a test starts would compile its imports again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: report docs derivations test test-slow lint wheel oldest

amse_files = $(foreach kind,png pdf csv,--out out/amse-$(1).$(kind))

# `make report STUDY=study-all` adds the simulation figures.
report: $(INSTALLED)
	$(BIN)/toptwo amse --n 1000 --distribution pareto:1 $(call amse_files,iid)
	$(BIN)/toptwo amse --n 1000 --rho linear:0.5 $(call amse_files,mori)
	$(BIN)/toptwo report --out out $(if $(STUDY),--study "$(STUDY)")

# About 90 s, most of it to run the derivations and notebooks. `DOCS=--no-run` leaves that out.
docs: $(INSTALLED)
	$(BIN)/python -m tools.manual out/docs $(DOCS)

derivations: $(INSTALLED)
	$(BIN)/python derivations/render.py out/derivations

# A file's tests run in one process, where they share what they compute.
PYTEST := $(BIN)/pytest -q -n 2 --dist loadfile

test: $(INSTALLED)
	$(PYTEST) -m "not slow"

test-slow: $(INSTALLED)
	$(PYTEST) -m slow

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: $(INSTALLED)
	bash .ci/try-wheel

oldest: $(INSTALLED)
	bash .ci/try-oldest

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip install --quiet --python .venv --editable ".[dev]" \
		|| $(BIN)/pip install --quiet --editable ".[dev]"  # uv does not read pip's settings
	touch $@
