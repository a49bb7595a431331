from stochsim.course.cli import main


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
    for name in "absent.ipynb", "text.ipynb":
        assert main(["refresh", str(tmp_path / name)]) == 2
        assert len(capsys.readouterr().err.splitlines()) == 1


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
