PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint install schema

run: install
	@exec $(BIN)/wardroster serve --demo

test: install .venv/.requirements-dev
	$(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder $(ARGS)

lint: install .venv/.requirements-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

schema: install
	$(BIN)/python -c "import json; from solver.formats.ward_file import ward_schema; \
	print(json.dumps(ward_schema(), indent=1))" > docs/ward-file.schema.json

install: .venv/.wardroster

.venv/.wardroster: pyproject.toml .venv/.requirements
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --editable .
	@touch $@

.venv/.%: %.txt | $(BIN)/pip
	@echo "Installing the pinned versions in $<"
	@$(BIN)/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("Wardroster needs Python 3.11 or later." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
