"""A copy from version 1, cut, reordered and extended, in every edition."""

import io
import re
import shutil
import subprocess
import sysconfig
import zipfile

import pytest
from PIL import Image

from stochsim.publish.cli import main
from stochsim.publish.handouts import wheel_name
from stochsim.publish.notebooks import code_cells, read
from stochsim.publish.runner import run

KEPT = ["10_monte_carlo", "04_inversion", "12_importance_sampling"]
BACK = [
    *("notation", "laws", "glossary", "gallery"),
    *("bibliography", "reference", "instructors"),
]
TITLES = [
    *("1. Monte Carlo estimation", "2. Inversion"),
    *("3. Importance sampling", "4. Buses"),
]
FILES = ["chapters/data/waits.csv", "chapters/stop.png", "chapters/buses.py"]
TEXT = """\
# Buses

![The stop](stop.png) We use [**chapter 4**](04_inversion.ipynb), and not
[rejection](06_rejection.ipynb).

## Further reading

- The timetable."""
EXPLORER = """\
from stochsim.course import Slider, explorer

@explorer(Slider("n", "Buses", [1, 2]), title="Waits", caption="C", alt="A")
def waits(fig, n):
    return {"Wait": buses.mean_wait() / n}

waits"""
HELPER = (
    "import numpy\nmean_wait = lambda: numpy.loadtxt('data/waits.csv').mean()"
)


@pytest.fixture
def own(copy_of_old, tmp_path):
    course = copy_of_old(tmp_path / "mine")
    picture = io.BytesIO()
    Image.new("RGB", (4, 4)).save(picture, "png")
    given = "1\n2\n6\n", picture.getvalue(), HELPER
    for name, content in zip(FILES, given, strict=True):
        course.write(name, content)
    code = "import buses\nprint(buses.mean_wait())", EXPLORER
    course.notebook("chapters/22_buses", *code, text=TEXT)
    course.list(
        *((f"chapters/{name}", f"exercises/{name}") for name in KEPT),
        "chapters/22_buses",
        root="chapters/index",
        back=[f"chapters/{name}" for name in BACK],
    )
    (course.root / "chapters/06_rejection.ipynb").unlink()
    course.edit("_config.yml", "title: Stochastic Simulation", "title: Chance")
    course.edit("_config.yml", "the stochsim developers", "The department")
    course.edit("_config.yml", "solutions: true", "solutions: [4, 10]")
    return course


def texts(elements):
    return [element.text.strip() for element in elements]


def test_its_site(own, dead_links):
    printed = own.build()
    assert len(re.findall(r"\d+ links .* became plain words", printed)) == 1
    assert dead_links(own.site) == []
    built = {p.relative_to(own.site) for p in own.site.glob("[ce]*/*")}
    assert {path.with_suffix("").as_posix() for path in built} == {
        *(f"chapters/{name}" for name in [*KEPT, "22_buses", "index", *BACK]),
        *(f"exercises/{name}" for name in KEPT),
    }

    front = own.page("chapters/index")
    assert texts(front.select(".bd-sidenav > .toctree-l1 > a"))[:5] == [
        "Chance",
        *TITLES,
    ]
    assert "Stochastic Simulation" not in front.text
    assert "By The department" in front.text
    assert f"install jupyterlab {wheel_name()}" in front.text

    cards = own.page("chapters/gallery").select(".gallery p > a:last-child")
    assert list(dict.fromkeys(texts(cards))) == TITLES
    for name in "glossary", "bibliography":
        article = own.page(f"chapters/{name}").article
        assert set(re.findall(r"(?i)chapter (\d+)", article.text)) <= {*"1234"}
        links = article.select("a[href^='04_inversion']")
        assert {text.lower() for text in texts(links)} == {"chapter 2"}

    assert own.page("chapters/reference").select("dt a[href*='/_modules/']")
    line = own.page("chapters/04_inversion").select(".in-the-package a")
    assert texts(line) == ["sample", "Truncated"]

    buses = own.page("chapters/22_buses")
    assert texts(buses.select("article p a.internal strong")) == ["chapter 2"]
    assert "and not rejection." in " ".join(buses.article.text.split())
    assert texts(buses.select(".stream")) == ["3.0"]
    offer = buses.select_one(".dropdown-download-buttons a[href$='.zip']")
    bundle = zipfile.ZipFile(own.site / "chapters" / offer["href"])
    assert set(bundle.namelist()) == {"chapters/22_buses.ipynb", *FILES}
    assert all((own.site / "notebooks" / name).is_file() for name in FILES)
    download = read(own.site / "notebooks/chapters/04_inversion.ipynb")
    assert download.cells[0].source.startswith("# 2. Inversion\n")

    solved = [own.page(f"exercises/{n}").select(".solution") for n in KEPT]
    assert list(map(bool, solved)) == [True, True, False]


def test_its_handout(own, contents, assert_plain):
    assert own.handout() == 0
    chapters = [f"chapters/{name}" for name in [*KEPT, "22_buses"]]
    pages = [*chapters, *(f"exercises/{name}" for name in KEPT)]
    files = contents(own.handed)
    assert {name for name in files if name.startswith(("ch", "ex"))} == {
        *(f"{name}.ipynb" for name in pages),
        *FILES,
    }
    assert files["README.md"].startswith(b"# Chance\n\nBy The department\n")
    heads = [own.handed_out(name).cells[0].source for name in chapters]
    assert [head.split("\n")[0] for head in heads] == [
        f"# {t}" for t in TITLES
    ]
    assert (
        "[**chapter 2**](04_inversion.ipynb), and not\nrejection." in heads[-1]
    )
    for name in pages:
        assert_plain(own.handed_out(name), (own.handed / name).parent)
        assert b'"solution"' not in files[f"{name}.ipynb"]

    shutil.rmtree(own.root)
    buses = own.handed_out("chapters/22_buses")
    run(buses, own.handed / "chapters/22_buses.ipynb")
    assert code_cells(buses)[1].outputs[0].text == "3.0\n"


@pytest.mark.exhaustive
def test_its_pdf(own, monkeypatch):
    assert main(["copy", str(own.root)]) == 0
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=":")
    subprocess.run(["make", "pdf"], cwd=own.root, check=True)
    printed = own.root / "_build/latex"
    assert (printed / "book.pdf").stat().st_size > 10**6
    contents = (printed / "book.toc").read_text("utf-8")
    numbered = re.findall(
        r"\{chapter\}\{\\numberline \{(\w+)\}(.*?)\}", contents
    )
    assert [". ".join(chapter) for chapter in numbered] == TITLES
    assert "undefined" not in (printed / "book.log").read_text("latin-1")
