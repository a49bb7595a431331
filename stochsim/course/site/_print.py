"""What the PDF needs that the site does not."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx


def unbox_proofs(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Set a proof as text: its box has no title, which LaTeX cannot take."""
    if app.builder.format != "latex":
        return
    for box in list(doctree.findall(nodes.admonition)):
        if "proof" in box["classes"]:
            end = nodes.raw("", "\\unskip\\hfill$\\square$\n", format="latex")
            box.parent.replace(box, [*box.children, end])


def stand_in_for_bbm(app: Sphinx, error: Exception | None) -> None:
    """Spare a gigabyte of TeX fonts that the class loads and we never use."""
    if not error and app.builder.format == "latex":
        Path(app.outdir, "bbm.sty").write_text("\\ProvidesPackage{bbm}\n")
