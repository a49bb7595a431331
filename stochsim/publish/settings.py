"""What every edition takes from `_config.yml`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from stochsim.publish import myst
from stochsim.publish.notebooks import read_text

SOLUTIONS = "stochsim_solutions"
BROWSER = "stochsim_browser"


@dataclass(frozen=True)
class Settings:
    """A course's settings; `solutions` and `browser` are not yet checked."""

    path: Path
    title: str
    author: str
    solutions: Any
    browser: Any
    pictures: list[str]
    excluded: list[str]
    extensions: frozenset[str]
    numbers_run_on: bool
    listed_pages_only: bool


def read_yaml(path: Path) -> dict[str, Any]:
    """Read a file of settings, as Jupyter Book does."""
    try:
        stored = yaml.safe_load(read_text(path)) or {}
    except yaml.YAMLError as error:
        cause = " ".join(
            str(error).replace('in "<unicode string>"', "").split()
        )
        raise ValueError(f"{path} is not valid YAML: {cause}") from None
    if not isinstance(stored, dict):
        raise ValueError(f"{path} must have lines of the form name: value")
    return stored


def read_settings(path: Path) -> Settings:
    """Read `_config.yml`, which need not exist."""
    top = read_yaml(path) if path.exists() else {}

    def section(parent: dict[str, Any], name: str) -> dict[str, Any]:
        if not isinstance(found := parent.get(name) or {}, dict):
            raise ValueError(f"{path}: {name}: must have settings under it")
        return found

    def words(parent: dict[str, Any], name: str) -> list[str]:
        if not isinstance(found := parent.get(name) or [], list):
            raise ValueError(f"{path}: {name}: must be a list")
        return list(map(str, found))

    html, sphinx = section(top, "html"), section(top, "sphinx")
    config = section(sphinx, "config")
    # Jupyter Book would pass these over, and publish every solution.
    for name in *top, *sphinx, *(config.keys() - {SOLUTIONS, BROWSER}):
        if str(name).startswith("stochsim"):
            raise ValueError(
                f"{path}: {name} is misspelt or misplaced: the settings are "
                f"{BROWSER} and {SOLUTIONS}, under config:, under sphinx:"
            )
    enabled = words(section(top, "parse"), "myst_enable_extensions")
    return Settings(
        path=path,
        title=str(top.get("title") or path.absolute().parent.name),
        author=str(top.get("author") or ""),
        solutions=config.get(SOLUTIONS, True),
        browser=config.get(BROWSER),
        pictures=[p for p in (top.get("logo"), html.get("favicon")) if p],
        excluded=words(top, "exclude_patterns"),
        extensions=myst.EXTENSIONS | ({"substitution"} & set(enabled)),
        numbers_run_on=html.get("use_multitoc_numbering", True),
        listed_pages_only=top.get("only_build_toc_files", True),
    )
