"""Read a set of problems, and part what students get from the key."""

import ast
import contextlib
import inspect
import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from nbformat import NotebookNode

from stochsim.publish.book import book_folder
from stochsim.publish.homework import _code, numbers
from stochsim.publish.model import Course
from stochsim.publish.notebooks import code_cells, tags
from stochsim.publish.pages import Page, Problem, problems_in

_KEY_STARTS = re.compile(r"(?m)^# The answers that the checks use.*")
_SEED = re.compile(r"(?m)^SEED *= *([\d_]+).*\n?")
_FOR_CHECKS = re.compile(r"check_\w+|Method|Verdict|claims|SimpleNamespace")
_NOT_GIVEN = {"blank", "solution", "key", "numbers", "remove-cell"}


def is_given(cell: NotebookNode) -> bool:
    """Tell whether students get a cell as it is."""
    return not tags(cell) & _NOT_GIVEN


def without_checks(code: str) -> str:
    """Take out the imports that only a check needs."""
    changes: dict[ast.stmt, str] = {}
    for line in _code.statements(code):
        if isinstance(line, ast.ImportFrom) and re.match(
            "stochsim|types$", line.module or ""
        ):
            kept = [n for n in line.names if not _FOR_CHECKS.fullmatch(n.name)]
            if kept != line.names:
                line.names = kept
                changes[line] = ast.unparse(line) if kept else ""
    return _code.replaced(code, changes)


def _without_prints(code: str) -> str:
    """Take from a set-up cell what it says of itself while it is folded."""
    prints = {
        line: ""
        for line in _code.statements(code)
        if ast.unparse(line).startswith("print(")
    }
    return re.sub(r"\A(#.*\n)+", "", _code.replaced(code, prints))


class ProblemSet:
    """A notebook of problems, with its numbers drawn from a seed.

    Students get the `set_up` and the `numbers`. The `script` has the key.
    """

    def __init__(self, page: Page, seed: int | None) -> None:
        self.page, notebook = page, page.read()
        self.problems = problems_in(notebook)
        if not self.problems:
            raise ValueError(
                f"{page.path} has no problem: open each with a heading such "
                "as '## 1. A title ★'"
            )
        inside = {id(c) for problem in self.problems for c in problem.cells}
        self.opening = [c for c in notebook.cells if id(c) not in inside]
        self.numbers: dict[str, Any] = {}
        self.data: dict[str, bytes] = {}
        self.is_drawn = False
        public, script = list[str](), list[str]()
        with self.blamed():
            for cell in code_cells(notebook):
                code = cell.source
                if "numbers" in tags(cell):
                    script.append(self._draw(code, script, seed))
                elif "key" in tags(cell):
                    imports, *key = _KEY_STARTS.split(code)
                    public.append(_without_prints(imports) if key else "")
                    script.append(code)
                elif is_given(cell) and id(cell) not in inside:
                    public.append(code)
                    script.append(code)
        self.script = _code.joined(*script) + "\n"
        set_up = without_checks(_code.joined(*public))
        own_seed = _SEED.search(set_up)
        self._own_seed = own_seed[1] if own_seed else "SEED"
        self.set_up = self.unseeded(_SEED.sub("", set_up))

    @contextlib.contextmanager
    def blamed(self, where: str = "") -> Iterator[None]:
        """Name the notebook in any refusal."""
        try:
            yield
        except ValueError as error:
            raise ValueError(f"{self.page.path}{where}: {error}") from None

    def _run(self, code: str) -> dict[str, Any]:
        names: dict[str, Any] = {}
        try:
            _code.run(code, names, self.page.path.parent)
        except Exception as error:
            raise ValueError(f"its set-up raised {error!r}") from None
        return names

    def _draw(self, code: str, before: list[str], seed: int | None) -> str:
        """Find the numbers, and return the code that draws them again."""
        if not _SEED.search(code):
            raise ValueError("the cell tagged numbers has no line SEED = n")
        if seed is not None:
            code = _SEED.sub(f"SEED = {seed}\n", code)
        self.is_drawn, names = True, self._run(_code.joined(*before, code))
        imports = {
            alias.asname or alias.name
            for line in _code.statements(code)
            if isinstance(line, ast.ImportFrom)
            for alias in line.names
        }
        bound = _code.gives(code) - imports - {"SEED"}
        for name, value in names.items():
            is_private = name.startswith("_") or inspect.ismodule(value)
            if name in bound and not is_private:
                self.numbers[name] = value
        released = {k: numbers.plain(v, k) for k, v in self.numbers.items()}
        return _code.joined(
            code,
            f"from {numbers.__name__} import confirm as _confirm",
            f"_confirm(globals(), {released!r})",
        )

    def unseeded(self, code: str) -> str:
        """Write out the set-up's own seed, which is no secret."""
        return re.sub(r"\bSEED\b", self._own_seed, code)

    def _with_numpy(self, code: str) -> str:
        is_lacking = "np." in code and "np" not in _code.gives(self.set_up)
        return "import numpy as np\n\n" * is_lacking + code

    def assignments(self, text: str) -> str:
        """Return the code that gives the numbers that some text names."""
        words = set(re.findall(r"\w+", text))
        lines = (
            numbers.assignment(name, value)
            for name, value in self.numbers.items()
            if name in words
        )
        return self._with_numpy("\n".join(lines))

    def handed_over(self, entry: str) -> str:
        """Return code for what a blank takes from the key, such as data."""
        value = getattr(self._run(self.script).get("key"), entry, None)
        if not isinstance(value, np.ndarray) or value.dtype.kind == "O":
            return repr(numbers.plain(value, f"key.{entry}"))
        np.save(saved := io.BytesIO(), value)
        self.data[name := f"{self.page.path.stem}-{entry}.npy"] = (
            saved.getvalue()
        )
        if "np" not in _code.gives(self.set_up):
            self.set_up = _code.joined("import numpy as np", self.set_up)
        return f'np.load("{name}")'


