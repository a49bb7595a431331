"""Find the files that a notebook names: data, pictures and helper modules."""

import ast
import functools
import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

from stochsim.publish import myst
from stochsim.publish.notebooks import code_cells, text_cells
from stochsim.publish.raw_html import html_addresses

_PLACEHOLDER = re.compile(r"\{[^{}]*\}|%[\d.]*[sd]")
# A name with a gap in it must still show a folder or a file's type.
_TELLING = re.compile(r"\w/|\.[A-Za-z]\w*$")
_JOINS = {"Path", "join", "joinpath"}
_FOLDER_CALLS = {"append", "chdir", "insert", "listdir", "scandir", "walk"}
_MAGICS = {"getoutput", "run_cell_magic", "run_line_magic", "system"}


@functools.lru_cache(maxsize=2048)  # every edition asks again
def syntax_tree(code: str) -> ast.Module:
    """Parse a cell, and the code in its magics; what is not Python is lost."""
    try:
        tree = ast.parse(TransformerManager().transform_cell(code))
    except (SyntaxError, ValueError):
        return ast.parse("")
    for node in list(ast.walk(tree)):
        match node:
            case ast.Call(
                ast.Attribute(attr=name), [*_, ast.Constant(str(text))]
            ) if name in _MAGICS:
                # As in `%run sim.py`, each word may be a file's name.
                words = [word for word in text.split() if "." in word]
                tree.body += [ast.Expr(ast.Constant(word)) for word in words]
                tree.body += syntax_tree(text).body if text != code else []
    return tree


def _spelling(node: ast.AST) -> str:
    """Return the path that an expression spells, with * for the unknown."""
    match node:
        case ast.Constant(str(text)):
            return _PLACEHOLDER.sub("*", text)
        case ast.JoinedStr(parts):
            return "".join(map(_spelling, parts))
        case ast.BinOp(left, ast.Add(), right):
            return _spelling(left) + _spelling(right)
        case ast.BinOp(left, ast.Div(), right):
            return _joined([left, right])
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name), parts):
            return _joined(parts) if name in _JOINS and parts else "*"
    return "*"


def _joined(parts: list[ast.expr]) -> str:
    # An unknown start is most often a folder, which is found by its own name.
    return re.sub(r"^(\*(/|$))+", "", "/".join(map(_spelling, parts))) or "*"


def _matches(spelling: str, folder: Path) -> list[Path]:
    if not re.search(r"\w", spelling) or re.search(r"[\n\0]", spelling):
        return []
    if "*" in spelling:
        if not _TELLING.search(spelling) or os.path.isabs(spelling):
            return []
        pattern = "*".join(map(glob.escape, re.split(r"\*+", spelling)))
        return [folder / name for name in glob.glob(pattern, root_dir=folder)]
    return [folder / spelling] if os.path.exists(folder / spelling) else []


def _takes_folders(node: ast.AST) -> bool:
    """Tell whether a word such as "data" is more likely a folder here."""
    match node:
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name)):
            return name in _JOINS | _FOLDER_CALLS
    return isinstance(node, ast.Assign | ast.AnnAssign | ast.BinOp)


def _named(node: ast.AST, folder: Path) -> Iterator[Path]:
    """Yield what the longest paths in some code lead to."""
    for child in ast.iter_child_nodes(node):
        spelling = _spelling(child)
        found = _matches(spelling, folder)
        if "/" not in spelling and not _takes_folders(node):
            found = [path for path in found if not path.is_dir()]
        yield from found or _named(child, folder)


def _imported(tree: ast.AST, home: Path, path: list[Path]) -> Iterator[Path]:
    """Yield where the modules may be that code in folder `home` imports."""
    for node in ast.walk(tree):
        match node:
            case ast.Import(names):
                modules, level = [alias.name for alias in names], 0
            case ast.ImportFrom(module, names, level):
                modules = [f"{module or ''}.{alias.name}" for alias in names]
            case _:
                continue
        starts = [home, *home.parents][level - 1 : level] if level else path
        for parts in (name.strip(".").split(".") for name in modules):
            for place in starts if parts[0] != "stochsim" else ():
                for part in parts:
                    yield place / f"{part}.py"
                    place /= part
                    yield place / "__init__.py"


def _addresses(text: str) -> Iterator[str]:
    yield from (line["href"] for line in myst.references(text).values())
    for token, _ in myst.walk(text):
        directive = myst.as_directive(token)
        if directive and directive.name in ("image", "figure"):
            yield directive.argument
        elif token.type in ("link_open", "image"):
            yield str(token.attrs.get("href") or token.attrs.get("src", ""))
        elif token.type.startswith("html_"):
            yield from html_addresses(token.content)
        elif token.type == "myst_role" and token.meta["name"] == "download":
            yield myst.role_parts(token)[1]


def locate(address: str, folder: Path, root: Path) -> Path | None:
    """Return the path that an address means, unless it is not a path."""
    if re.match(r"[A-Za-z][\w+.-]*:|//|#|$", address):
        return None
    path = unquote(urlsplit(address).path)
    start = root if path.startswith("/") else folder
    return Path(os.path.normpath(start / path.lstrip("/")))


def is_litter(path: Path) -> bool:
    """Tell whether a relative path is hidden, or made by a tool."""
    return any(
        part.startswith(".") or part in ("__pycache__", "_build")
        for part in path.parts
    )


def _files_at(path: Path, folder: Path, root: Path) -> list[Path]:
    """Return a file, or the files of a folder that is not the notebook's."""
    path = Path(os.path.normpath(path))
    if os.path.isfile(path):
        return [path]
    if folder.is_relative_to(path) or not path.is_relative_to(root):
        return []
    inside = filter(Path.is_file, path.rglob("*"))
    return [file for file in inside if not is_litter(file.relative_to(root))]


def read_by_code(
    notebook: NotebookNode, folder: Path, root: Path
) -> set[Path]:
    """Return the files that its code names or imports, helpers' included."""
    above = [p for p in folder.parents if p.is_relative_to(root)]
    pending = [(cell.source, folder) for cell in code_cells(notebook)]
    found: set[Path] = set()
    while pending:
        code, home = pending.pop()
        tree = syntax_tree(code)
        paths = [*_imported(tree, home, [home, folder, *above])]
        paths += [path for at in {folder, home} for path in _named(tree, at)]
        for path in paths:
            for file in set(_files_at(path, folder, root)) - found:
                found.add(file)
                if file.suffix == ".py":
                    helper = file.read_text("utf-8-sig", errors="replace")
                    pending.append((helper, file.parent))
    return found


def shown_by_text(
    notebook: NotebookNode, folder: Path, root: Path
) -> set[Path]:
    """Return the files that its Markdown shows or links to."""
    paths = {
        locate(address, folder, root)
        for cell in text_cells(notebook)
        for address in _addresses(cell.source)
    }
    return {path for path in paths if path and os.path.isfile(path)}
