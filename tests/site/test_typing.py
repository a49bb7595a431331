"""What students type in a box, and what their browser keeps of it."""

import json
import math

import pytest
from playwright.sync_api import expect

SET = "exercises/06_rejection"
READ = """([reader, texts]) => texts.map((text) => {
    try {
        return stochsimReading[reader](text);
    } catch (error) {
        if (error instanceof stochsimReading.Unreadable) return error.message;
        throw error;
    }
})"""
NUMBERS = {
    0.25: "0.25|.25|0,25|,25|0,250|1/4|25%|25 %|2.5e-1|2.5E-1|2.5 e-1|2^-2|"
    "2**-2|2⁻²|¼|  1 / 4 |\u00a00.25\t|0. 25|+0.25|= 0.25|2.5×10^-1|"
    "2.5 x 10^(-1)|０.２５|1÷4|(1/2)^2|1/2/2|1 - 3/4|np.sqrt(1/16)",
    -3: "−3|- 3|–3|-3.|-(1+2)|-sqrt(9)|-sqrt(3)^2",
    10_000: "10000|10 000|10\u202f000|10_000|10,000.0|1e4|10⁴|10'000",
    1e6: "1,000,000|1 000 000",
    1.5: "1½|1,5|3/2",
    -4: "-2^2",
    512: "2^3^2",
    2**31 - 1: "2^31 - 1|2147483647",
    1 / math.sqrt(2): "1/sqrt(2)|1/√2|2^(-1/2)|SQRT(.5)|cos(pi/4)",
    2 / math.pi: "2/pi|2/π|2/math.pi|4/(2π)|4/(2 pi)",
    math.exp(-4): "exp(-4)|e^-4|e**(-4)|1/e^4",
    math.log(2): "ln 2|ln2|ln(2)|log(2)|2 ln 2 / 2|-ln(1/2)",
    27 / (2 * math.e**2): "27/(2e^2)|13.5 e^-2|(27/2)exp(-2)",
    3: "log2(8)|log10(1000)|0.1*30",
    math.inf: "inf|∞|Infinity|np.inf",
}
REFUSALS = {
    "1,000": "could mean 1000 or 1.000",
    "2/1,257": "could mean",
    "1/2pi": "two ways",
    "sqrt 2pi": "two ways",
    "1 1/2": "one number",
    "1, 2": "one number",
    "1.2.3": "not a number",
    "abc": "cannot be read",
    "constructor": "cannot be read",
    "alert(1)": "cannot be read",
    "<b>": "cannot be read",
    "2)": "cannot be read",
    "(2": "not closed",
    "2 +": "not finished",
    "1/0": "divides by zero",
    "sqrt(-1)": "no finite value",
    "9^9^9": "no finite value",
    "(" * 10_000: "too long",
}
# As the first edition with boxes saved it. Later ones must read it as it is.
VERSION_1 = {
    "version": 1,
    "answers": {
        "1:bound": {"typed": ["6/2"], "checked": ["6/2"]},
        "2:bound": {"typed": ["1"], "checked": ["1"]},
        "4:rate,bound": {"typed": ["1/3", ""]},
        "99:gone": {"typed": ["7"]},
    },
}
SHELF = f"stochsim-answers:/html/{SET}"


@pytest.fixture
def page(served, visit):
    return visit(served, SET, width=390)


def answer(page, text, number=0):
    form = page.locator("form.answer").nth(number)
    form.locator("input").fill(text)
    form.locator("input").press("Enter")
    return form.get_by_role("status")


def count(page):
    return page.locator(".answer-score strong").inner_text().split()[0]


def shelve(page, text):
    page.evaluate("(pair) => localStorage.setItem(...pair)", [SHELF, text])
    page.reload()


def shelved(page):
    return page.evaluate("(name) => localStorage.getItem(name)", SHELF)


def test_every_spelling_of_a_number_is_read(page):
    for value, spellings in NUMBERS.items():
        texts = spellings.split("|")
        found = page.evaluate(READ, ["number", texts])
        for text, number in zip(texts, found, strict=True):
            exact = isinstance(value, int)
            assert number == (value if exact else pytest.approx(value)), text


