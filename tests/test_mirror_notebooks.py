"""The publishing step that can be tried without GitHub."""

import subprocess


def test_each_run_adds_a_commit_holding_just_the_folder(root, tmp_path):
    def git(*arguments):
        command = ["git", "-C", tmp_path / "clone", *arguments]
        return subprocess.check_output(command, text=True).split()

    subprocess.run(["git", "init", "--bare", tmp_path / "origin"], check=True)
    subprocess.run(["git", "clone", "origin", "clone"], cwd=tmp_path)
    (tmp_path / "clone/source.txt").write_text("not for students")
    git("add", ".")
    git("-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Start")
    folder = tmp_path / "built"
    folder.mkdir()
    for name in "old.ipynb", "new.ipynb":
        (folder / name).write_text(name)
        script = ["bash", root / ".ci/mirror-notebooks", folder]
        subprocess.run(script, cwd=tmp_path / "clone", check=True)
        assert git("ls-tree", "--name-only", "origin/notebooks") == [name]
        (folder / name).unlink()
    assert git("rev-list", "--count", "origin/notebooks") == ["2"]
    assert git("status", "--short") == []
