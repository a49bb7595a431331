"""A real Pyodide for loopback, made from npm's and pip's packages.

NumPy is its makers' WebAssembly wheel. The makers of SciPy, matplotlib and
Pillow publish none, so those three are hollow: they import, and do nothing.
"""

import hashlib
import json
import subprocess
import sys
import tarfile

from jupyterlite_pyodide_kernel.constants import PYODIDE_VERSION

from stochsim.publish.site._lite_files import PACKAGES
from stochsim.publish.writing import zipped

NUMPY = "2.6.0rc1"  # Pyodide's own build of its older NumPy is not on PyPI
HOLLOW = {"scipy": "scipy", "matplotlib": "matplotlib", "pillow": "PIL"}
HOLLOW_MODULE = """\
import sys
from importlib.machinery import ModuleSpec
from unittest.mock import MagicMock

__version__ = "1.18.0"


class Finder:
    def find_spec(self, name, path, target=None):
        if name.startswith(f"{__name__}."):
            return ModuleSpec(name, self, is_package=True)

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        module.__getattr__ = __getattr__


def __getattr__(name):
    if name.startswith("__"):
        raise AttributeError(name)
    return MagicMock()


sys.meta_path.append(Finder())
"""


def needed(packages, names):
    """Yield packages of a lock file, and all that they depend on."""
    for name in names:
        name = name.replace("_", "-")
        yield name
        yield from needed(packages, packages[name]["depends"])


def write_hollow_wheel(folder, name):
    about = f"Metadata-Version: 2.1\nName: {name}\nVersion: 0\n"
    files = {
        f"{HOLLOW[name]}/__init__.py": HOLLOW_MODULE.encode(),
        f"{name}-0.dist-info/METADATA": about.encode(),
    }
    (folder / f"{name}-0-py3-none-any.whl").write_bytes(zipped(files))


def assemble(folder):
    """Fill a new folder, as a self-hosted Pyodide's would be."""
    folder.mkdir(parents=True)
    npm = ["npm", "pack", "--silent", f"pyodide@{PYODIDE_VERSION}"]
    packed = subprocess.check_output(npm, cwd=folder, text=True).strip()
    with tarfile.open(folder / packed) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            name = member.name.rpartition("/")[2]
            (folder / name).write_bytes(archive.extractfile(member).read())
    lock = json.loads((folder / "pyodide-lock.json").read_bytes())
    info, listed = lock["info"], lock["packages"]
    for name in HOLLOW:
        # Our package imports cycler, which comes with matplotlib.
        listed[name]["depends"] = [*{"cycler"} & {*listed[name]["depends"]}]
        write_hollow_wheel(folder, name)
    packages = {name: listed[name] for name in needed(listed, PACKAGES)}
    packages["numpy"]["version"] = NUMPY
    subprocess.run(
        [
            *(sys.executable, "-m", "pip", "download", "--quiet", "--no-deps"),
            *("--only-binary=:all:", f"--python-version={info['python']}"),
            f"--platform=pyemscripten_{info['abi_version']}_wasm32",
            *(
                f"{name}=={package['version']}"
                for name, package in packages.items()
                if name not in HOLLOW
            ),
        ],
        cwd=folder,
        check=True,
    )
    for wheel in folder.glob("*.whl"):
        name = wheel.name.partition("-")[0].lower().replace("_", "-")
        digest = hashlib.sha256(wheel.read_bytes()).hexdigest()
        packages[name] |= {"file_name": wheel.name, "sha256": digest}
    lock["packages"] = packages
    (folder / "pyodide-lock.json").write_text(json.dumps(lock))
    return folder
