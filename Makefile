PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

# Tests and notebooks run side by side, so each gets one thread.
export OPENBLAS_NUM_THREADS := 1

.PHONY: book test lab lint unit notebooks browser clean

book: $(READY)
	$(BIN)/jupyter-book build -W -n --keep-going .
	@echo "Open _build/html/index.html in a browser."

test: lint unit notebooks browser

lab: $(READY)
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/chapters

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

unit: $(READY)
	$(BIN)/pytest -n auto --ignore tests/site

notebooks: $(READY)
	$(BIN)/pytest -n auto --dist loadscope --nbval --nbval-current-env \
		chapters exercises

browser: book
	$(BIN)/pytest -n auto tests/site

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -r requirements.txt
	$(BIN)/python -m pip install --no-deps -e .
	touch $@
