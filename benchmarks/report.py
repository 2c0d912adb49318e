"""Times the rendering alone of the national audit, turn about with release 0.1.0, in one run.

    python benchmarks/report.py PYTHON_WITH_THE_RELEASE [--boundaries FILE] [--keep FOLDER]

Each side audits the enacted plan once. Each turn then renders that audit's results in a new
process, and is timed from reading the boundaries to the unsigned PDF. `commands.py` times the
whole audit.
"""

import argparse
import importlib
import os
import pickle
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

TARGET = 3


def store_results(results: Path, boundaries: str | None, effort: float) -> None:
    import cothrom

    def store(content: Any, *drawn: object) -> bytes:
        results.write_bytes(pickle.dumps(content))
        sys.exit()

    cothrom.generate_key(key := results.with_suffix(".key"))
    with patch.object(importlib.import_module(cothrom.audit.__module__), "render_report", store):
        out = results.with_suffix(".pdf")
        cothrom.audit("enacted", key=key, out=out, boundaries=boundaries, effort=effort)


def render(results: Path) -> None:
    import weasyprint  # noqa: F401 (an audit loads it before it searches)

    from cothrom.report.render import render_report

    content = pickle.loads(results.read_bytes())
    if boundaries := getattr(content.problem, "boundaries", None):
        vars(boundaries).pop("_polygons", None)  # The audit read them, and so must this.
    clock, cpu = time.perf_counter(), sum(os.times()[:4])  # With that of any child process.
    pdf = render_report(content)
    print(time.perf_counter() - clock, sum(os.times()[:4]) - cpu, len(pdf) / 1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("release")
    parser.add_argument("--boundaries", type=Path, help="the divisions' polygons")
    parser.add_argument("--effort", type=float, default=1.0, help="of the audits' searches")
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--keep", type=Path, help="a folder that keeps the audits for the next run")
    options = parser.parse_args()
    boundaries = options.boundaries and str(options.boundaries.resolve())
    sides = {"release": options.release, "now": sys.executable}
    with TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)).resolve()
        folder.mkdir(exist_ok=True)

        def call(side: str, function: str, *arguments: object) -> list[float]:
            script = (
                f"import runpy, pathlib; runpy.run_path({str(Path(__file__).resolve())!r})"
                f"[{function!r}](pathlib.Path({side!r}), *{arguments!r})"
            )
            # An empty cache, so that fetched boundaries do not stand in for the schematic.
            environment = os.environ | {"COTHROM_CACHE": scratch}
            said = subprocess.check_output([sides[side], "-c", script], cwd=folder, env=environment)
            return list(map(float, said.split()))

        for side in sides:
            if not (folder / side).exists():
                call(side, "store_results", boundaries, options.effort)
        turns = [{side: call(side, "render") for side in sides} for _ in range(options.turns)]
    print("| side | clock (s) | CPU (s) | MB |\n|---|--:|--:|--:|")
    for side in sides:
        medians = map(statistics.median, zip(*(turn[side] for turn in turns), strict=True))
        print(f"| {side} |", *(f"{median:.2f} |" for median in medians))
    ratios = sorted(turn["release"][0] / turn["now"][0] for turn in turns)
    print(
        f"\nOn the clock it is {statistics.median(ratios):.2f} times as fast "
        f"({ratios[0]:.2f} to {ratios[-1]:.2f}). The target is {TARGET}."
    )


if __name__ == "__main__":
    main()
