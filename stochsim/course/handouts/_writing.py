"""Write files into a folder without losing anyone's work."""

from collections.abc import Mapping
from pathlib import Path


def write_files(
    files: Mapping[str, bytes], folder: Path, *, force: bool
) -> list[Path]:
    """Write the files, and return those that differ and were kept."""
    paths = {folder / name: content for name, content in files.items()}
    for path in paths:  # first, so that a refusal leaves nothing half done
        if path.is_dir():
            raise IsADirectoryError(f"{path} is a folder: move it away")
        for parent in filter(Path.is_file, path.parents):
            raise NotADirectoryError(f"{parent} is a file, not a folder")
    kept = []
    for path, content in paths.items():
        if path.exists() and not force:
            if path.read_bytes() != content:
                kept.append(path)
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    return kept
