"""Versions that follow a wheel's contents, since pip skips one that it has.

The build backend runs this file by itself, so it imports nothing of ours.
"""

import hashlib
from collections.abc import Mapping
from pathlib import Path

RELEASE = "0.2.0"
_PACKED_FOLDERS = ("stochsim", "chapters", "exercises")
_PACKED_FILES = (
    *("_config.yml", "_toc.yml", "LICENSE", "LICENSE-TEXT"),
    *("README.md", "pyproject.toml"),
)


def digest_of(files: Mapping[str, bytes]) -> str:
    """Digest the names and contents of some files."""
    digest = hashlib.sha256()
    for name, content in sorted(files.items()):
        digest.update(f"{name} {len(content)}\n".encode() + content)
    return digest.hexdigest()


def version_of(files: Mapping[str, bytes]) -> str:
    """Return the version of a wheel that holds these files."""
    # Without the letter, a label of digits alone would lose leading zeros.
    return f"{RELEASE}+h{digest_of(files)[:8]}"


def checkout_version() -> str:
    """Return the version of the whole package, book and all."""
    root = Path(__file__).parents[2]
    paths = [root / name for name in _PACKED_FILES]
    for folder in _PACKED_FOLDERS:
        paths += filter(Path.is_file, (root / folder).rglob("*"))
    names = {path.relative_to(root).as_posix(): path for path in paths}
    return version_of(
        {
            name: path.read_bytes()
            for name, path in names.items()
            if "__pycache__" not in name and ".ipynb_checkpoints" not in name
        }
    )
