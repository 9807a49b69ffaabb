"""The browsers that are installed, for the tests of pages. Each runs offline, with no window."""

import contextlib
import itertools
import json
import os
import re
import shutil
import subprocess
import tempfile

import pytest
import websocket

SECONDS_TO_ANSWER = 120
ENTER = "\ue007"  # WebDriver's name for that key


def installed(*programs):
    return next((shutil.which(program) for program in programs if shutil.which(program)), None)


@contextlib.contextmanager
def chromium():
    """Playwright's browser. Without Chromium the test is skipped, except in CI, which must have it."""
    from playwright.sync_api import sync_playwright

    program = installed("chromium", "chromium-browser", "google-chrome")
    if program is None and os.environ.get("CI"):
        pytest.fail("Chromium is not installed, so the pages go untested")
    if program is None:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


class ChromiumTab:
    def __init__(self, browser, path):
        self.page = browser.new_context(offline=True).new_page()
        self.page.goto(path.as_uri())

    def evaluate(self, expression):
        return self.page.evaluate(expression)

    def type(self, text):
        self.page.keyboard.type(text)


class FirefoxTab:
    """The same for an ordinary Firefox, which Playwright can't drive. It speaks WebDriver BiDi."""

    def __init__(self, address, path):
        self.socket = websocket.create_connection(f"{address}/session", SECONDS_TO_ANSWER, suppress_origin=True)
        self.ids = itertools.count()
        self.send("session.new", capabilities={})
        self.context = self.send("browsingContext.create", type="tab")["context"]
        self.send("browsingContext.navigate", context=self.context, url=path.as_uri(), wait="complete")

    def send(self, method, **params):
        self.socket.send(json.dumps({"id": next(self.ids), "method": method, "params": params}))
        reply = json.loads(self.socket.recv())
        assert reply["type"] == "success", reply
        return reply["result"]

    def evaluate(self, expression):
        as_text = f"JSON.stringify(({expression}) ?? null)"
        outcome = self.send("script.evaluate", expression=as_text, target={"context": self.context}, awaitPromise=False)
        assert outcome["type"] == "success", outcome
        return json.loads(outcome["result"]["value"])

    def type(self, text):
        strokes = []
        for key in text.replace("\n", ENTER):
            strokes += [{"type": "keyDown", "value": key}, {"type": "keyUp", "value": key}]
        self.send(
            "input.performActions", context=self.context, actions=[{"type": "key", "id": "k", "actions": strokes}]
        )


@contextlib.contextmanager
def chromium_tab(path):
    with chromium() as browser:
        yield ChromiumTab(browser, path)


@contextlib.contextmanager
def firefox_tab(path):
    program = installed("firefox-esr", "firefox")
    if program is None:
        pytest.skip("Firefox is not installed")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [program, "--headless", "--offline", "--no-remote", "--profile", profile, "--remote-debugging-port=0"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as firefox:
            try:
                yield FirefoxTab(address_announced(firefox), path)
            finally:
                firefox.terminate()


def address_announced(firefox):
    for line in firefox.stderr:
        announcement = re.search(r"WebDriver BiDi listening on (ws://\S+)", line)
        if announcement:
            return announcement[1]
    pytest.skip("Firefox is installed, but it didn't start")
