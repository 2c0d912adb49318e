"""Times the audit of the enacted national plan, and the rendering of its report.

    python benchmarks/report.py [--boundaries FILE] [--effort 1] [--keep report.pdf]

Targets on two cores: the whole audit in 180 s, rendering in 30 s, and a file of 10 MB.
"""

import argparse
import importlib
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from cothrom.report.content import ReportContent
from cothrom.report.render import render_report
from cothrom.signing.keys import generate_key

AUDIT = importlib.import_module("cothrom.auditing.audit")


def measure(task: str, target: int, make_pdf: Callable[[], bytes]) -> bytes:
    wall, cpu = time.perf_counter(), time.process_time()
    pdf = make_pdf()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    met = "yes" if wall <= target and len(pdf) <= 10e6 else "NO"
    print(f"| {task} | {wall:.1f} | {cpu:.1f} | {len(pdf) / 1e6:.2f} | {target} s, 10 MB | {met} |")
    return pdf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--boundaries", type=Path, help="the divisions' polygons")
    parser.add_argument("--effort", type=float, help="of the comparison search")
    parser.add_argument("--keep", type=Path, help="where to keep the signed report")
    options = parser.parse_args()
    contents = []

    def timed_render(content: ReportContent) -> bytes:
        contents.append(content)
        shapes = "real boundaries" if content.boundaries else "schematic"
        return measure(f"Rendering, {shapes}", 30, lambda: render_report(content))

    def audit(folder: Path) -> bytes:
        generate_key(folder / "key")
        with patch.object(AUDIT, "render_report", timed_render):
            done = AUDIT.audit(
                "enacted",
                key=folder / "key",
                out=options.keep or folder / "report.pdf",
                boundaries=options.boundaries,
                effort=options.effort,
            )
        return done.path.read_bytes()

    print("| task | wall (s) | CPU (s) | MB | target | met |\n|---|--:|--:|--:|---|---|")
    # An empty cache, so that fetched boundaries do not stand in for the schematic.
    with tempfile.TemporaryDirectory() as folder, patch.dict("os.environ", COTHROM_CACHE=folder):
        measure("Whole audit: search, rendering and signing", 180, lambda: audit(Path(folder)))
        if options.boundaries:
            timed_render(replace(contents[0], boundaries=None))


if __name__ == "__main__":
    main()
