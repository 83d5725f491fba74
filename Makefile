PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench reference

demo: .venv/installed
	$(BIN)/rigterm demo $(RADIO)

# The tests mostly wait on simulated serial lines, so more workers than cores pays.
test: .venv/installed
	$(BIN)/python -m compileall -q backends keymaps themes tui
	$(BIN)/pytest -q -n 4

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# NAMES picks some, as in: make bench NAMES="startup sharing"
bench: .venv/installed
	$(BIN)/python -m benchmarks $(NAMES)

reference: .venv/installed
	for radio in ft991 ts890 ardv1 ardv10 ar5001d; do \
		$(BIN)/rigterm commands $$radio --markdown > docs/reference/$$radio.md; \
	done

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev,audio]'
	touch $@
