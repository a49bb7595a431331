"""An explorer's setting in the address: links, reload and Back."""

import pytest
from exploring import SHOWCASE, as_built, button, first_explorer, settled
from playwright.sync_api import expect

KEY = "explorer-choosing-the-proposal"
TYPESET = "async () => await MathJax.startup.promise"


@pytest.fixture(params=["server", "file"])
def base(request, served, site):
    return served if request.param == "server" else site.as_uri()


def pasted(page):
    field = page.evaluate_handle("""() => document.body.appendChild(
        document.createElement("textarea"))""")
    field.press("ControlOrMeta+V")
    return field.input_value()


def assert_landed_on(explorer):
    explorer.page.evaluate(TYPESET)
    expect(explorer).to_be_in_viewport(ratio=0.99)


@pytest.mark.parametrize("has_api", [True, False])
def test_a_copied_link_lands_on_the_same_frame(base, visit, new_page, has_api):
    page = visit(base, "chapters/18_metropolis_hastings")
    if not has_api:
        page.evaluate("delete Navigator.prototype.clipboard")
    explorer = page.locator(".explorer").nth(1)
    explorer.get_by_role("radio", name="two modes").check()
    explorer.get_by_role("slider").fill("5")
    button(explorer, "Another sample").click()
    before = settled(explorer)
    button(explorer, "Copy link").click()
    expect(explorer.get_by_role("status")).to_contain_text("Link copied")
    other = new_page()
    other.goto(pasted(page))
    assert "=two%20modes_1.7_s2#explorer-the-step-size" in other.url
    explorer = other.locator(".explorer").nth(1)
    assert_landed_on(explorer)
    assert settled(explorer) == before
    expect(explorer.get_by_role("radio", name="two modes")).to_be_checked()
    expect(explorer.get_by_role("slider")).to_have_value("5")


def test_where_nothing_may_be_copied_the_link_is_shown(served, visit):
    page = visit(served, SHOWCASE)
    page.evaluate("""() => {
        navigator.clipboard.writeText = () => Promise.reject(new Error());
        document.execCommand = () => false;
    }""")
    explorer = first_explorer(page)
    button(explorer, "Copy link").click()
    field = explorer.get_by_label("Copy this link")
    expect(field).to_be_focused()
    expect(field).to_have_value(f"{served}/{SHOWCASE}.html#{KEY}")
    field.press("Escape")
    expect(field).to_have_count(0)


def test_reload_and_back_keep_every_setting(base, visit):
    page = visit(base, SHOWCASE)
    first, second = page.locator(".explorer").all()
    entries = page.evaluate("history.length")
    first.get_by_role("slider").press("End")
    second.evaluate("(explorer) => explorer.scrollIntoView()")
    second.get_by_role("slider").fill("8")
    button(second, "Another sample").click()
    before = settled(first), settled(second)
    assert page.evaluate("history.length") == entries
    page.reload()
    assert_landed_on(second)
    assert (settled(first), settled(second)) == before
    page.goto(f"{base}/chapters/index.html")
    page.go_back()
    assert_landed_on(second)
    assert (settled(first), settled(second)) == before
    page.evaluate("location.hash = 'summary'")
    second.get_by_role("slider").fill("0")
    page.go_back()
    expect(second.get_by_role("slider")).to_have_value("8")


@pytest.mark.parametrize("value", ["%_s5", "<b>_s0", "7_s-1_"])
def test_nonsense_in_the_address_is_ignored(served, new_page, value):
    page = new_page()
    page.goto(f"{served}/{SHOWCASE}.html?{KEY}={value}&explorer-x=1#{KEY}")
    explorer = page.locator(".explorer").first
    assert_landed_on(explorer)
    assert settled(explorer) == as_built(explorer, 6)
    assert page.faults == []


def test_other_parameters_stay_and_the_start_leaves_none(served, visit):
    page = visit(served, SHOWCASE)
    page.evaluate(
        "history.replaceState(null, '', '?problems=1,2&highlight=a')"
    )
    address = page.url
    slider = first_explorer(page).get_by_role("slider")
    slider.press("ArrowRight")
    expect(page).to_have_url(f"{address}&{KEY}=0.5#{KEY}")
    slider.press("ArrowLeft")
    expect(page).to_have_url(f"{address}#{KEY}")


def test_a_held_key_stays_within_safaris_limit(served, visit):
    page = visit(served, SHOWCASE)
    slider = first_explorer(page).get_by_role("slider")
    page.clock.install(time=0)
    page.clock.pause_at(3600)
    slider.evaluate("""(slider) => {
        const replace = history.replaceState.bind(history);
        window.writes = 0;
        history.replaceState = (...all) => (writes++, replace(...all));
        window.keyRepeat = setInterval(() => {
            slider.value = 1 - Math.min(slider.value, 1);
            for (const kind of ["input", "change"]) {
                slider.dispatchEvent(new Event(kind, {bubbles: true}));
            }
        }, 100);
    }""")
    page.clock.run_for(30_000)
    assert page.evaluate("clearInterval(keyRepeat), writes") < 100
    slider.press("End")
    page.clock.run_for(1000)
    expect(page).to_have_url(f"{served}/{SHOWCASE}.html?{KEY}=2.5#{KEY}")