def test_what_cannot_be_read_is_told_why(page):
    found = page.evaluate(READ, ["number", list(REFUSALS)])
    for words, message in zip(REFUSALS.values(), found, strict=True):
        assert words in message


def test_sets_words_and_truths_are_read(page):
    sets = ["{1, 25}", "1,25", "1 25", "[1; 25]", "(1, 25,)", "1 and 25"]
    for members in page.evaluate(READ, ["members", sets]):
        assert list(map(int, members)) == [1, 25]
    words = ['"In  law"', " in law ", "‘in law’"]
    assert set(page.evaluate(READ, ["word", words])) == {"in law"}
    truths = page.evaluate(READ, ["truth", ["True", "no", "1"]])
    assert truths == [True, False, "Type True or False."]


def test_the_value_that_was_read_is_shown(page):
    expect(answer(page, "2/π")).to_contain_text("Read as 0.63662.")
    expect(answer(page, "3")).to_have_text("✓ Correct.")


def test_unreadable_text_is_no_attempt_and_no_markup(page):
    answer(page, "3")
    for text in "<img src=x>", "1,000", "9" * 10_000, " ":
        assert answer(page, text).inner_text().startswith("… ")
        assert count(page) == "1"
    assert page.locator("form.answer img").count() == 0


def test_a_verdict_goes_when_its_answer_is_edited(page):
    status = answer(page, "3")
    page.keyboard.type("0")
    expect(status).to_be_empty()


def test_a_record_of_version_1_opens_whole(page):
    shelve(page, json.dumps(VERSION_1))
    forms = page.locator("form.answer")
    expect(forms.nth(0).get_by_role("status")).to_contain_text("✓")
    expect(forms.nth(1).get_by_role("status")).to_contain_text("✗ That is the")
    expect(forms.nth(3).get_by_label("Rate")).to_have_value("1/3")
    assert count(page) == "1"
    answer(page, "2", 1)
    now = {"2:bound": {"typed": ["2"], "checked": ["2"]}}
    assert json.loads(shelved(page)) == VERSION_1 | {
        "answers": VERSION_1["answers"] | now
    }


def test_a_later_version_is_left_alone(page):
    later = json.dumps(VERSION_1 | {"version": 2})
    shelve(page, later)
    expect(answer(page, "3")).to_contain_text("✓")
    page.get_by_role("button", name="Clear answers").click()
    assert shelved(page) == later


@pytest.mark.parametrize(
    "text",
    ["{", "{1}", "null", '{"answers": 3}', '{"answers": {"1:bound": [5]}}'],
)
def test_a_broken_record_does_no_harm(page, text):
    shelve(page, text)
    answer(page, "3")
    page.reload()
    assert count(page) == "1"


def test_clearing_can_be_undone(page):
    status = answer(page, "3")
    page.get_by_role("button", name="Clear answers").click()
    assert (count(page), status.inner_text(), shelved(page)) == ("0", "", None)
    page.get_by_role("button", name="Undo").click()
    page.reload()
    assert count(page) == "1"


def test_two_tabs_keep_each_others_answers(page):
    other = page.context.new_page()
    other.goto(page.url)
    answer(page, "3")
    answer(other, "2", 1)
    expect(page.locator(".answer-score")).to_contain_text("2 of")


def test_without_storage_all_works_but_the_memory(served, new_page):
    page = new_page()
    page.add_init_script("""
        for (const name of ["getItem", "setItem"]) {
            const plain = Storage.prototype[name];
            Storage.prototype[name] = function (key, ...rest) {
                if (key.startsWith("stochsim")) throw new DOMException("no");
                return plain.call(this, key, ...rest);
            };
        }""")
    page.goto(f"{served}/{SET}.html")
    expect(answer(page, "3")).to_contain_text("✓")
    expect(page.locator(".answer-score")).to_contain_text("cannot keep")
    assert (count(page), page.faults) == ("1", [])
