"""Part a blank from its check, and find the solution that goes in it."""

import ast
import re
from dataclasses import dataclass

from nbformat import NotebookNode

from stochsim.publish import blanks
from stochsim.publish.homework import _code
from stochsim.publish.homework._sets import (
    ProblemSet,
    is_given,
    without_checks,
)
from stochsim.publish.notebooks import tags
from stochsim.publish.pages import Problem


@dataclass
class Task:
    """A blank as it is released, and the parts of a `record.Check`."""

    blank: str
    solution: str
    given: str = ""
    call: str = ""  # with none, the blank is marked by hand
    answers: tuple[str, ...] = ()


def _parted(code: str) -> tuple[str, ast.Call | None]:
    """Return a cell less the check that ends it, and that check."""
    match _code.statements(code)[-1:]:
        case [ast.Expr(ast.Call() as call) as last]:
            if not blanks.without_check(ast.unparse(last)):
                return _code.replaced(code, {last: ""}), call
    return code, None


def public_code(code: str, source: ProblemSet) -> str:
    """Return code as students may see it, with any data from the key."""
    code = source.unseeded(without_checks(code))
    if "key" in _code.takes(code):
        code = re.sub(
            r"(?<![\w.])key\.(\w+)", lambda m: source.handed_over(m[1]), code
        )
    secret = re.compile("key|SEED|check_(value|sampler|estimator|vectors)")
    if names := sorted(filter(secret.fullmatch, _code.takes(code))):
        raise ValueError(
            f"students would need {names[0]}, and do not get it. A blank has "
            "one check, as its last statement"
        )
    return code


def _code_of(cells: list[NotebookNode], tag: str | None) -> list[str]:
    """Return the code that has a tag, or else the code that is given."""
    return [
        cell.source
        for cell in cells
        if cell.cell_type == "code"
        and "remove-cell" not in tags(cell)
        and (tag in tags(cell) if tag else is_given(cell))
    ]


def _aim(call: ast.Call) -> str:
    """Return what tells a check from the others of its problem."""
    is_ours = ast.unparse(call.func).startswith("check_")
    return ast.unparse(ast.Tuple([call.func, *call.args[1 : 1 + is_ours]]))


class Tasks:
    """The code of one problem, made to stand without the rest of its set."""

    def __init__(self, source: ProblemSet, problem: Problem) -> None:
        self.source, self.problem = source, problem
        place = [each is problem for each in source.problems].index(True)
        self.earlier = [c for p in source.problems[:place] for c in p.cells]
        self.known = _code.gives(source.set_up) | set(source.numbers)
        self.solutions = _code_of(problem.cells, "solution")
        self.used: set[int] = set()
        self.given: list[str] = []
        self.answers: set[str] = set()

    def borrowed(self) -> list[str]:
        """Return the given code of earlier problems that this one uses."""
        own = [c.source for c in self.problem.cells if c.cell_type == "code"]
        earlier = _code_of(self.earlier, None)
        return _code.needed(_code.joined(*own), earlier, self.known)

    def give(self, code: str) -> str:
        """Return given code, which draws the same whatever ran before it.

        A cell that only defines checks is kept with the key.
        """
        names = _code.gives(code)
        if names and all(name.startswith("check_") for name in names):
            self.given.append(code)
            return ""
        code = public_code(code, self.source)
        fresh = re.search(r"(?m)^rng = .*\)$", self.source.set_up)
        if fresh and "rng" in _code.takes(code):
            code = _code.joined(fresh[0], code)
        if _code.takes(code) & self.answers:
            self.answers |= _code.gives(code)
        else:
            self.given.append(code)
        self.known |= _code.gives(code)
        return code

    def task(self, code: str) -> Task:
        """Return what the next blank asks, and how it is judged."""
        blank, call = _parted(code)
        if call is None:
            return Task(public_code(blank, self.source), "")
        if call.args and "..." in (first := ast.unparse(call.args[0])):
            blank = _code.joined(blank, f"answer = {first}")
            call.args[0] = ast.Name("answer")
        # The check takes its imports and its data from the key's side.
        ours = [
            ast.unparse(line)
            for line in _code.statements(blank)
            if isinstance(line, ast.Import | ast.ImportFrom)
            or re.fullmatch(r"\w+ = key\.\w+", ast.unparse(line))
        ]
        self.answers |= _code.gives(blank) - _code.gives("\n".join(ours))
        wanted = _code.takes(expression := ast.unparse(call))
        if not wanted & self.answers:
            raise ValueError(f"{expression} checks nothing from its blank")
        given = _code.needed(expression, self.given + ours, self.answers)
        return Task(
            public_code(blank, self.source),
            self._solution(call),
            _code.joined(*given),
            expression,
            tuple(sorted(wanted & self.answers)),
        )

    def _solution(self, call: ast.Call) -> str:
        """Return the solution's code, up to the cell with the same check."""
        checks = [_parted(code)[1] for code in self.solutions]
        aims = [
            _aim(check) if check and place not in self.used else ""
            for place, check in enumerate(checks)
        ]
        if _aim(call) not in aims:
            return ""
        last = aims.index(_aim(call))
        first = max((i + 1 for i in range(last) if checks[i]), default=0)
        pieces = [_parted(code)[0] for code in self.solutions]
        ours, theirs = call.args[:1], getattr(checks[last], "args", [])[:1]
        for name, value in zip(ours, theirs, strict=False):
            line = f"{ast.unparse(name)} = {ast.unparse(value)}"
            if ast.dump(name) != ast.dump(value) and _code.statements(line):
                pieces[last] += f"\n{line}"
        self.used.add(last)
        code = _code.joined(*pieces[first : last + 1])
        earlier = [
            *map(ast.unparse, _code.statements(self.source.script)),
            *(_parted(c)[0] for c in _code_of(self.earlier, "solution")),
            *pieces[:first],
        ]
        code = self.source.unseeded(self._with_data(code))
        earlier = list(map(self.source.unseeded, earlier))
        return _code.joined(*_code.needed(code, earlier, self.known), code)

    def _with_data(self, code: str) -> str:
        for name in self.source.data:
            entry = name.removesuffix(".npy").rpartition("-")[2]
            code = re.sub(rf"\bkey\.{entry}\b", f'np.load("{name}")', code)
        return code
