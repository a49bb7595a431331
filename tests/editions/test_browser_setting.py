"""What `stochsim_browser` puts in a site, and takes out of it."""

import io
import json
import sys
import zipfile

import drafts
import pytest
from jupyterlite_pyodide_kernel.constants import PYODIDE_CDN_URL

# Python takes a module that is None for one that is not installed.
WITHOUT_JUPYTERLITE = (
    "import sys; sys.modules['jupyterlite_core'] = None; "
    f"sys.modules['jupyterlite_pyodide_kernel'] = None; {drafts.JUPYTER_BOOK}"
)


def unpacked(files):
    """Yield the contents of files, and of the files in archives."""
    for name, content in files.items():
        yield content
        if name.endswith((".whl", ".zip")):
            archive = zipfile.ZipFile(io.BytesIO(content))
            yield from unpacked(
                {n: archive.read(n) for n in archive.namelist()}
            )


def test_on_then_elsewhere_then_off(course, contents, dead_links):
    def build(setting):
        course.configure(stochsim_browser=setting)
        course.build()
        assert dead_links(course.site) == []
        return contents(course.site)

    def interpreter(files):
        return json.loads(files["_lite/python.json"])["interpreter"]

    course.write("week/waits.csv", "1")
    course.write("week/secret.csv", "Zanzibar")
    course.notebook(
        "week/a", "'waits.csv'", ("'secret.csv', 'Zanzibar'", ["solution"])
    )
    course.notebook("b")
    course.list("week/a", "b")
    never_on = build(False)

    files = build(True)
    assert interpreter(files) == f"{PYODIDE_CDN_URL}/pyodide.mjs"
    assert not course.page("index").select(".run-link")
    assert course.page("week/a").select_one(".run-link")["href"] == (
        "../_lite/notebooks/index.html?path=week/a.ipynb"
    )
    assert "_lite/files/week/waits.csv" in files
    ours = {n: c for n, c in files.items() if n.startswith(("_lite", "_off"))}
    private = "Zanzibar", sys.prefix, str(course.root.parent)
    for content in unpacked(ours):
        assert not any(words.encode() in content for words in private)

    course.list("b")
    files = build("https://127.0.0.1:1/pyodide")
    assert interpreter(files) == "https://127.0.0.1:1/pyodide/pyodide.mjs"
    assert not [name for name in files if "week" in name or "a.zip" in name]

    course.list("week/a", "b")
    files = build(False)
    assert files.keys() == never_on.keys()
    assert not any(b"run-link" in content for content in files.values())


@pytest.mark.parametrize("value", ["off", 1, "ftp://host/p/", "p/pyodide.js"])
def test_a_wrong_value_is_refused(course, value):
    course.configure(stochsim_browser=value)
    printed = course.build(fails=True)
    assert "_config.yml: stochsim_browser: must be true, false, or" in printed


def test_only_a_course_that_asks_for_jupyterlite_needs_it(course, monkeypatch):
    monkeypatch.setattr(drafts, "JUPYTER_BOOK", WITHOUT_JUPYTERLITE)
    course.notebook("page")
    course.list("page")
    course.edit("_config.yml", "stochsim_browser: false", "")
    assert "needs JupyterLite" in course.build()
    assert not course.page("page").select(".run-link")
    course.configure(stochsim_browser=True)
    assert "needs JupyterLite" in course.build(fails=True)
