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
from pathlib import Path

from playwright.sync_api import Browser, Page

from cothrom.explorer.page import explore
from cothrom.study.optimise import pareto
from cothrom.study.study import Study, open_study

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.browser import chromium

PLANS, OPENINGS, EDITS = 100, 3, 20
AFTER_FRAME = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
TIME_OPENING = f"""new MutationObserver(async (_, observer) => {{
    if (document.body.dataset.state !== "ready") return;
    observer.disconnect();
    await {AFTER_FRAME};
    document.body.dataset.openedAt = performance.now();
}}).observe(document, {{ subtree: true, attributeFilter: ["data-state"] }});"""
TIME_ANSWERS = f"""for (const type of ["pointerup", "click"]) addEventListener(type, event => {{
    window.answer = {AFTER_FRAME}.then(() => performance.now() - event.timeStamp);
}}, true);"""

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
    def __init__(self, browser: Browser, path: Path) -> None:
        self.page: Page = browser.new_page(viewport={"width": 1440, "height": 900})
        self.page.add_init_script(TIME_OPENING + TIME_ANSWERS)
        self.session = self.page.context.new_cdp_session(self.page)
        self.session.send("Performance.enable", {"timeDomain": "threadTicks"})
        self.page.goto(path.resolve().as_uri())
        opened_at = self.page.get_attribute("body[data-opened-at]", "data-opened-at")
        self.opening: Timing = (float(opened_at or "nan"), self.busy())

    def busy(self) -> float:
        metrics = self.session.send("Performance.getMetrics")["metrics"]
        return 1000 * next(it["value"] for it in metrics if it["name"] == "TaskDuration")

    def click(self, x: float, y: float) -> Timing | None:
        """None if the click changed nothing."""
        self.page.mouse.move(x, y)
        self.page.evaluate(AFTER_FRAME)
        plan, start = self.page.text_content("#constituency-rows"), self.busy()
        self.page.mouse.down()
        self.page.mouse.up()
        timing = (self.page.evaluate("window.answer"), self.busy() - start)
        return None if self.page.text_content("#constituency-rows") == plan else timing


def edits(tab: Tab, rng: random.Random, *, tool: str, scope: str) -> list[Timing]:
    page, timings = tab.page, []
    page.check(f"[value={tool}]")
    page.select_option("#scope", scope)
    box = page.locator("#map").bounding_box()
    while len(timings) < EDITS:
        page.select_option("#target", index=rng.randint(1, 30))
        x, y = rng.uniform(0.4, 0.7) * box["width"], rng.uniform(0.3, 0.8) * box["height"]
        timings += filter(None, [tab.click(box["x"] + x, box["y"] + y)])
    return timings


def report(task: str, timings: list[Timing], target: int) -> None:
    wall, cpu = zip(*timings, strict=True)
    figures = [pick(values) for values in (wall, cpu) for pick in (statistics.median, max)]
    cells = " | ".join(f"{figure:,.0f}" for figure in figures)
    print(f"| {task} | {cells} | {target:,} | {'yes' if figures[0] <= target else 'NO'} |")


def measure(path: Path) -> None:
    size = path.stat().st_size / 1e6
    print(f"The page has {size:.2f} MB. Under 5 MB: {'yes' if size < 5 else 'NO'}.\n")
    print("| task (ms) | median | slowest | CPU median | CPU slowest | target | median meets it |")
    print("|---|--:|--:|--:|--:|--:|---|")
    with chromium() as browser:
        tabs = [Tab(browser, path) for _ in range(OPENINGS)]
        report("Open", [tab.opening for tab in tabs], 2000)
        rng = random.Random(0)
        report("Click a division", edits(tabs[0], rng, tool="click", scope="division"), 50)
        report("Brush whole areas", edits(tabs[1], rng, tool="brush", scope="area"), 50)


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
