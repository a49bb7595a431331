"""A second `stochsim copy` brings fixes, and loses nothing."""

import errno
import json
from pathlib import Path

import pytest

from stochsim.publish import copies, delivery
from stochsim.publish.cli import main

NAMES = ["mine.md", "both.md", "theirs.md", "sub/same.md"]


@pytest.fixture
def upstream(monkeypatch):
    """The book's files, which a test can change between copies."""
    files = dict.fromkeys(NAMES, b"old\n")
    monkeypatch.setattr(copies, "source_files", lambda: files)
    return files


@pytest.fixture
def folder(tmp_path, upstream, capsys):
    """A copy that its instructor and the book have both moved on from."""
    folder = tmp_path / "copy"
    assert main(["copy", str(folder)]) == 0
    for name in "mine.md", "both.md":
        (folder / name).write_bytes(b"edited")
    upstream.update({"both.md": b"fix", "theirs.md": b"fix", "new/x.md": b"+"})
    capsys.readouterr()
    return folder


def test_old_files_are_updated_and_edited_ones_listed(
    folder, contents, capsys
):
    for _ in range(2):
        assert main(["copy", str(folder)]) == 0
        files = contents(folder)
        assert files["mine.md"] == files["both.md"] == b"edited"
        assert (files["theirs.md"], files["new/x.md"]) == (b"fix", b"+")
        assert capsys.readouterr().out.endswith(
            f":\n  {folder}/mine.md\n  {folder}/both.md (has a new version)\n"
        )


def test_an_edit_undone_is_updated_later(folder):
    main(["copy", str(folder)])
    (folder / "both.md").write_bytes(b"old\r\n")  # as git on Windows gives it
    main(["copy", str(folder)])
    assert (folder / "both.md").read_bytes() == b"fix"


def test_forcing_saves_every_edit_first(folder, contents, capsys):
    for turn, edit in enumerate([b"edited", b"edited again"], 1):
        (folder / "both.md").write_bytes(edit)
        assert main(["copy", str(folder), "--force"]) == 0
        assert f"replaced-{turn}/both.md" in capsys.readouterr().out
        assert (folder / "both.md").read_bytes() == b"fix"
    saved = contents(folder / ".stochsim")
    del saved["copy.json"]
    assert saved == {
        "replaced-1/mine.md": b"edited",
        "replaced-1/both.md": b"edited",
        "replaced-2/both.md": b"edited again",
    }


def test_a_link_stays_a_link(folder, tmp_path):
    (folder / "theirs.md").rename(tmp_path / "real.md")
    (folder / "theirs.md").symlink_to(tmp_path / "real.md")
    main(["copy", str(folder)])
    assert (folder / "theirs.md").is_symlink()
    assert (tmp_path / "real.md").read_bytes() == b"fix"


@pytest.mark.parametrize("room", range(7))
@pytest.mark.parametrize(
    ("trouble", "status", "words"),
    [
        (OSError(errno.ENOSPC, "No space left"), 2, "copy/"),
        (KeyboardInterrupt(), 130, "interrupted"),
    ],
)
def test_a_full_disk_or_ctrl_c_changes_nothing(
    folder, contents, monkeypatch, capsys, room, trouble, status, words
):
    before = contents(folder), sorted(folder.rglob("*"))
    write, turns = Path.write_bytes, iter(range(99))

    def write_until_full(path, content):
        if next(turns) < room:
            return write(path, content)
        write(path, content[:1])
        raise trouble

    monkeypatch.setattr(Path, "write_bytes", write_until_full)
    assert main(["copy", str(folder), "--force"]) == status
    [message] = capsys.readouterr().err.splitlines()
    assert words in message
    assert (contents(folder), sorted(folder.rglob("*"))) == before


@pytest.mark.parametrize("text", ["{", "[]", '{"version": 2}'])
def test_a_ledger_that_cannot_be_read_stops_it(folder, contents, capsys, text):
    (folder / ".stochsim/copy.json").write_text(text)
    before = contents(folder)
    assert main(["copy", str(folder)]) == 2
    assert "copy.json" in capsys.readouterr().err
    assert contents(folder) == before


def test_the_book_is_not_copied_onto_itself(root, upstream, capsys):
    upstream.clear()
    assert main(["copy", str(root)]) == 2
    assert "the book itself" in capsys.readouterr().err


def test_a_copy_has_the_whole_book_and_its_licences(root, contents):
    files = copies.source_files()
    assert {"LICENSE", "LICENSE-TEXT", "Makefile"} <= files.keys()
    for folder in "chapters", "exercises":
        for name, content in contents(root / folder).items():
            if name.startswith("homework/"):  # a copy may be made public
                assert f"{folder}/{name}" not in files
            elif not name.startswith("."):
                assert files[f"{folder}/{name}"] == content


def test_we_know_every_file_that_version_1_wrote(old_copy_source, contents):
    known = Path(delivery.__file__).with_name("released.json").read_bytes()
    files = contents(old_copy_source)
    digests = {name: delivery.digest(data) for name, data in files.items()}
    assert json.loads(known)["copy"] == digests


def test_a_copy_of_version_1_takes_the_fixes(copy_of_old, contents, tmp_path):
    old, new = copy_of_old(tmp_path / "old"), copies.source_files()
    old.configure(title="Mine")
    before = contents(old.root)
    assert before["chapters/index.md"] != new["chapters/index.md"]
    assert main(["copy", str(old.root)]) == 0
    after = contents(old.root)
    del after[".stochsim/copy.json"]
    assert after == new | {"_config.yml": before["_config.yml"]}
