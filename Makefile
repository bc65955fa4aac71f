PYTHON ?= python3
ARGS ?= stock=goliath model=catchfree
# The folder and options of `make serve`.
SERVE ?=
# With INSTALL=no, system libraries that the PDF lacks, and the browser for the tests, are only named.
INSTALL ?= yes
BIN := .venv/bin
READY := .venv/.installed

.PHONY: install report serve test test-slow lint benchmark lock pdf-libraries browser

report: pdf-libraries
	$(BIN)/python -m sedar $(ARGS)

install: pdf-libraries

serve: pdf-libraries
	$(BIN)/python -m sedar serve $(SERVE)

test: pdf-libraries browser
	$(BIN)/python -m pytest -rfEs -n 2 --dist loadfile

test-slow: pdf-libraries browser
	$(BIN)/python -m pytest -m slow

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: pdf-libraries
	$(BIN)/python benchmarks/stages.py $(ARGS)

pdf-libraries: $(READY)
	@$(BIN)/python scripts/pdf_libraries.py $(INSTALL)

browser: $(READY)
	@$(BIN)/python scripts/chromium.py $(INSTALL)

# Needs uv. The lock holds names and versions only, for every supported Python and system.
lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o requirements.lock

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit("sedar needs Python 3.11 to 3.14. Name one, as in: make report PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps -r requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@