Choice = tuple[ProblemSet, Problem, str]  # the last is its label


def whole_set(page: Page, seed: int | None) -> list[Choice]:
    """Return every problem of a notebook."""
    source = ProblemSet(page, seed)
    return [(source, each, str(each.number)) for each in source.problems]


def part_of_set(choices: list[Choice], words: str) -> list[Choice]:
    """Return problems such as "1,2,4" of one set, in that order."""
    there = {label: (source, each, label) for source, each, label in choices}
    wanted = [word.strip() for word in words.split(",")]
    if absent := [word for word in wanted if word not in there]:
        raise ValueError(
            f"--problems: this set has no problem {absent[0]!r}: give some "
            f"of {','.join(there)}"
        )
    return [there[word] for word in wanted]


def ready_set(name: str) -> Page:
    """Return one of the homework sets that come with the book."""
    folder = book_folder() / "exercises/homework"
    names = sorted(path.stem for path in folder.glob("*.ipynb"))
    if name not in names:
        raise ValueError(
            f"--set: there is no set {name!r}, only {', '.join(names)}"
        )
    return Page(folder, name, ".ipynb")


def chosen(course: Course, words: str, seed: int | None) -> list[Choice]:
    """Return problems such as "12.1,12.3,inversion.2", in that order."""
    sets: dict[Page, ProblemSet] = {}
    choices = []
    for word in map(str.strip, words.split(",")):
        name, _, number = word.rpartition(".")
        if not name or not number.isdecimal():
            raise ValueError(
                f"--problems: {word!r} is not a chapter and a problem, such "
                "as 12.3 or inversion.2"
            )
        chapter, *others = course.choose(name, "--problems")
        if others:
            raise ValueError(
                f"--problems: {name} is more than one chapter: give a name"
            )
        pages = [p for p in chapter.sections or chapter.pages if p.problems()]
        there = {each.number: p for p in pages[::-1] for each in p.problems()}
        if not (page := there.get(int(number))):
            listed = ", ".join(map(str, sorted(there))) or "none"
            raise ValueError(
                f"--problems: there is no problem {word}: those of "
                f"{chapter.page.path.stem} are {listed}"
            )
        if page not in sets:
            sets[page] = ProblemSet(page, seed)
        problem = next(
            each for each in sets[page].problems if each.number == int(number)
        )
        place = chapter.place or chapter.page.path.stem
        choices.append((sets[page], problem, f"{place}.{problem.number}"))
    return choices
