"""Which of the package's algorithms each chapter is said to teach."""

import stochsim
from stochsim.publish.model import read_course
from stochsim.publish.site._algorithms import TAUGHT, algorithms
from stochsim.publish.site._build import Build


def test_each_chapter_of_the_book_uses_what_it_is_said_to_teach(book):
    found = [algorithms(Build(book), chapter) for chapter in book.chapters]
    assert found == list(TAUGHT.values())
    assert set().union(*found) <= set(stochsim.__all__)


def test_another_chapter_gets_what_it_imports(course):
    cells = {
        "9_gibbs": "from stochsim import ess, gibbs",
        "week_3": "import stochsim\nstochsim.ess, stochsim.gibbs",
        "derivatives": "from stochsim.variates import sample as draw",
        "rejection": "from other import rejection  # not stochsim",
    }
    for name, code in cells.items():
        course.notebook(name, code)
    course.list(*cells)
    build = Build(read_course(course.root))
    found = [list(algorithms(build, c)) for c in build.course.chapters]
    assert found == [["gibbs"], ["gibbs", "ess"], ["sample"], []]
