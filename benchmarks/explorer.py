"""Measures the explorer for all Ireland, with real boundaries and a front of 100 plans.

    python benchmarks/explorer.py --boundaries FILE [--study FOLDER] [--keep map.html]

Targets: a file under 5 MB, open in 2 s, and an edit answered in 50 ms. It needs Chromium, which
draws without a graphics card here. Each time runs until the frame that shows the result is drawn.
"""

import argparse
import random
import statistics
import sys
import tempfile
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from playwright.sync_api import Browser, Page

from cothrom.explorer.page import explore
from cothrom.study.optimise import pareto
from cothrom.study.study import Study, open_study

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.browser import chromium

PLANS, EDITS = 100, 20
TOWNS = ("Mallow", "Athlone", "Drogheda", "Swords", "Naas", "Tuam", "Ennis", "Carlow", "Bray")
ROWS = "document.getElementById('constituency-rows').textContent"
AFTER_FRAME = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
TIME_OPENING = f"""window.opened = new Promise(done => new MutationObserver(() => {{
    if (document.body.dataset.state === "ready") {AFTER_FRAME}.then(() => done(performance.now()));
}}).observe(document, {{ subtree: true, attributeFilter: ["data-state"] }}));"""
TIME_ANSWERS = f"""for (const type of ["pointermove", "pointerup", "keydown"]) {{
    addEventListener(type, event => {{
        window.answer = {AFTER_FRAME}.then(() => performance.now() - event.timeStamp);
    }}, true);
}}"""

Timing = tuple[float, float]
"""Milliseconds by the clock, and of the page's own thread on the processor."""


