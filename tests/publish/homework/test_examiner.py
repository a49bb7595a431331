"""The checks as they run for marks."""

import re

import numpy as np
import pytest
from homework_drafts import RIGHT
from scipy import stats

from stochsim import estimate
from stochsim.course import Method, check_estimator, check_sampler
from stochsim.course.checks.exam import exam
from stochsim.publish.homework.examiner import Examiner, discreet
from stochsim.publish.homework.record import RECORD, Record, read_record
from stochsim.publish.writing import write_files

RATE = int(np.random.default_rng(4321).integers(2, 90))


@pytest.fixture
def judge(lay_out, tmp_path):
    paper, folder = lay_out(), tmp_path / "hw"
    record = Record("hw", "", None, 2**95, paper.headings, paper.checks)
    files = {f"key/{name}": paper.key_files[name] for name in paper.key_files}
    files |= {RECORD: record.as_bytes(), "source/hw/hw.ipynb": b""}
    write_files({folder / name: files[name] for name in files})
    examiner = Examiner(folder)

    def verdict(problem, code, errors=()):
        name = f"own-{problem}-check-1"
        examiner.record.checks[name].errors = [*errors]
        exec(code, names := {"rate": RATE, "estimate": estimate, "np": np})
        return examiner.judge(name, names)[0]

    return verdict


def test_only_the_answer_comes_from_the_student(judge):
    spoilt = "\nnp = key = check_value = None\nrate = 1"
    assert judge(1, RIGHT["mean"] + spoilt)
    assert not judge(1, "rate = mean = 1\ncheck_value = lambda *a, **k: True")
    assert "does not define mean" in judge(1, "").message
    assert judge(1, "mean = rate").message == "Turn it over."


@pytest.mark.parametrize(
    "result",
    [
        "1 / rate, 0",
        "estimate(np.full(n, 1 / rate))",
        "estimate(rng.normal(1 / rate, 1e-9, n))",
    ],
)
def test_an_exact_value_is_no_simulation(judge, result):
    code = f"def wait(n, rng): return {result}"
    assert "exact value earns nothing" in judge(2, code, [0.14]).message
    assert not judge(2, code)  # the set has no solution to compare with
    assert judge(2, code, [0.0])  # the solution has no variance either
    assert judge(2, RIGHT["wait"], [0.14])


def test_one_unlucky_seed_is_forgiven_and_one_lucky_seed_is_not(judge):
    code = """
runs = iter(range(1000))
def wait(n, rng):
    is_wrong = next(runs) // 21 in {}  # a check makes 21 calls
    return estimate(rng.exponential((1 + 9 * is_wrong) / rate, n))"""
    assert judge(2, code.format([0]))
    assert not judge(2, code.format([0, 2]))
    assert not judge(2, code.format([0, 1]))


def test_an_exam_shares_no_draw_with_practice():
    def first_draws():
        seen = set()

        def sampler(size, rng):
            seen.add((u := rng.random(size))[0])
            return u

        def estimator(n, rng):
            return estimate(sampler(n, rng))

        def stray(size, rng):
            return sampler(size, np.random.default_rng())

        law, method = stats.uniform(), Method("", uniforms_only=True)
        assert check_sampler(sampler, law, n=1000, method=method)
        assert check_estimator(estimator, 0.5, repetitions=10, max_draws=1)
        check_sampler(stray, law, n=1000)
        return seen

    practice = first_draws()
    with exam(2**95):
        marked = first_draws()
    with exam(2**95):
        assert first_draws() == marked
    assert not marked & practice and first_draws() == practice


def uniform(n, rng):
    return estimate(rng.random(n))


@pytest.mark.parametrize(
    ("exact", "limits", "words"),
    [
        (0.37, {}, "they are too large. Look"),
        (0.037, {}, "they are too large. Look"),
        (0, {}, "they are too high. Look"),
        (0.5, {"max_variance": 3.75e-5}, "is about 0.083."),
        (0.5, {"min_variance": 0.375}, "is about 0.083. Does"),
    ],
)
def test_a_verdict_on_runs_keeps_the_key_back(exact, limits, words):
    verdict = check_estimator(uniform, exact, repetitions=20, **limits)
    said = discreet(verdict.message)
    assert words in said and not re.search(r"\d", said.replace("0.083", ""))


@pytest.mark.parametrize(
    "law",
    [
        stats.expon(0.37),
        stats.expon(-0.37),
        stats.expon(scale=3.7),
        stats.lognorm(1.37),
    ],
)
def test_a_verdict_on_draws_keeps_the_key_back(law):
    verdict = check_sampler(
        lambda n, rng: rng.exponential(size=n), law, n=9000
    )
    assert re.search(r"\d", verdict.message)
    assert re.fullmatch(r"\D+\.|\D+\?", discreet(verdict.message))


@pytest.mark.parametrize(
    ("content", "words"), [('{"version": 2}', "later"), ("[", "damaged")]
)
def test_an_unreadable_record_is_refused(tmp_path, content, words):
    write_files({tmp_path / RECORD: content.encode()})
    with pytest.raises(ValueError, match=words):
        read_record(tmp_path)
