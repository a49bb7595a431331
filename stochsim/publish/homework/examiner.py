"""What runs in a submission's kernel: the checks, in a namespace apart."""

import contextlib
import io
import re
import sys
import traceback
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from stochsim.course.checks import Verdict
from stochsim.course.checks.exam import Exam, exam
from stochsim.publish.homework import _code
from stochsim.publish.homework.record import RECORD, Check, read_record

VERDICT_TYPE = "application/vnd.stochsim.verdict+json"
_MAX_BYTES = 4 * 2**30
_NEGLIGIBLE = 1e-3  # of the solution's error: a millionth of its variance
_FAIR = 1e-4  # the relative error of a solution, if there is none
_BLANK = Verdict(False, "Not answered.", answered=False)
_EXACT = Verdict(
    False,
    "The standard error is zero, or far too small for the simulation asked "
    "for. An exact value earns nothing here.",
)
# The numbers in a verdict from which the key could be worked out.
_TELLING = {
    r"(standard_error² is about \S+), and [^.]*\d[\d.e+-]*\.": r"\1.",
    r"(they are|[Tt]he (mean|median|spread) is) (about \S+|\S+ times) ": (
        r"\1 "
    ),
    r"((too (high|low|large|small))|shifted \w+) by (about )?\d[\d.e+-]*"
    r"(?=\.)": r"\1",
    r", which runs from \S+ to \S+(?=\.)": "",
    r"(?<=wrong shape): .*? should(?=\.)": "",
}


class Examiner:
    """A homework's keys. If `frank`, it quotes even a key's own errors."""

    def __init__(self, folder: Path, *, frank: bool = False) -> None:
        self.record, self.frank = read_record(folder), frank
        self.keys: dict[str, dict[str, Any]] = {}
        scripts: dict[str, dict[str, Any]] = {}
        for name, check in self.record.checks.items():
            path = folder / "key" / check.script
            if check.script not in scripts:
                names = scripts[check.script] = {"__name__": "key"}
                _code.run(path.read_text("utf-8-sig"), names, path.parent)
            self.keys[name] = dict(scripts[check.script])
            source = (folder / self.record.notebook("source")).parent
            _code.run(check.given, self.keys[name], source)

    def _try(
        self, name: str, theirs: dict[str, Any], attempt: int
    ) -> tuple[Verdict, Exam]:
        check = self.record.checks[name]
        seed = self.record.secret + zlib.crc32(f"{name} {attempt}".encode())
        with exam(seed) as sitting:
            verdict = _verdict(check, self.keys[name], theirs, self.frank)
        if verdict and _is_too_exact(sitting.errors, check.errors):
            verdict = _EXACT
        return verdict, sitting

    def judge(self, name: str, theirs: dict[str, Any]) -> tuple[Verdict, Exam]:
        """Return a verdict. A failure is bad luck if two more seeds pass."""
        verdict, sitting = first = self._try(name, theirs, 0)
        is_final = verdict or not (verdict.answered and sitting.is_random)
        if is_final or not self._try(name, theirs, 1)[0]:
            return first
        return self._try(name, theirs, 2)


def _is_too_exact(errors: list[float], solution: list[float]) -> bool:
    """Compare an answer's errors with the solution's, if they are known."""
    pairs = zip(errors, solution or [_FAIR] * len(errors), strict=False)
    return any(error < _NEGLIGIBLE * fair for error, fair in pairs)


def _verdict(
    check: Check, key: dict[str, Any], theirs: dict[str, Any], frank: bool
) -> Verdict:
    if missing := [name for name in check.answers if name not in theirs]:
        return Verdict(False, f"Your notebook does not define {missing[0]}.")
    answers = {name: theirs[name] for name in check.answers}
    try:
        verdict = eval(check.call, key | answers)
    except (Exception, SystemExit) as error:
        if any(answer is ... for answer in answers.values()):
            return _BLANK
        frames = traceback.walk_tb(error.__traceback__)
        # An error that is not the student's own may quote the key.
        is_theirs = any(frame.f_globals is theirs for frame, _ in frames)
        cause = type(error).__name__ + f": {error!s:.200}" * (
            is_theirs or frank
        )
        return Verdict(False, f"Checking your answer raised {cause}.")
    if not isinstance(verdict, Verdict):
        return Verdict(False, "The check did not return a Verdict.")
    if not verdict.answered:
        return _BLANK
    # A plot has the exact value in it.
    return replace(verdict, message=discreet(verdict.message), figure=None)


def discreet(message: str) -> str:
    """Return a verdict's words, less the numbers that tell the key."""
    for pattern, rest in _TELLING.items():
        message = re.sub(pattern, rest, message)
    return message


_prepared: list[Examiner] = []


def prepare(folder: str, frank: bool) -> None:
    """Work out the keys before any of a student's code has run."""
    _prepared.append(Examiner(Path(folder), frank=frank))
    if sys.platform == "linux":
        import resource

        # A list that grows for ever must not take the machine with it.
        with contextlib.suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MAX_BYTES, _MAX_BYTES))


def examine(name: str) -> None:
    """Show the verdict on a blank, and raise unless it passed."""
    if not _prepared:  # an instructor runs the source notebook in Jupyter
        above = (p for p in Path.cwd().parents if (p / RECORD).is_file())
        _prepared.append(Examiner(next(above, Path()), frank=True))
    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        shell: Any = get_ipython()
        verdict, sitting = _prepared[0].judge(name, shell.user_ns)
    about = {
        "passed": bool(verdict),
        "message": verdict.message,
        "is_exact": verdict is _EXACT,
        "errors": sitting.errors if verdict else [],
    }
    display({"text/plain": repr(verdict), VERDICT_TYPE: about}, raw=True)
    if not verdict.passed:
        raise AssertionError(verdict.message)
