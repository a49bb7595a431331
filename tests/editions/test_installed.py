"""The course, installed away from its checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from stochsim.publish.cli import main
from stochsim.publish.copies import source_files
from stochsim.publish.handouts import wheel_name
from stochsim.publish.notebooks import code_cells, read

ONE_CHAPTER = "format: jb-book\nroot: chapters/04_inversion\n"
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
GIT = ["git", "-c", "user.name=test", "-c", "user.email="]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def call(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture
def scripts(tmp_path, monkeypatch):
    """A new environment that has the dependencies, but no stochsim."""
    monkeypatch.chdir(tmp_path)
    call(sys.executable, "-m", "venv", "--without-pip", "env")
    place = {"base": str(tmp_path / "env"), "platbase": str(tmp_path / "env")}
    paths = sysconfig.get_paths("venv", vars=place)
    # Borrowed entry by entry, to leave out the checkout's own installation.
    for entry in Path(sysconfig.get_path("purelib")).iterdir():
        if "stochsim" not in entry.name:
            Path(paths["purelib"], entry.name).symlink_to(entry)
    (tmp_path / "env/share").symlink_to(Path(sys.prefix, "share"))
    folder = Path(paths["scripts"])
    absent = subprocess.run([folder / "python", "-c", "import stochsim"])
    assert absent.returncode != 0
    return folder


@pytest.fixture
def repository(root, tmp_path):
    """The working tree, as a git repository of its own."""
    folder = tmp_path / "repository"
    left_out = shutil.ignore_patterns(".*", "_build", "__pycache__")
    shutil.copytree(root, folder, ignore=left_out)
    for step in ["init"], ["add", "."], ["commit", "-m", "Copy"]:
        call(*GIT, "-C", folder, *step)
    return folder


def install(scripts, what):
    call(scripts / "python", *PIP[1:], "install", *OFFLINE, what)


def assert_copies_the_book(scripts, book):
    call(scripts / "stochsim", "copy", book)
    for name, content in source_files().items():
        assert (book / name).read_bytes() == content


def version(scripts):
    script = "import stochsim; print(stochsim.__version__)"
    return call(scripts / "python", "-c", script).strip()


def test_pip_takes_a_fix_from_git(scripts, repository, tmp_path):
    install(scripts, f"git+{repository.as_uri()}")
    assert_copies_the_book(scripts, tmp_path / "mine")
    before = version(scripts)
    (repository / "chapters/notation.md").write_text("# Mended")
    call(*GIT, "-C", repository, "commit", "-am", "Mend")
    install(scripts, f"git+{repository.as_uri()}")
    assert version(scripts) != before
    call(scripts / "stochsim", "copy", "mine")
    assert (tmp_path / "mine/chapters/notation.md").read_text() == "# Mended"


def test_copy_gives_a_book_that_builds(scripts, repository, tmp_path):
    call(*PIP, "wheel", *OFFLINE, repository)
    install(scripts, next(tmp_path.glob("*.whl")))
    shutil.rmtree(repository)
    book = tmp_path / "mon cours à moi"
    assert_copies_the_book(scripts, book)

    (book / "_toc.yml").write_text(ONE_CHAPTER)
    build = "from jupyter_book.cli.main import main; main()"
    call(scripts / "python", "-c", build, "build", "-W", book)
    site = book / "_build/html"
    page = (site / "chapters/04_inversion.html").read_text("utf-8")
    assert 'type="range"' in page
    assert (site / "_static/explorer.js").is_file()
    assert (site / "_lite/python.mjs").is_file()
    assert len(os.listdir(site / "_frames")) > 50


def test_a_handout_installs_the_package_and_no_solution(
    scripts, released, tmp_path
):
    for library in tmp_path.glob("env/lib/*/site-packages/nbformat*"):
        library.unlink()
    pip = [scripts / "python", *PIP[1:], "install", "--no-index"]
    released("handout", tmp_path / "handout", "--chapters", "4")
    call(*pip, "--no-deps", *tmp_path.glob("handout/*.whl"))
    assert main(["handout", "handout", "--chapters", "5"]) == 0
    call(*pip, "--no-deps", "-r", "requirements.txt", cwd="handout")
    assert wheel_name().startswith(f"stochsim-{version(scripts)}-")
    call(*pip, f"handout/{wheel_name()}")  # its own needs are met
    assert not list((tmp_path / "env").rglob("stochsim/**/*.ipynb"))
    assert not list((tmp_path / "env").rglob("stochsim/publish"))

    # A notebook handed out by version 1 runs on the new package.
    old = read(tmp_path / "handout/exercises/04_inversion.ipynb")
    use = "from stochsim.course import check_value; print(check_value(1, 1))"
    script = "\n".join([*(cell.source for cell in code_cells(old)), use])
    printed = call(scripts / "python", "-X", "utf8", "-c", script)
    assert printed.splitlines()[-1].startswith("✓")
