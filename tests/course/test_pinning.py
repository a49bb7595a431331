"""An explorer after later cells have reused its names."""

import ipywidgets
import pytest

from stochsim.course import Choice, Slider, explorer, medium
from stochsim.course.explorers import _explorer

WORDS = {"title": "Title", "caption": "Caption.", "alt": "Alt text."}
CELL = """
import functools
import numpy as np
scale, table = 2, np.array([1.0])

@functools.cache
def helper(x):
    return scale * x * table[0]

def draw(fig, x):
    return {"y": [helper(x) for _ in range(1)][0]}
"""


def test_later_cells_cannot_change_an_explorer():
    names = {}
    exec(CELL, names)
    shown = explorer(Slider("x", "x", [1, 5]), **WORDS)(names["draw"])
    exec("scale = 3; table[0] = 7; helper = np = None", names)
    assert shown._frame((1,), 0)[1] == {"y": "10"}


def test_a_function_given_as_an_option_is_pinned_too():
    names = {}
    exec(
        "scale = 2\n"
        "def double(): return scale\n"
        "labels = {double: 'twice', int: 'never'}\n"
        "def draw(fig, f): return {labels[f]: f()}",
        names,
    )
    options = Choice("f", "f", {"double": names["double"], "zero": int})
    shown = explorer(options, **WORDS)(names["draw"])
    names["scale"] = 3
    assert shown._frame((0,), 0)[1] == {"twice": "2"}


FIRST_CELL = """
import abc, collections, dataclasses, enum, functools, types, typing
from functools import partial
import numpy as np
from scipy import stats
scale, table = 2, np.array([2.0])
def times(x, by=1): return scale * x * by
def apply(f, x): return f(x)
def draw(fig, x): return {"y": float(helper(x))}
"""
LATER_CELL = "scale = 3; table[0] = 7; helper = times = apply = Model = None"
# Each makes `helper`, or `draw` itself, give twice its argument.
HELPERS = {
    "partial": "helper = partial(times, by=1)",
    "partial with a function": "helper = partial(apply, times)",
    "partial with a keyword": "helper = partial(lambda x, f: f(x), f=times)",
    "partial with an array": "helper = partial(np.vdot, table)",
    "nested partials": "helper = partial(apply, partial(apply, times))",
    "partial that draws": "draw = partial(lambda fig, x, f: {'y': f(x)}, "
    "f=times)",
    "containers": """
box = {"a": [(collections.deque([{partial(times)}]),)]}
helper = lambda x: [*box["a"][0][0][0]][0](x)""",
    "named containers": """
Pair = collections.namedtuple("Pair", "f g")
box = collections.OrderedDict(a=types.SimpleNamespace(b=Pair(times, 0)))
helper = lambda x: box["a"].b.f(x)""",
    "array of functions": "fs = np.array([times]); helper = lambda x: "
    "fs[0](x)",
    "list that holds itself": "a = [times]; a.append(a); helper = lambda x: "
    "a[1][1][0](x)",
    "defaultdict": "d = collections.defaultdict(lambda: scale); "
    "helper = lambda x: d[x] * x",
    "vectorize": "helper = np.vectorize(times)",
    "vectorize, used": "helper = np.vectorize(times, [float]); helper(1)",
    "frompyfunc": "helper = np.frompyfunc(times, 1, 1)",
    "cache in a partial": "helper = partial(functools.cache(times))",
    "recursive cache": """
@functools.cache
def helper(x): return x and helper(x - 1) + scale""",
    "own decorator": """
def remembered(f):
    seen = {}
    return lambda x: seen.setdefault(x, f(x))
helper = remembered(times)""",
    "library's decorator": "helper = np.errstate(all='ignore')(times)",
    "decorated draw": "helper = times; draw = np.errstate(all='ignore')(draw)",
    "singledispatch": "helper = functools.singledispatch(times); helper(1)",
    "closure": "helper = (lambda a: lambda x: a[0] * x)(table)",
    "closures with one cell": """
def make():
    def put(x):
        nonlocal kept
        kept = times(x)
    kept = None
    return put, lambda: kept
put, get = make()
helper = lambda x: put(x) or get()""",
    "defaults": "def helper(x, f=times, *, a=table): return f(x) * a[0] / 2",
    "attribute": "helper = lambda x: helper.f(x); helper.f = times",
    "array's method": "dot = table.dot; helper = lambda x: dot([x])",
    "SciPy's law": """
class Flat(stats.rv_continuous):
    def _ppf(self, u): return scale * u
law = Flat(a=0)(scale=10)
helper = lambda x: law.ppf(x / 10)""",
    "library's object": """
from matplotlib.ticker import FuncFormatter
helper = FuncFormatter(lambda x, _: times(x))""",
    "bound method": """
class Base(abc.ABC):
    @abc.abstractmethod
    def run(self, x): return times(x)
class Model(Base):
    def run(self, x): return super().run(x) * isinstance(self, Model)
helper = Model().run""",
    "kinds of method": """
class Model:
    a = property(lambda self: scale)
    b = functools.cached_property(lambda self: scale)
    c = classmethod(lambda cls: scale)
    d = staticmethod(lambda: scale)
    e = functools.partialmethod(lambda self, x: times(x), 1)
    def __call__(s, x): return x * max(s.a, s.b, s.c(), s.d(), s.e())
helper = lambda x: Model()(x)""",
    "dataclass as a key": """
@dataclasses.dataclass(frozen=True, slots=True)
class Model:
    by: int
    def run(self, x): return times(x, self.by) * weights[Model(1)]
weights = {Model(1): 1}
helper = Model(1).run""",
    "NamedTuple": """
class Model(typing.NamedTuple):
    by: int
    def run(self, x): return times(x, self.by)
helper = Model(1).run""",
    "object that draws": """
class Model:
    def __call__(self, fig, x): return {"y": times(x)}
draw = Model()""",
}


