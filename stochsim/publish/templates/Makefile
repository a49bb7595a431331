# Run it where stochsim[book] is installed.

.PHONY: book pdf

book:
	jupyter-book build .

pdf:
	@command -v latexmk >/dev/null && command -v xelatex >/dev/null || \
		{ echo "make pdf needs TeX: see README.md"; exit 1; }
	jupyter-book build --builder latex .
	$(MAKE) -C _build/latex LATEXMKOPTS="-interaction=nonstopmode -silent"
	@echo "Open _build/latex/book.pdf."
