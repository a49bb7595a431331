"""Imports go one way, and the numerical parts need no notebook."""

import ast
import importlib
import re
import subprocess
import sys

import pytest

import stochsim

LAYERS = ["generators", "variates", "estimation", "chains", "models"]
SHARED = ["_inputs", "_labels", "_linalg", "_rng", "_text"]


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield node.module


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_below_it(root, layer):
    below = {*SHARED, *LAYERS[: LAYERS.index(layer) + 1]}
    libraries = {"numpy", "scipy", "tqdm", *sys.stdlib_module_names}
    for path in (root / "stochsim" / layer).rglob("*.py"):
        for module in imported_by(path):
            package, part = [*module.split("."), None][:2]
            allowed = (
                part in below
                if package == "stochsim"
                else package in libraries
            )
            assert allowed, f"{path} imports {module}"


def test_what_a_notebook_imports_needs_no_publishing(root):
    for path in (root / "stochsim/course").rglob("*.py"):
        for module in imported_by(path):
            assert not module.startswith(("stochsim.publish", "nbformat")), (
                path
            )


def test_publishing_uses_no_other_folders_private_modules(root):
    for path in (root / "stochsim/publish").rglob("*.py"):
        own = ".".join(path.relative_to(root).parent.parts)
        for module in imported_by(path):
            if module.startswith("stochsim.") and "._" in module:
                assert module.rpartition("._")[0] == own, path


@pytest.mark.parametrize("folder", [*LAYERS, "course"])
def test_no_folder_reaches_into_anothers_private_modules(root, folder):
    for path in (root / "stochsim" / folder).rglob("*.py"):
        taken = re.findall(
            r"stochsim\.(\w+)(?:\.| import )_", path.read_text("utf-8")
        )
        assert set(taken) <= {folder}, path


def test_importing_the_package_loads_no_plotting():
    script = "import sys, stochsim; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True)
    unwanted = {"matplotlib", "ipywidgets", "sphinx", "stochsim.course"}
    assert not unwanted & set(loaded.split())


def test_the_top_level_has_every_public_name():
    modules = [importlib.import_module(f"stochsim.{name}") for name in LAYERS]
    names = [name for module in modules for name in module.__all__]
    assert sorted(names) == sorted(stochsim.__all__)
