import os
import signal

import nbformat
import pytest

from stochsim.publish.cli import main


def test_a_failing_notebook_is_left_as_it_was(
    tmp_path, write_notebook, capsys
):
    path = write_notebook(tmp_path / "n.ipynb", "print(1)", "1 / 0")
    before = path.read_bytes()
    assert main(["refresh", str(path)]) == 1
    assert path.read_bytes() == before
    assert "ZeroDivisionError" in capsys.readouterr().err


def test_a_missing_or_broken_file_gets_one_line(tmp_path, capsys):
    (tmp_path / "text.ipynb").write_text("not a notebook")
    (tmp_path / "text.md").write_text("# It stores no outputs")
    for name in "absent.ipynb", "text.ipynb", "text.md":
        assert main(["refresh", str(tmp_path / name)]) == 2
        [message] = capsys.readouterr().err.splitlines()
        assert name in message


def test_reseed_finds_a_claim_that_needs_its_seed(
    tmp_path, write_notebook, capsys
):
    path = write_notebook(
        tmp_path / "n.ipynb", "SEED = 4", "assert SEED < 2000"
    )
    before = path.read_bytes()
    assert main(["reseed", str(path), "--seeds", "2"]) == 1
    report = capsys.readouterr().out
    assert "SEED + 1000: holds" in report
    assert "AssertionError" in report
    assert path.read_bytes() == before


def saving(old, new):
    """Return code that edits its own notebook, as a save during a run does."""
    return (
        "from pathlib import Path\n"
        "path = Path('n.ipynb')\n"
        f"old = {old[::-1]!r}[::-1]\n"
        f"count = path.write_text(path.read_text().replace(old, {new!r}))"
    )


def test_a_paragraph_saved_meanwhile_is_kept(tmp_path, write_notebook):
    cells = saving("A page", "New words"), "6 * 7"
    path = write_notebook(tmp_path / "n.ipynb", *cells)
    assert main(["refresh", str(path)]) == 0
    text, _, code = nbformat.read(path, 4).cells
    assert text.source == "# New words"
    assert code.outputs[0].data["text/plain"] == "42"


def test_code_saved_meanwhile_gets_no_old_output(
    tmp_path, write_notebook, capsys
):
    cells = saving("6 * 7", "6 * 8"), "6 * 7"
    path = write_notebook(tmp_path / "n.ipynb", *cells)
    saved = path.read_text().replace("6 * 7", "6 * 8")
    assert main(["refresh", str(path)]) == 1
    assert path.read_text() == saved
    assert f"{path} was edited" in capsys.readouterr().err


def test_what_is_not_ours_is_kept(tmp_path, write_notebook):
    real = write_notebook(tmp_path / "real/n.ipynb", ("1", ["z", "key"]))
    notebook = nbformat.read(real, 4)
    theirs = {"slideshow": {"slide_type": "skip"}, "nbgrader": {"points": 1}}
    ours = {"jupyter": {"source_hidden": True}, "tags": ["z", "key"]}
    about = {
        "jupytext": {"formats": "ipynb,md"},
        "kernelspec": {"name": "mine", "display_name": "Mine"},
    }
    notebook.metadata.update(about)
    notebook.nbformat_minor = 2
    for cell in notebook.cells:
        cell.metadata.update(theirs)
        del cell["id"]
    nbformat.write(notebook, real)
    real.chmod(0o640)
    link = tmp_path / "n.ipynb"
    link.symlink_to(real)
    neighbours = [path.with_suffix(".tmp") for path in (link, real)]
    for path in neighbours:
        path.write_text("my notes")

    assert main(["refresh", str(link)]) == 0
    after = nbformat.read(real, 4)
    assert after.cells[1].outputs
    assert [cell.metadata for cell in after.cells] == [theirs, theirs | ours]
    assert after.metadata.items() >= about.items()
    assert after.nbformat_minor == 2 and "id" not in after.cells[0]
    assert link.is_symlink() and real.stat().st_mode & 0o777 == 0o640
    assert [path.read_text() for path in neighbours] == ["my notes"] * 2


def test_a_dead_kernel_gets_a_plain_message(tmp_path, write_notebook, capsys):
    path = write_notebook(tmp_path / "n.ipynb", "import os; os._exit(1)")
    before = path.read_bytes()
    assert main(["refresh", str(path)]) == 1
    assert f"{path} failed: its kernel stopped" in capsys.readouterr().err
    assert path.read_bytes() == before


def test_ctrl_c_stops_it_and_its_kernel(tmp_path, write_notebook, capsys):
    endless = (
        "import os, pathlib, signal, time\n"
        "pathlib.Path('pid').write_text(str(os.getpid()))\n"
        f"os.kill({os.getpid()}, signal.SIGINT)\n"
        "time.sleep(60)\n"
        "pathlib.Path('pid').unlink()"
    )
    path = write_notebook(tmp_path / "n.ipynb", endless)
    before = path.read_bytes()
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert main(["refresh", str(path)]) == 130
    finally:
        signal.signal(signal.SIGINT, usual)
    assert "interrupted" in capsys.readouterr().err
    assert path.read_bytes() == before
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)
