"""What the browser tests need to use an explorer in a page."""

import json

from playwright.sync_api import expect

SHOWCASE = "chapters/12_importance_sampling"
_SHOWN = """(explorer) => ({
    frame: explorer.querySelector("img").src.split("/").at(-1),
    values: [...explorer.querySelectorAll(".explorer-label b")]
        .map((value) => value.textContent),
    readouts: [...explorer.querySelectorAll("dd")].map((dd) => dd.textContent),
})"""


def first_explorer(page):
    explorer = page.locator(".explorer").first
    explorer.evaluate("(explorer) => explorer.scrollIntoView()")
    return explorer


def button(explorer, name):
    return explorer.get_by_role("button", name=name)


def data_of(explorer):
    return json.loads(explorer.locator("script").text_content())


def on_show(explorer):
    """Return the frame's name and its numbers, at this instant."""
    return explorer.evaluate(_SHOWN)


def settled(explorer):
    """Return what is on show, once the frame that is wanted has come."""
    expect(explorer).not_to_have_attribute("data-waiting", "")
    explorer.locator("img").evaluate("(picture) => picture.decode()")
    return on_show(explorer)


def as_built(explorer, position, sample=0):
    """Return what an explorer with one slider should show."""
    data = data_of(explorer)
    [slider] = data["controls"]
    frame = sample * len(slider["texts"]) + position
    return {
        "frame": data["frames"][frame],
        "values": [slider["texts"][position]],
        "readouts": data["readouts"][frame][1:],
    }
