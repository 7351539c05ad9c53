"""A running dashboard, and a tab of Chromium that uses it as a person would."""

import contextlib
import csv
import io
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import urlencode

from tests.support import COMMAND, environment

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE = 45_000

_ROWS = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))"
_DRAWN = """groups => groups.map(group => {
    const box = group.getBoundingClientRect();
    return [group.dataset.id, {label: group.querySelector("text")?.textContent, ...box.toJSON()}];
})"""
_KINDS = {"matching": ":has(.node)", "edges": ":has(.edge)"}


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        yield browser
        browser.close()


@contextlib.contextmanager
def dashboard(*arguments, env=None, program=COMMAND):
    """The command, on a free port of loopback. Gives its process, which has the page's `url`."""
    command = [*program, "dashboard", "--port", "0", *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=log, text=True, env=environment(**env or {})
        )
        try:
            found = re.search(r"http://\S+", process.stdout.readline())
            if found:
                process.url = found[0]
                yield process
        finally:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(PATIENCE / 1000)
            process.kill()
            process.communicate()
            log.seek(0)
            process.log = log.read()
        assert found and "Traceback" not in process.log, process.log
        assert process.returncode == 0, process.log


class Tab:
    """`faults` gathers the page's errors, and its requests to anywhere but the dashboard."""

    def __init__(self, browser, url, width=1366):
        self.url, self.faults, self.patient = url, [], True
        page = self.page = browser.new_page(viewport={"width": width, "height": 800})
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: self.faults.append(error))
        page.on("console", lambda said: said.type == "error" and self.faults.append(said.text))
        page.on("request", lambda sent: sent.url.startswith(url) or self.faults.append(sent.url))

    def open(self, **fields):
        """Go to an address: without loading the scripts again, if they are there."""
        query = "?" + urlencode(fields, doseq=True)
        if not self.page.url.startswith(self.url):
            return self.load(self.url + query)
        self.page.evaluate(
            "query => { history.pushState(null, '', query); dispatchEvent(new Event('popstate')) }",
            query,
        )
        return self.wait()

    def load(self, url):
        self.page.goto(url)
        return self.wait()

    def wait(self):
        """Until the page is drawn and, unless `patient` is off, no work runs aside for it."""
        self.page.wait_for_selector(
            "body[data-state=ready]" + ":not(:has(.working))" * self.patient
        )
        for chart in self.page.locator(".chart").all():
            chart.locator(".xtitle").wait_for()
        return self

    @contextlib.contextmanager
    def turning(self):
        """Around an action that must lead to another page."""
        with self.page.expect_response(re.compile("/_dash-update-component")):
            yield
        self.wait()

    def click(self, name, within="body", role="link"):
        with self.turning():
            self.page.locator(within).get_by_role(role, name=name, exact=True).first.click()

    def press(self, key):
        with self.turning():
            self.page.keyboard.press(key)

    def submit(self, button, within="main", **fields):
        for name, value in fields.items():
            self.page.locator(f"{within} [name='{name}']").fill(str(value))
        self.click(button, within, "button")

    def choose(self, name, value):
        with self.turning():
            self.page.locator(f"select[name={name}]").select_option(value)

    def text(self, selector="main"):
        texts = self.page.locator(selector).all_text_contents()
        return " ".join(texts).replace("\u00a0", " ")

    def rows(self, within):
        rows = self.page.locator(f"{within} tbody tr").evaluate_all(_ROWS)
        return [[cell.replace("\u00a0", " ") for cell in row] for row in rows]

    def all_rows(self, within):
        """The rows of every page of a table."""
        rows = self.rows(within)
        while self.page.locator(within).get_by_role("link", name="Next").count():
            self.click("Next", within)
            rows += self.rows(within)
        return rows

    def figures(self, within="main"):
        values = self.page.locator(f"{within} .figures dt + dd").all_text_contents()
        return [number(value) for value in values]

    def drawn(self, kind):
        """The label and the place on the screen of the diagram's elements of a kind, by id."""
        groups = self.page.locator(f".canvas [data-id]{_KINDS.get(kind, '.' + kind)}")
        return dict(groups.evaluate_all(_DRAWN))

    def tap(self, id):
        with self.turning():
            self.page.locator(f".canvas [data-id='{id}']").last.click()

    def click_point(self, place):
        with self.turning():
            self.page.locator(".plot .point").nth(place).click(force=True)

    def traces(self, within):
        return self.page.locator(f"{within} .js-plotly-plot").evaluate("plot => plot.data")

    def download(self, name, within="main"):
        with self.page.expect_download() as started:
            self.page.locator(within).get_by_role("link", name=name, exact=True).first.click()
        return Path(started.value.path()).read_bytes()

    def download_rows(self, within="main"):
        text = self.download("Download CSV", within).decode("utf-8-sig")
        return list(csv.DictReader(io.StringIO(text, newline="")))


def number(text):
    """A whole number as the page writes it; other text is left as it is."""
    plain = text.replace(",", "").replace("−", "-")
    return int(plain) if re.fullmatch(r"[+-]?[0-9]+", plain) else text
