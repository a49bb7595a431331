PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

# Tests run side by side, so each gets one thread. All else, the benchmarks
# above all, has the settings that a user has.
unit notebooks editions browser: export OPENBLAS_NUM_THREADS := 1
# A false claim then shows its line, where nbval would only see new output.
notebooks: export STOCHSIM_STRICT := 1

.PHONY: book test test-site lab pdf bench lint unit notebooks editions \
	browser clean

book: $(READY)
	$(BIN)/jupyter-book build -W -n --keep-going .
	@echo "Open _build/html/index.html in a browser."

test: lint unit notebooks

test-site: browser editions

lab: $(READY)
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/chapters

pdf: $(READY)
	@command -v latexmk >/dev/null && command -v xelatex >/dev/null || \
		{ echo "make pdf needs TeX: see docs/publishing.md"; exit 1; }
	$(BIN)/jupyter-book build --builder latex .
	$(MAKE) -C _build/latex LATEXMKOPTS="-interaction=nonstopmode -silent"
	@echo "Open _build/latex/book.pdf."

# A peer that cannot be installed is reported as missing.
bench: $(READY)
	$(PYTHON) -m venv .venv/bench
	.venv/bench/bin/python -m pip install -q -c requirements.txt -e .
	-grep -v '^#' benchmarks/requirements.txt | xargs -n 1 \
		.venv/bench/bin/python -m pip install -q -c requirements.txt
	.venv/bench/bin/python benchmarks/package.py
	$(BIN)/python benchmarks/book.py
	$(BIN)/python benchmarks/marking.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

unit: $(READY)
	$(BIN)/pytest -n auto --ignore tests/site --ignore tests/editions

notebooks: $(READY)
	$(BIN)/pytest -n auto --dist loadscope --nbval --nbval-current-env \
		chapters exercises

editions: $(READY)
	$(BIN)/pytest -n auto --dist worksteal tests/editions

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
