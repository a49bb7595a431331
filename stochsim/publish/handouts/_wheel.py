"""Pack this very package for students, without the book and its solutions."""

import base64
import functools
import hashlib
import re
from importlib import metadata

from stochsim.publish.book import book_folder, running_code
from stochsim.publish.versions import version_of
from stochsim.publish.writing import zipped

_FOR_PUBLISHING = re.compile(
    "(markdown-it-py|myst-parser|nbformat|pyyaml|sphinx).*|.*extra ==.*"
)
_WHEEL_FILE = b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def _requirements() -> str:
    about = metadata.distribution("stochsim")
    needs = [n for n in about.requires or () if not _FOR_PUBLISHING.match(n)]
    python = f"Requires-Python: {about.metadata['Requires-Python']}\n"
    return python + "".join(f"Requires-Dist: {need}\n" for need in needs)


def _record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest())
    return f"{name},sha256={digest.decode().rstrip('=')},{len(content)}\n"


@functools.cache
def _contents() -> tuple[str, dict[str, bytes]]:
    """Return the wheel's version and its files."""
    files = running_code()
    about = {
        "METADATA": f"License: MIT\n{_requirements()}".encode(),
        "WHEEL": _WHEEL_FILE,
        "LICENSE": (book_folder() / "LICENSE").read_bytes(),
    }
    version = version_of(files | about)
    head = f"Metadata-Version: 2.1\nName: stochsim\nVersion: {version}\n"
    about["METADATA"] = head.encode() + about["METADATA"]
    info = f"stochsim-{version}.dist-info"
    files |= {f"{info}/{name}": content for name, content in about.items()}
    record = "".join(_record_line(*item) for item in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    return version, files


def wheel_name() -> str:
    """Return the name of the students' wheel, which follows its contents."""
    return f"stochsim-{_contents()[0]}-py3-none-any.whl"


def student_wheel() -> bytes:
    """Return the students' wheel."""
    return zipped(_contents()[1])
