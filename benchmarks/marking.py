"""Time `stochsim mark` on a class: `python benchmarks/marking.py [COUNT]`.

Everyone hands in the solutions of a five-problem set, except that one student
in eight has left a blank, and one in forty has an endless loop.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import report, seconds

from stochsim.publish.notebooks import as_bytes, read

SET = "variance_reduction"


def stochsim(*words: str | Path) -> None:
    program = Path(sys.executable).with_name("stochsim")
    subprocess.run([program, *words], check=True)


def hand_in(homework: Path, folder: Path, count: int) -> None:
    folder.mkdir()
    for student in range(1, count + 1):
        notebook = read(homework / "source/hw/hw.ipynb")
        answers = [cell for cell in notebook.cells if "-answer-" in cell.id]
        cell = answers[student % len(answers)]
        if student % 40 == 0:
            cell.source = "while True:\n    pass"
        elif student % 8 == 0:
            cell.source = cell.source.partition("### BEGIN SOLUTION")[0]
        (folder / f"student {student}.ipynb").write_bytes(as_bytes(notebook))


def processor_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 80
    with tempfile.TemporaryDirectory() as scratch:
        homework, handed_in = Path(scratch, "hw"), Path(scratch, "in")
        stochsim("homework", homework, "--set", SET, "--seed", "1")
        hand_in(homework, handed_in, count)
        before = processor_seconds()
        first = seconds(lambda: stochsim("mark", homework, handed_in))
        each = (processor_seconds() - before) / count
        again = seconds(lambda: stochsim("mark", homework, handed_in))
    report(f"marking {count} submissions of {SET}", first, "s", most=600)
    report("processor's time for each", each, "s", most=15)
    report("a second run, with nothing changed", again, "s", most=60)
