"""The parts of a JupyterLite that come from installed packages, offline."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distribution, version
from pathlib import Path

from stochsim.publish.versions import digest_of
from stochsim.publish.writing import zipped

_EXTENSIONS = ("jupyterlite-pyodide-kernel", "jupyterlab-widgets")
_OPTIONS = {
    "apps": ["notebooks", "tree", "edit"],
    "no_sourcemaps": True,
    "no_unused_shared_packages": True,
    "ignore_sys_prefix": True,  # else it takes every extension that it finds
    "output_dir": "app",
}


def _extension(package: str) -> str:
    """Return the folder of the JupyterLab extension that a package has."""
    for file in distribution(package).files or ():
        if "labextensions" in file.parts and file.name == "package.json":
            return str(Path(file.locate()).resolve().parent)
    raise ValueError(f"{package} has no JupyterLab extension: reinstall it")


def _build(folder: Path) -> None:
    options = _OPTIONS | {
        "federated_extensions": [*map(_extension, _EXTENSIONS)]
    }
    # Some of its variables would have it download an interpreter.
    variables = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("JUPYTERLITE_")
    }
    with tempfile.TemporaryDirectory(dir=folder.parent) as draft:
        Path(draft, "jupyter_lite_config.json").write_text(
            json.dumps({"LiteBuildConfig": options})
        )
        done = subprocess.run(
            [sys.executable, "-m", "jupyterlite_core", "build"],
            cwd=draft,
            env=variables,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise OSError(f"JupyterLite failed to build:\n{done.stderr}")
        Path(draft, "app").rename(folder)


def application(cache: Path) -> dict[str, Path]:
    """Return the files of an empty JupyterLite, built once for its version."""
    versions = [*map(version, ("jupyterlite-core", *_EXTENSIONS))]
    folder = cache / digest_of({"": repr([versions, _OPTIONS]).encode()})[:16]
    if not folder.exists():
        shutil.rmtree(cache, ignore_errors=True)
        cache.mkdir(parents=True, exist_ok=True)
        _build(folder)
    return {
        path.relative_to(folder).as_posix(): path
        for path in folder.rglob("*")
        if path.is_file() and not path.name.startswith("rspack.")
    }


def repacked(package: str) -> tuple[str, bytes]:
    """Return the name and contents of a wheel of an installed package."""
    installed = distribution(package)
    # Not what pip adds: bytecode and its records have this machine's paths.
    unwanted = {"__pycache__", "tests", "RECORD", "direct_url.json", ".."}
    files = {
        file.as_posix(): file.read_binary()
        for file in installed.files or ()
        if not unwanted & {*file.parts}
    }
    if f"{package}/__init__.py" not in files:
        raise ValueError(f"{package} does not list its files: reinstall it")
    return f"{package}-{installed.version}-py3-none-any.whl", zipped(files)
