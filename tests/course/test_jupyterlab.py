"""A teacher's and a student's steps in a real JupyterLab, which the tests start on this computer."""

import json
import os
import secrets
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from browsers import SECONDS_TO_ANSWER, chromium
from projects import contents

from reliab_utils._cli import main

pytestmark = pytest.mark.browser
SLIDER = """from reliab_utils import course

course.explore(course.experiment, "A test.", alt="Three panels.", stop_at_hours=[400, 800, 2000])"""
SETTINGS = {
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},  # so that every cell is in the document
}


class Lab:
    """A browser's tab on a server, whose commands are given as its menus would give them."""

    def __init__(self, page, server):
        self.page = page
        self.server = server
        self.root = Path(server["root_dir"])
        page.set_default_timeout(1000 * SECONDS_TO_ANSWER)

    def open(self, notebook):
        workspace = Path(notebook).stem  # its own, so that no other notebook is opened beside it
        self.page.goto(f"{self.server['url']}lab/workspaces/{workspace}/tree/{notebook}?token={self.server['token']}")
        self.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
        )

    def command(self, name):
        self.page.evaluate("name => jupyterapp.commands.execute(name).then(() => null)", name)

    def type_over(self, text):
        self.command("notebook:enter-edit-mode")
        self.page.wait_for_function("document.activeElement.matches('.jp-mod-active .cm-content')")
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(text)


def announced(process, folder):
    """The server's address and token, from the file that it writes once it is listening."""
    deadline = time.monotonic() + SECONDS_TO_ANSWER
    while not list(folder.glob("jpserver-*-open.html")):  # this follows the file that we read
        assert process.poll() is None and time.monotonic() < deadline, "JupyterLab didn't start"
        time.sleep(0.1)
    return json.loads(next(folder.glob("jpserver-*.json")).read_text("utf-8"))


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    root = tmp_path_factory.mktemp("classroom")
    home = tmp_path_factory.mktemp("jupyter")
    for plugin, settings in SETTINGS.items():
        file = home / "lab" / "user-settings" / f"{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(settings), "utf-8")
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | dict.fromkeys(folders, str(home)) | {"JUPYTER_TOKEN": secrets.token_hex()}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"]
    options += ["--LabApp.extension_manager=readonly", "--LabApp.news_url=None", "--log-level=ERROR"]
    command = [sys.executable, "-m", "jupyterlab", *options]

    with chromium() as browser, subprocess.Popen(command, cwd=root, env=environment) as process:
        try:
            page = browser.new_page(viewport={"width": 1280, "height": 1000})
            page.on("dialog", lambda dialog: dialog.accept())  # "Leave this page?"
            yield Lab(page, announced(process, home))
        finally:
            process.terminate()


def picture_for(lab, hours):
    """The one picture in view, once the slider and the caption both say that it is for these hours."""
    lab.page.locator(".widget-readout", has_text=hours).wait_for()
    lab.page.locator("p:visible", has_text=f"Drawn with stop at hours {hours}.").wait_for()
    return lab.page.locator(".jp-OutputArea img:visible").get_attribute("src")


def slide(lab, key):
    lab.page.locator(".noUi-handle").press(key)


def test_a_figure_follows_its_slider_after_a_reload_and_is_kept_without_its_kernel(lab):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(SLIDER)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, lab.root / "slider.ipynb")
    lab.open("slider.ipynb")
    lab.command("notebook:run-all-cells")
    at_800 = picture_for(lab, "800")
    slide(lab, "ArrowLeft")
    at_400 = picture_for(lab, "400")
    lab.command("docmanager:save")

    lab.open("slider.ipynb")
    assert picture_for(lab, "400") == at_400 != at_800
    slide(lab, "ArrowRight")
    assert picture_for(lab, "800") == at_800
    slide(lab, "ArrowRight")
    assert picture_for(lab, "2,000") not in (at_400, at_800)

    lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    lab.page.locator(".noUi-handle").wait_for(state="hidden")
    assert lab.page.locator(".jp-OutputArea img:visible").get_attribute("src") == at_800
    lab.open("slider.ipynb")
    lab.page.locator(".jupyter-widgets", has_text="Error").wait_for(state="attached")
    assert lab.page.locator(".jp-OutputArea img:visible").get_attribute("src") == at_800
    assert "Error" not in lab.page.locator(".jp-OutputArea").inner_text()


def test_nothing_that_a_teacher_types_reaches_the_handout(lab, monkeypatch, capsys):
    monkeypatch.chdir(lab.root)
    assert main(["init", "before", "--student"]) == main(["init", "teacher"]) == 0
    lab.open("teacher/notebooks/course/1_survivors.ipynb")
    lab.page.locator(".jp-CodeCell", has_text='check("1.1", ...)').click()
    lab.command("notebook:insert-cell-below")
    lab.command("notebook:change-cell-to-markdown")
    lab.type_over("The secret is 2,500 hours.")
    lab.command("notebook:insert-cell-below")
    lab.type_over("secret = 5000 / 2")
    lab.page.locator(".jp-CodeCell", has_text="controllers = course.controllers()").click()
    lab.command("notebook:insert-cell-below")
    lab.type_over('check("1.2", secret)')
    lab.command("docmanager:save")
    assert Path("teacher/notebooks/course/1_survivors.py").read_text("utf-8").count("secret") == 3

    monkeypatch.chdir("teacher")
    capsys.readouterr()
    assert main(["init", "../class", "--student"]) == 0
    assert contents("../class") == contents("../before")
    assert "1_survivors" in capsys.readouterr().out
