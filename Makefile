# make book   set up .venv and write _book/ (QUARTO=no skips the attempt to install Quarto)
# make test   set up .venv and run the tests
# make lint   ruff and mypy

PYTHON ?= python3
QUARTO ?= auto
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: book test lint clean

book: .venv/installed $(if $(filter no,$(QUARTO)),,.venv/quarto-tried)
	$(BIN)/salmonlib render

test: .venv/installed-test
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist loadfile

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

clean:
	rm -rf _book _preview _generated .cache .quarto

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("salmonlib needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) -e .
	@touch $@

.venv/installed-%: .venv/installed
	$(INSTALL) -e '.[$*]'
	@touch $@

# Tried once: the installer downloads Quarto, which a firewall may stop.
.venv/quarto-tried: | .venv/installed
	@command -v quarto >/dev/null || $(INSTALL) -e '.[quarto]' >.venv/quarto.log 2>&1 \
		|| echo "Quarto could not be installed (see .venv/quarto.log); using the portable engine."
	@touch $@
