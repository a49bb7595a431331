"""Write files all together or not at all, and never by halves."""

import contextlib
import io
import os
import secrets
import shutil
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path


def check_room_for(paths: Iterable[Path]) -> None:
    """Refuse a folder where a file must go, or the reverse."""
    for path in paths:
        if path.is_dir():
            raise IsADirectoryError(f"{path} is a folder: move it away")
        for parent in filter(Path.is_file, path.parents):
            raise NotADirectoryError(f"{parent} is a file, not a folder")


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write each file beside its place, then move them all in, in order."""
    check_room_for(files)
    drafts: dict[Path, Path] = {}
    folders: list[Path] = []
    try:
        for path, content in files.items():
            target = path.resolve()  # a link stays a link
            if target.exists() and target.read_bytes() == content:
                continue
            for folder in reversed(target.parents):
                if not folder.exists():
                    folder.mkdir()
                    folders.append(folder)
            draft = target.with_name(f".stochsim-{secrets.token_hex(8)}")
            drafts[draft] = target
            draft.write_bytes(content)
            if target.exists():
                shutil.copymode(target, draft)
    except BaseException as error:
        for draft in drafts:
            with contextlib.suppress(OSError):
                draft.unlink()
        for folder in reversed(folders):
            with contextlib.suppress(OSError):
                folder.rmdir()
        if isinstance(error, OSError):
            raise OSError(
                f"cannot write {path}: {error.strerror or error}. "
                "Nothing was changed."
            ) from None
        raise
    try:
        for draft, target in drafts.items():
            os.replace(draft, target)
    finally:
        for draft in drafts:
            draft.unlink(missing_ok=True)


def zipped(files: Mapping[str, bytes]) -> bytes:
    """Return an archive, the same bytes for the same files."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # which has a fixed date
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()
