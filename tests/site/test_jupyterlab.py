"""Explorers as widgets, in a real JupyterLab on loopback."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

SETTINGS = {
    # Cells out of sight are otherwise left out of the page.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false"},
}
KERNEL_IS_READY = """() => window.jupyterapp?.shell.currentWidget
    ?.sessionContext?.session?.kernel?.status === "idle" """
RUN_ALL = "jupyterapp.commands.execute('notebook:run-all-cells').then(() => 0)"


@pytest.fixture
def lab(tmp_path):
    """Start JupyterLab on a folder of its own; give its address and token."""
    for name, values in SETTINGS.items():
        path = tmp_path / f"settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    token = secrets.token_hex()
    folders = {
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
    }
    # Two servers that start together would both choose the default port.
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = subprocess.Popen(
        [
            *(sys.executable, "-m", "jupyterlab", "--no-browser"),
            *("--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"),
            f"--port={port}",
            "--LabApp.extension_manager=readonly",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ],
        cwd=tmp_path,
        env=os.environ
        | {name: str(tmp_path / folder) for name, folder in folders.items()}
        | {"JUPYTER_TOKEN": token},
    )
    try:
        for _ in range(600):
            time.sleep(0.2)
            if any(tmp_path.glob("runtime/jpserver-*.html")):
                break
        [record] = tmp_path.glob("runtime/jpserver-*.json")
        yield json.loads(record.read_text())["url"], token
    finally:
        server.terminate()
        server.wait()


@pytest.fixture
def run_all(root, tmp_path, lab, new_page):
    def run(name):
        shutil.copy(root / f"{name}.ipynb", tmp_path / "chapter.ipynb")
        page = new_page()
        page.goto("{}lab/tree/chapter.ipynb?token={}".format(*lab))
        page.wait_for_function(KERNEL_IS_READY)
        page.evaluate(RUN_ALL)
        errors = "[data-mime-type='application/vnd.jupyter.stderr']"
        assert page.locator(errors).all_inner_texts() == []
        return page

    return run


def assert_redraws(explorer, move):
    picture = explorer.locator("img")
    readouts = explorer.locator(".explorer-readouts")
    expect(readouts).to_contain_text(":")
    frame, text = picture.get_attribute("src"), readouts.text_content()
    move()
    expect(picture).not_to_have_attribute("src", frame)
    expect(readouts).not_to_have_text(text)
    expect(readouts.get_by_role("alert")).to_have_count(0)
    assert picture.evaluate("(img) => img.decode().then(() => img.width)") > 0


def slide_to_an_end(slider):
    track = slider.locator(".noUi-base")
    handle = slider.locator(".noUi-handle")
    box = track.bounding_box()
    past_half = handle.bounding_box()["x"] > box["x"] + box["width"] / 2
    x = 2 if past_half else box["width"] - 2
    track.click(position={"x": x, "y": box["height"] / 2})


def test_the_lambda_slider_redraws(run_all):
    page = run_all("chapters/12_importance_sampling")
    explorer = page.locator(".explorer").first
    slider = explorer.locator(".widget-slider", has_text="λ₀")
    assert_redraws(explorer, lambda: slide_to_an_end(slider))
    assert_redraws(explorer, explorer.get_by_text("Fresh sample").click)
    assert ":::{" not in page.locator(".jp-Notebook").inner_text()


@pytest.mark.exhaustive
def test_every_explorer_works_after_run_all(root, run_all, chapter_name):
    page = run_all(chapter_name)
    source = (root / f"{chapter_name}.ipynb").read_text("utf-8")
    explorers = page.locator(".explorer")
    expect(explorers).to_have_count(source.count("@explorer("))
    for explorer in explorers.all():
        for menu in explorer.locator("select").all():
            start = menu.evaluate("(menu) => menu.selectedIndex")
            for i in int(not start), start:
                assert_redraws(
                    explorer, lambda m=menu, i=i: m.select_option(index=i)
                )
        for slider in explorer.locator(".widget-slider").all():
            assert_redraws(explorer, lambda s=slider: slide_to_an_end(s))
