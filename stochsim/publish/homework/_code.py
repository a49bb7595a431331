"""Read a cell's code for the names that it takes and gives, or run it."""

import ast
import contextlib
import io
import re
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_SCOPES = ast.FunctionDef | ast.ClassDef
_LOCAL = ast.Lambda | ast.comprehension


def parse(code: str) -> ast.Module:
    """Parse a cell, passing over IPython's own commands."""
    try:
        return ast.parse(code)
    except SyntaxError:
        return ast.parse(re.sub(r"(?m)^([ \t]*)[%!].*", r"\1pass", code))


def statements(code: str) -> list[ast.stmt]:
    """Return a cell's statements, or none if it is not Python."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = parse(code)
        ast.unparse(tree)  # which fails if it is too deep to walk
        return tree.body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []


def _bound(node: ast.AST, *, within: bool) -> Iterator[str]:
    match node:
        case ast.Name(name, ast.Store()):
            yield name
        case ast.Attribute(ast.Name(name), _, ast.Store()):
            yield name
        case ast.alias(name, other):
            yield other or name.partition(".")[0]
        case ast.FunctionDef(name) | ast.ClassDef(name) | ast.arg(name):
            yield name
    if within or not isinstance(node, _SCOPES | _LOCAL):
        for child in ast.iter_child_nodes(node):
            yield from _bound(child, within=within)


def gives(code: str) -> set[str]:
    """Return the names that some code leaves behind it."""
    return {n for s in statements(code) for n in _bound(s, within=False)}


def takes(code: str) -> set[str]:
    """Return the names that some code reads, and binds nowhere itself."""
    tree = ast.Module(statements(code), [])
    names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    return names - set(_bound(tree, within=True))


def needed(code: str, earlier: list[str], known: set[str]) -> list[str]:
    """Return those of the `earlier` pieces of code that some code rests on."""
    missing, found = takes(code) - known, list[str]()
    for piece in reversed(earlier):
        if gives(piece) & missing:
            found.insert(0, piece)
            if not re.match(r"key\.\w+ =", piece):
                missing -= gives(piece)
            missing |= takes(piece) - known
    return found


def replaced(code: str, changes: dict[ast.stmt, str]) -> str:
    """Put other lines, or none, in place of some of a cell's statements."""
    lines = code.split("\n")
    for old in sorted(changes, key=lambda statement: -statement.lineno):
        lines[old.lineno - 1 : old.end_lineno] = changes[old].splitlines()
    return re.sub(r"\n{4,}", "\n\n\n", "\n".join(lines)).strip()


def joined(*pieces: str) -> str:
    """Return pieces of code or of text as one."""
    return "\n\n".join(piece.strip() for piece in pieces if piece.strip())


def run(code: str, names: dict[str, Any], folder: Path) -> None:
    """Run an instructor's code in silence, beside the files that it reads."""
    program = compile(parse(code), "<key>", "exec")
    sys.path.insert(0, place := str(folder.resolve()))
    try:
        with (
            contextlib.chdir(place),
            contextlib.redirect_stdout(io.StringIO()),
        ):
            exec(program, names)
    finally:
        sys.path.remove(place)
