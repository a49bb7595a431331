"""What a blank asks for, read from its code."""

import ast
import contextlib
import io
import re
import tokenize
import unicodedata
from dataclasses import dataclass


@dataclass(frozen=True)
class Question:
    """A blank for values: their names, its comment, and its other lines."""

    names: list[str]
    comment: str
    given: str
    needs_notebook: bool = False  # for data that it takes from the key

    def wording(self, count: int) -> tuple[str, list[str]]:
        """Return a heading, which may be empty, and a label for each entry."""
        names = [_in_words(name) for name in self.names]
        parts = re.split(r",(?![^()]*\)) (?:then )?", self.comment)
        if count > 1 and len(parts) == count:
            vague = len(names) > 1 or names[0] == "answers"
            return "" if vague else names[0], parts
        if count == len(names) > 1:
            return self.comment, names
        whole = ", ".join(filter(None, [*names, self.comment]))
        if count == 1:
            return "", [whole]
        return whole, [f"entry {i + 1}" for i in range(count)]


def _in_words(name: str) -> str:
    words = name.split("_")
    for position, word in enumerate(words):
        with contextlib.suppress(KeyError):
            greek = unicodedata.lookup(f"GREEK SMALL LETTER {word}")
            words[position] = greek if word.islower() else word
    return " ".join(words).strip()


def _statements(source: str) -> list[ast.stmt]:
    try:
        return ast.parse(source).body
    except SyntaxError:  # IPython's own commands, for one
        return []


def _check(statements: list[ast.stmt]) -> ast.Call | None:
    """Return the call of a check, if a cell ends with one."""
    match statements[-1:]:
        case [ast.Expr(ast.Call(func=function) as call)]:
            name = ast.unparse(function).rpartition(".")[2]
            if name.startswith("check_") or "key" in _names_in(function):
                return call
    return None


def _names_in(node: ast.AST) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}


def _lines(source: str, statement: ast.stmt) -> str:
    lines = source.split("\n")[statement.lineno - 1 : statement.end_lineno]
    return "\n".join(lines)


def without_check(source: str) -> str:
    """Return a cell's code, less the check that ends it."""
    statements = _statements(source)
    if not _check(statements) or len(statements) == 1:
        return "" if _check(statements) else source
    if statements[-2].end_lineno == statements[-1].lineno:
        return source
    return "\n".join(source.split("\n")[: statements[-1].lineno - 1]).rstrip()


def _members(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.List | ast.Tuple):
        return [leaf for member in node.elts for leaf in _members(member)]
    return [node]


def _is_open(node: ast.expr) -> bool:
    return {ast.unparse(member) for member in _members(node)} == {"..."}


def _comment(code: str) -> str:
    tokens = tokenize.generate_tokens(io.StringIO(code).readline)
    comments = (t.string for t in tokens if t.type == tokenize.COMMENT)
    return ", ".join(comment.lstrip("# ") for comment in comments)


def question(source: str) -> Question | None:
    """Return a blank's question, if the values go to its check as they are."""
    statements = _statements(source)
    check = _check(statements)
    if not check or not check.args:
        return None
    if not ast.unparse(check.func).endswith("check_value"):
        return None
    if _is_open(check.args[0]):
        return Question(["answer"], _comment(source), without_check(source))
    open_names, comments, given, from_key = set[str](), [], [], False
    for statement in statements[:-1]:
        code = _lines(source, statement)
        if isinstance(statement, ast.Assign) and _is_open(statement.value):
            open_names |= set(map(ast.unparse, _members(statement.targets[0])))
            comments.append(_comment(code))
        elif _names_in(statement) & open_names:
            return None
        elif "key" in _names_in(statement):
            from_key = True
        else:
            given.append(code)
    names = list(map(ast.unparse, _members(check.args[0])))
    if set(names) != open_names:
        return None
    comment = ", ".join(filter(None, comments))
    return Question(names, comment, "\n".join(given), from_key)
