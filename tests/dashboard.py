"""Two ways to use the dashboard in a test: a real browser, or a visit with no server."""

import json
import os
import re
import shutil
import socket
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parent.parent
LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}
PATIENCE = 90  # seconds; a first visit may wait for the kernel to compile


class Guest:
    """A visit driven by the messages that a browser would send."""

    def __init__(self, link="", **arrival):
        from quotalab_app.live.visit import Visit

        self.visit, self.parts, self.pieces, self.effects = Visit(), {}, {}, []
        self.send(link=link, **arrival)

    def send(self, **message):
        self.visit.inbox.append(message)
        return self.turn()

    def turn(self):
        self.drawing = json.loads(self.visit.turn())
        self.parts |= self.drawing["parts"]
        for name, pieces in self.drawing["html"].items():
            before = self.pieces.get(name)
            self.pieces[name] = [before[at] if p is None else p for at, p in enumerate(pieces)]
        self.effects += self.drawing["effects"]
        return self

    def set(self, key, value):
        return self.send(key=key, value=str(value))

    def act(self, name, value=""):
        return self.send(action=name, value=value)

    def finish(self):
        """Do all the background work, and draw."""
        while self.visit.tasks.unfinished:
            if self.visit.tasks.step():
                self.turn()
        return self

    def html(self, region="page"):
        return "".join(self.pieces[region])

    def text(self, region="page"):
        from markupsafe import Markup

        return Markup(re.sub(r"</(p|div|h\d|t[dh]|li)>", " ", self.html(region))).striptags()

    @property
    def notice(self):
        return self.text("notice").removesuffix("×")

    @property
    def snapshot(self):
        return self.visit.scenario.snapshot()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def running_server(*arguments, port=None, env=None, prefix="", **process_options):
    """Yields the process, with its address as `.url`."""
    import psutil

    port = port or free_port()
    paths = os.pathsep.join(str(ROOT / folder) for folder in ("models", "app"))
    command = [sys.executable, "-m", "quotalab_app", "serve", "--no-browser", "--port", str(port)]
    process = psutil.Popen(
        [*command, *arguments],
        env=os.environ | {"PYTHONPATH": paths} | (env or {}),
        **process_options,
    )
    process.url = f"http://127.0.0.1:{port}{prefix}/"
    try:
        _wait_until_healthy(process)
        yield process
    finally:
        if process.poll() is None:
            for each in [*process.children(recursive=True), process][::-1]:
                each.kill()
        process.wait()


def _wait_until_healthy(process):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return direct.open(process.url + "health", timeout=PATIENCE).close()
        except OSError:
            if process.poll() is not None or time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def system_chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    """The system's Chromium or Chrome if there is one, else Playwright's own.

    To it, any name that ends in `.test` is this computer.
    """
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=system_chromium(), args=["--host-resolver-rules=MAP *.test 127.0.0.1"]
        )
        try:
            yield browser
        finally:
            browser.close()


def open_tab(browser, url, size=LAPTOP, **context):
    """A new visitor. `.problems` collects console errors and requests to other hosts."""
    page = browser.new_context(viewport=size, **context).new_page()
    page.set_default_timeout(PATIENCE * 1000)
    page.problems = []
    home = "/".join(url.split("/")[:3])
    page.on("console", lambda line: line.type == "error" and page.problems.append(line.text))
    page.on("pageerror", lambda error: page.problems.append(str(error)))
    own = (home, "data:", "blob:")
    page.on("request", lambda r: r.url.startswith(own) or page.problems.append(r.url))
    page.goto(url)
    return settled(page)


def settled(page):
    """Waits until the server has answered everything and finished its background work."""
    page.wait_for_selector("body[data-state=ready]", state="attached")
    return page


def type_into(page, key, text):
    box = page.locator(f"input[type=text][data-key='{key}']")
    box.fill(str(text))
    box.press("Enter")
    return settled(page)


def plotted(page, plot, layer, column):
    """What Bokeh holds for one column of a layer, as lists."""
    return page.evaluate(
        """([plot, layer, column]) => Array.from(
            plots.get(plot).renderer(layer).data_source.data[column],
            (item) => typeof item === "object" ? Array.from(item) : item)""",
        [plot, layer, column],
    )
