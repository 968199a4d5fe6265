BIN := .venv/bin
PYTHONS := $(or $(PYTHON),python3 python3.14 python3.13 python3.12 python3.11)
SUPPORTED := -I wardroster/supported.py
# An environment that an unsupported Python made, or whose Python has gone, is made again.
UNUSABLE := $(shell $(BIN)/python $(SUPPORTED) >/dev/null 2>&1 || echo unusable)
COMMA := ,

# Templates, styles and scripts. The two beautifiers have no check of their own, so lint compares.
ASSETS := static/wardroster
FORMAT_CSS := $(BIN)/css-beautify --indent-size=2 --end-with-newline --preserve-newlines --space-around-combinator
FORMAT_JS := $(BIN)/js-beautify --indent-size=2 --end-with-newline --brace-style=collapse,preserve-inline \
	--keep-array-indentation --operator-position=preserve-newline

.PHONY: run test test-slow simulate lint format messages install tutorial schema unusable

run: install
	@exec $(BIN)/wardroster serve --demo

# The tests start many processes, which should not each compile the source again.
test: install .venv/.requirements-dev
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder \
	  $(or $(ARGS),-m "not slow")

test-slow:
	$(MAKE) test ARGS="-m slow"

# Several seeds share two processes. tests/simulation/test_hospital.py explains the variables.
simulate: STEPS ?= 1000
simulate: SEED ?= 1
simulate: install .venv/.requirements-dev
	SIMULATE_STEPS=$(STEPS) SIMULATE_SEED=$(SEED) SIMULATE_SHRINK=$(SHRINK) SIMULATE_REPLAY=$(REPLAY) \
	  PYTHONDONTWRITEBYTECODE= $(BIN)/pytest tests/simulation -m slow --verbose -rN $(ARGS) \
	  $(if $(findstring -,$(subst $(COMMA),-,$(SEED))),--numprocesses 2 --maxschedchunk 1)

lint: install .venv/.requirements-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djlint --check templates
	for file in $(ASSETS)/*.css; do $(FORMAT_CSS) $$file | diff -u $$file - || exit 1; done
	for file in $(ASSETS)/*.js; do $(FORMAT_JS) $$file | diff -u $$file - || exit 1; done
	! LC_ALL=C.UTF-8 grep -rnIE '.{121}' templates static
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

format: install .venv/.requirements-dev
	$(BIN)/ruff format .
	$(FORMAT_CSS) --replace $(ASSETS)/*.css
	$(FORMAT_JS) --replace $(ASSETS)/*.js
	$(BIN)/djlint --reformat --quiet --warn templates

messages: install
	$(BIN)/python -m roster_app.extraction $(NEW)

tutorial:
	WRITE_TUTORIAL=1 $(MAKE) test ARGS=tests/browser/test_tutorial.py

schema: install
	$(BIN)/python -c "import json; from solver.formats.ward_file import ward_schema; \
	print(json.dumps(ward_schema(), indent=1))" > docs/ward-file.schema.json

install: .venv/.wardroster

# Installing compiles the catalogues.
.venv/.wardroster: pyproject.toml .venv/.requirements $(wildcard */locale/*/*/*.po)
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --editable .
	@touch $@

.venv/.%: %.txt $(UNUSABLE) | $(BIN)/pip
	@echo "Installing the pinned versions in $<"
	@$(BIN)/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

$(BIN)/pip: $(UNUSABLE)
	@said="Wardroster needs Python 3.11, 3.12, 3.13 or 3.14, and found none."; \
	for python in $(PYTHONS); do \
	  "$$python" -c "" >/dev/null 2>&1 || continue; \
	  said=$$("$$python" $(SUPPORTED) 2>&1) || continue; \
	  echo "Making .venv with $$python"; exec "$$python" -m venv --clear .venv; \
	done; \
	echo "$$said" >&2; exit 1