def notebook(cell):
    names = {"__name__": "__main__"}
    exec(FIRST_CELL + cell, names)
    return names


@pytest.mark.parametrize("kind", HELPERS)
def test_every_kind_of_helper_is_pinned(kind):
    names = notebook(HELPERS[kind])
    shown = explorer(Slider("x", "x", [1, 5]), **WORDS)(names["draw"])
    exec(LATER_CELL, names)
    assert shown._figure((1,), 0)[1] == {"y": "10"}


@pytest.mark.parametrize(
    "kind", ["cache in a partial", "own decorator", "bound method"]
)
def test_the_notebook_and_the_explorer_keep_apart(kind):
    names = notebook(HELPERS[kind])
    shown = explorer(Slider("x", "x", [1, 5]), **WORDS)(names["draw"])
    assert shown._figure((1,), 0)[1] == {"y": "10"}
    names["scale"] = 3
    assert [names["helper"](x) for x in (1, 5)] == [3, 15]
    assert shown._figure((0,), 0)[1] == {"y": "2"}


def test_a_widget_is_not_copied():
    names = notebook("def draw(fig, x): return {'y': box.value}")
    names["box"] = box = ipywidgets.IntText(1)
    box.observe(names["times"], "description")
    shown = explorer(Slider("x", "x", [1, 5]), **WORDS)(names["draw"])
    box.value = 4
    assert shown._figure((0,), 0)[1] == {"y": "4"}


SHARED = {
    "method of an Enum": """
class Kind(enum.Enum):
    ONE = 1
    def run(self, x): return times(x)
helper = Kind.ONE.run""",
    "object that refuses": """
class Model:
    def __reduce__(self): raise TypeError
    def run(self, x): return super().__eq__(self) * times(x)
helper = Model().run""",
    "library's object": "law = stats.norm(table); helper = lambda x: "
    "law.mean()[0]",
}


@pytest.mark.parametrize("kind", SHARED)
def test_the_build_notices_what_is_shared_at_any_option(kind, monkeypatch):
    monkeypatch.setattr(_explorer, "_built", [])
    monkeypatch.setattr(medium, "display", lambda *_, **__: None)
    draw = "\ndef draw(fig, x): return {'y': x == 2 and helper(x)}"
    names = notebook(SHARED[kind] + draw)
    options = Choice("x", "x", {"a": 1, "b": 2, "c": 3})
    explorer(options, **WORDS)(names["draw"])._send_frames()
    _explorer.assert_unchanged()
    exec("scale = 3; table[0] = 7", names)
    with pytest.raises(RuntimeError, match="draws something else"):
        _explorer.assert_unchanged()
