"""Pack this very package for students, without the book and its solutions."""

import base64
import hashlib
import io
import zipfile
from importlib import metadata
from pathlib import Path

import stochsim

_ABOUT = metadata.distribution("stochsim")
WHEEL_NAME = f"stochsim-{_ABOUT.version}-py3-none-any.whl"
_WHEEL_FILE = "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def _description() -> str:
    fields = [
        "Metadata-Version: 2.1",
        "Name: stochsim",
        f"Version: {_ABOUT.version}",
        "License: MIT",
        f"Requires-Python: {_ABOUT.metadata['Requires-Python']}",
    ]
    needs = [need for need in _ABOUT.requires or () if "extra ==" not in need]
    return "\n".join([*fields, *(f"Requires-Dist: {n}" for n in needs), ""])


def _record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest())
    return f"{name},sha256={digest.decode().rstrip('=')},{len(content)}\n"


def student_wheel() -> bytes:
    """Return a wheel, the same bytes for the same source."""
    package = Path(stochsim.__file__).parent
    files = {
        path.relative_to(package.parent).as_posix(): path.read_bytes()
        for path in sorted([*package.rglob("*.py"), package / "py.typed"])
    }
    info = f"stochsim-{_ABOUT.version}.dist-info"
    files[f"{info}/METADATA"] = _description().encode()
    files[f"{info}/WHEEL"] = _WHEEL_FILE.encode()
    licence = _ABOUT.read_text("licenses/LICENSE") or ""
    files[f"{info}/LICENSE"] = licence.encode()
    record = "".join(_record_line(*item) for item in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            # A bare ZipInfo has a fixed date.
            entry = zipfile.ZipInfo(name)
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()
