"""`stochsim copy` and `stochsim handout`, as an instructor types them."""

from importlib import metadata

import pytest

import stochsim.course.cli
from stochsim.publish.cli import main


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "cours d'été" / "séance 1"


@pytest.fixture(params=[["copy"], ["handout", "--chapters", "4"]])
def command(request, folder):
    return [*request.param, str(folder)]


def test_a_second_run_has_nothing_to_keep(command, capsys):
    assert main(command) == main(command) == 0
    assert "kept" not in capsys.readouterr().out


def test_a_changed_file_is_kept_unless_forced(command, folder, capsys):
    main(command)
    edited = folder / "exercises/04_inversion.ipynb"
    deleted = folder / "chapters/04_inversion.ipynb"
    original = edited.read_bytes()
    edited.write_text("my answers")
    deleted.unlink()

    assert main(command) == 0
    assert edited.read_text() == "my answers"
    assert deleted.exists()
    report = capsys.readouterr().out
    assert f"added:\n  {deleted}\n" in report
    assert report.endswith(f"them):\n  {edited}\n")

    assert main([*command, "--force"]) == 0
    assert edited.read_bytes() == original


def test_a_file_in_the_way_stops_it_before_it_writes(command, folder, capsys):
    folder.mkdir(parents=True)
    (folder / "exercises").write_text("a file")
    assert main([*command, "--force"]) == 2
    assert "exercises is a file" in capsys.readouterr().err
    assert [path.name for path in folder.iterdir()] == ["exercises"]


def test_each_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command[0], "--help"])
    assert "--force" in capsys.readouterr().out


@pytest.mark.parametrize("chapters", ["4-6,12", " 12, 04 – 6, 5"])
def test_chapters_are_chosen_by_ranges(folder, chapters):
    assert main(["handout", str(folder), "--chapters", chapters]) == 0
    for part in "chapters", "exercises":
        numbers = sorted(path.name[:2] for path in (folder / part).iterdir())
        assert numbers == ["04", "05", "06", "12"]


@pytest.mark.parametrize(
    ("chapters", "words"),
    [
        ("6-4", "write 4-6"),
        ("0", "no chapter 0"),
        ("4-9999999999999", "no chapter 9999999999999"),
        ("four", "such as 4-6,12"),
        ("4,,5", "such as 4-6,12"),
        ("4-", "such as 4-6,12"),
        ("", "such as 4-6,12"),
    ],
)
def test_a_bad_range_is_refused(folder, capsys, chapters, words):
    assert main(["handout", str(folder), "--chapters", chapters]) == 2
    assert words in capsys.readouterr().err
    assert not folder.exists()


def test_an_edited_copy_can_be_handed_out(tmp_path, folder, capsys):
    command = ["handout", str(folder), "--source", str(tmp_path / "mine")]
    assert main(command) == 2
    assert "written by stochsim copy" in capsys.readouterr().err
    main(["copy", str(tmp_path / "mine")])
    name = "chapters/04_inversion.ipynb"
    edited = tmp_path / "mine" / name
    edited.write_bytes(edited.read_bytes().replace(b"turbine", b"windmill"))
    assert main([*command, "--chapters", "4"]) == 0
    assert b"windmill" in (folder / name).read_bytes()


def test_the_former_entry_point_tells_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        stochsim.course.cli.main(["--version"])
    installed = metadata.version("stochsim")
    assert capsys.readouterr().out.strip() == stochsim.__version__ == installed