def with_100_plans(study: Study) -> Study:
    front = study.outcome.result
    if len(front) < PLANS:
        sys.exit(f"The front has only {len(front)} plans. Give a --study with {PLANS} or more.")
    kept = tuple(front[step * len(front) // PLANS] for step in range(PLANS))
    study.outcome = study.outcome.model_copy(update={"result": kept})
    return study


class Tab:
    """Each of its edits gives a timing, or None if the plan did not change."""

    def __init__(self, browser: Browser, path: Path) -> None:
        self.page: Page = browser.new_page(viewport={"width": 1440, "height": 900})
        self.page.add_init_script(TIME_OPENING + TIME_ANSWERS)
        self.session = self.page.context.new_cdp_session(self.page)
        self.session.send("Performance.enable", {"timeDomain": "threadTicks"})
        self.page.goto(path.resolve().as_uri())
        self.opening: Timing = (self.page.evaluate("window.opened"), self.busy())
        self.rng = random.Random(0)

    def busy(self) -> float:
        metrics = self.session.send("Performance.getMetrics")["metrics"]
        return 1000 * next(it["value"] for it in metrics if it["name"] == "TaskDuration")

    def timed(self, action: Callable[[], object]) -> Timing | None:
        self.page.evaluate(AFTER_FRAME)
        plan, start = self.page.evaluate(ROWS), self.busy()
        action()
        timing = (self.page.evaluate("window.answer"), self.busy() - start)
        return None if self.page.evaluate(ROWS) == plan else timing

    def aim(self, tool: str, scope: str) -> tuple[float, float]:
        """Chooses a constituency, and points at a place."""
        self.page.dispatch_event(f"[value={tool}]", "click")
        self.page.select_option("#scope", scope)
        self.page.select_option("#target", index=self.rng.randint(1, 20))
        box = self.page.locator("#map").bounding_box()
        x = box["x"] + self.rng.uniform(0.4, 0.7) * box["width"]
        y = box["y"] + self.rng.uniform(0.3, 0.8) * box["height"]
        self.page.mouse.move(x, y)
        return x, y

    def click(self) -> Timing | None:
        return self.timed(lambda: (self.page.mouse.down(), self.page.mouse.up()))

    def tap(self, tool: str, scope: str) -> Timing | None:
        self.aim(tool, scope)
        return self.click()

    def stroke(self) -> Timing | None:
        x, y = self.aim("brush", "division")
        self.page.mouse.down()
        timing = self.timed(lambda: self.page.mouse.move(x + 30, y + 20))
        self.page.mouse.up()
        return timing

    def lasso(self) -> Timing | None:
        x, y = self.aim("lasso", "division")
        self.page.mouse.down()
        for corner in [(x + 80, y), (x + 80, y + 80), (x, y + 80)]:
            self.page.mouse.move(*corner, steps=3)
        return self.timed(self.page.mouse.up)

    def press(self, selector: str, key: str = "Enter") -> Timing | None:
        self.page.focus(selector)
        return self.timed(lambda: self.page.keyboard.press(key))

    def change(self, selector: str, key: str = "Enter") -> Timing | None:
        self.aim("click", "division")
        return self.press(selector, key)

    def rename(self) -> Timing | None:
        self.aim("click", "division")
        self.page.fill("#edit-name", f"Number {self.rng.random():.4f}")
        return self.press("#edit-name")

    def remove(self) -> Timing | None:
        self.aim("click", "division")
        self.page.click("#edit-removal summary")
        return self.press("#edit-remove")

    def coloured(self, colouring: str) -> Timing | None:
        self.page.dispatch_event(f"[value={colouring}]", "click")
        return self.tap("brush", "area")

    def move_from_card(self) -> Timing | None:
        """A search zooms in on the town."""
        self.page.fill("#search", self.rng.choice(TOWNS))
        self.page.keyboard.press("Enter")
        return self.press("#place-move")


SESSIONS: list[dict[str, Callable[[Tab], Timing | None]]] = [
    {
        "Click a division": lambda tab: tab.tap("click", "division"),
        "Click a whole town": lambda tab: tab.tap("click", "town"),
        "Drag the brush": Tab.stroke,
        "Lasso": Tab.lasso,
    },
    {
        "Brush whole areas": lambda tab: tab.tap("brush", "area"),
        "Undo": lambda tab: tab.press("#undo"),
        "Redo": lambda tab: tab.press("#redo"),
        "Brush whole areas, coloured by variance": lambda tab: tab.coloured("variance"),
        "Brush whole areas, coloured by change": lambda tab: tab.coloured("change"),
    },
    {
        "Change seats": lambda tab: tab.change("#edit-more"),
        "Rename": Tab.rename,
        "Add a constituency": lambda tab: tab.press("#add"),
        "Remove a constituency": Tab.remove,
    },
    {
        "Move a town from its card": Tab.move_from_card,
        "Drag the brush, zoomed in": Tab.stroke,
    },
    {
        "Open a plan of the front": lambda tab: tab.press("#front-step", "ArrowRight"),
        "Click a whole county": lambda tab: tab.tap("click", "county"),
    },
]
"""Each opens the page afresh, and its edits pile up."""


def timings_of(edit: Callable[[Tab], Timing | None], tab: Tab) -> list[Timing]:
    tries = (edit(tab) for _ in range(10 * EDITS))
    return list(islice(filter(None, tries), EDITS))


def report(task: str, timings: list[Timing], target: int) -> None:
    wall, cpu = zip(*timings, strict=True)
    figures = [pick(values) for values in (wall, cpu) for pick in (statistics.median, max)]
    cells = " | ".join(f"{figure:,.0f}" for figure in figures)
    met = "always" if figures[1] <= target else "at the median" if figures[0] <= target else "NO"
    print(f"| {task} | {cells} | {target:,} | {met} |")


def measure(path: Path) -> None:
    size = path.stat().st_size / 1e6
    print(f"The page has {size:.2f} MB. Under 5 MB: {'yes' if size < 5 else 'NO'}.\n")
    print("| task (ms) | median | slowest | CPU median | CPU slowest | target | met |")
    print("|---|--:|--:|--:|--:|--:|---|")
    with chromium() as browser:
        openings = []
        for session in SESSIONS:
            tab = Tab(browser, path)
            openings.append(tab.opening)
            for task, edit in session.items():
                report(task, timings_of(edit, tab), 50)
            tab.page.close()
        report("Open", openings, 2000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--boundaries", type=Path, required=True, help="the divisions' polygons")
    parser.add_argument("--study", type=Path, help="a national front; by default, one is found")
    parser.add_argument("--keep", type=Path, help="where to keep the page")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if options.study:
            study = open_study(options.study)
        else:
            aims = ("total_variance", "cut_edges", "moved_population")
            study = pareto(objectives=aims, effort=0.05, out=Path(folder) / "study")
        out = options.keep or Path(folder) / "map.html"
        explore(with_100_plans(study), out=out, boundaries=options.boundaries, overwrite=True)
        measure(out)


if __name__ == "__main__":
    main()
