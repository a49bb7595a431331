"""The course, installed away from its checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from stochsim.course.handouts._sources import source_files

from stochsim.course.cli import main

ONE_CHAPTER = "format: jb-book\nroot: chapters/04_inversion\n"
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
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
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email="]
    for step in ["init"], ["add", "."], ["commit", "-m", "Copy"]:
        call(*git, *step)
    return folder


def install(scripts, what):
    call(scripts / "python", *PIP[1:], "install", *OFFLINE, what)


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_copy_gives_a_book_that_builds(scripts, repository, tmp_path, way):
    if way == "wheel":
        call(*PIP, "wheel", *OFFLINE, repository)
        install(scripts, next(tmp_path.glob("*.whl")))
    else:
        install(scripts, f"git+{repository.as_uri()}")
    shutil.rmtree(repository)
    book = tmp_path / "mon cours à moi"
    call(scripts / "stochsim", "copy", book)
    for name, content in source_files().items():
        assert (book / name).read_bytes() == content

    (book / "_toc.yml").write_text(ONE_CHAPTER)
    build = "from jupyter_book.cli.main import main; main()"
    call(scripts / "python", "-c", build, "build", book)
    site = book / "_build/html"
    page = (site / "chapters/04_inversion.html").read_text("utf-8")
    assert 'type="range"' in page
    assert (site / "_static/explorer.js").is_file()
    assert len(os.listdir(site / "_frames")) > 50


def test_a_handout_installs_the_package_and_no_solution(scripts, tmp_path):
    assert main(["handout", "handout", "--chapters", "4"]) == 0
    requirements = ["-r", "requirements.txt"]
    pip = [scripts / "python", *PIP[1:], "install", "--no-index"]
    call(*pip, *requirements, cwd="handout")
    use = "from stochsim.course import check_value; print(check_value(1, 1))"
    assert call(scripts / "python", "-X", "utf8", "-c", use).startswith("✓")
    assert not list((tmp_path / "env").rglob("stochsim/**/*.ipynb"))
