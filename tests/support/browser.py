"""Drives the explorer in the system's Chromium, as a reader would."""

import shutil
from contextlib import contextmanager
from itertools import count

from playwright.sync_api import sync_playwright

DESKTOP = {"viewport": {"width": 1200, "height": 660}}
PHONE = {"viewport": {"width": 375, "height": 740}, "is_mobile": True, "has_touch": True}

_VISITS = count()
_ROWS = """selector => [...document.querySelectorAll(selector)]
    .map(row => [row.dataset.figure, ...[...row.children].map(cell => cell.textContent)])"""


def chromium_path():
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def chromium():
    """It can look up no host name, so nothing of the browser's own leaves the machine either."""
    flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=flags)
        yield browser
        browser.close()


class Reader:
    """One tab. `faults` gathers script errors, breaches of the policy and any request."""

    def __init__(self, context):
        self.url, self.faults = "", []
        self.page = page = context.new_page()
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("console", lambda line: line.type == "error" and self.faults.append(line.text))
        page.on("request", lambda it: it.url.startswith(self.url) or self.faults.append(it.url))

    def open(self, path, fragment=""):
        # A new query makes the tab load the file again, whatever it shows.
        self.url = f"{path.as_uri()}?{next(_VISITS)}"
        self.page.goto(self.url + fragment)
        self.wait()
        return self

    def wait(self):
        self.page.wait_for_selector("[data-state=ready]")

    def reload(self):
        self.page.reload()
        self.wait()

    def text(self, selector):
        return self.page.text_content(selector)

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def press(self, selector):
        """A click that does not wait for frames to be drawn, which is most of a real one's cost."""
        self.page.dispatch_event(selector, "click")

    @property
    def plan_id(self):
        self.page.wait_for_selector("#plan-id:not(:empty)", state="attached")
        return self.text("#plan-id").removeprefix("Plan id ")

    @property
    def figures(self):
        """{name: (the reference's, this plan's)}"""
        rows = self.page.evaluate(_ROWS, "#results [data-figure]")
        return {name: (before, after) for name, _, before, after, _ in rows}

    @property
    def constituencies(self):
        """{name: (seats, people, variance)}"""
        rows = self.page.evaluate(_ROWS, "#constituency-rows tr")
        return {name: tuple(cells) for _, name, *cells in rows}

    def message(self, containing):
        self.page.locator("#message-text", has_text=containing).wait_for()
        return self.text("#message-text")

    def find(self, text):
        self.page.fill("#search", text)
        self.page.keyboard.press("Enter")

    def move(self, place, to):
        self.find(place)
        self.page.select_option("#place-where", label=to)
        self.press("#place-move")

    def choose(self, name):
        self.page.select_option("#target", label=name, force=True)

    def rename(self, name, new_name):
        self.choose(name)
        self.page.fill("#edit-name", new_name)
        self.page.keyboard.press("Enter")

    def use(self, value):
        """A tool, or a way of colouring."""
        self.press(f"[type=radio][value={value}]")

    def pixel(self, x, y):
        """From shares of the largest square in the middle of the map."""
        box = self.page.locator("#map").bounding_box()
        side = min(box["width"], box["height"])
        middle = (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        return middle[0] + (x - 0.5) * side, middle[1] + (y - 0.5) * side

    def drag(self, *points):
        first, *rest = (self.pixel(*point) for point in points)
        self.page.mouse.move(*first)
        self.page.mouse.down()
        for pixel in rest:
            self.page.mouse.move(*pixel)
        self.page.mouse.up()

    def download(self, path):
        with self.page.expect_download() as pending:
            self.press("#download")
        pending.value.save_as(path)
        return path

    def load(self, content, name="plan.csv"):
        self.press("#message-close")
        self.page.set_input_files(
            "#file", {"name": name, "mimeType": "text/csv", "buffer": content}
        )
        return self.message("pened")

    def link(self):
        """The fragment."""
        self.press("#share")
        self.page.wait_for_selector("#link-dialog[open]")
        link = self.page.input_value("#link")
        self.page.keyboard.press("Escape")
        return link.removeprefix(self.url)
