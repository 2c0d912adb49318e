"""The national searches beside those of release 0.1.0, turn about, in one run.

    python benchmarks/search_release.py PYTHON_WITH_THE_RELEASE [--cases total,front] [--seeds 1,2]

Both get the same problem at the default effort, so today's search is allowed to cross water and
counts breaches at the ordinary thresholds, as the release did. `--defaults` lifts that. Times are
of the whole call, with proofs and writing the study. A front's quality is its hypervolume: the
share that it dominates of the box from zero to a corner. The first corner has the worst values on
the release's front, and the second is the enacted plan, unless that is 0 on an objective.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from search_cases import Case, Scores, national_cases, print_heading, print_row

import cothrom

Run = dict[str, Any]
"""`clock` and `cpu` in seconds, and the `scores` of the plans found inside the limits."""

RUN = """
import json, sys, time, cothrom
posed, options = json.loads(sys.argv[1])
problem = cothrom.Problem(**posed)
draw = cothrom.pareto if "objectives" in options else cothrom.optimise
clock, cpu = time.perf_counter(), time.process_time()
study = draw(problem, **options)
run = {"clock": time.perf_counter() - clock, "cpu": time.process_time() - cpu}
print(json.dumps(run | {"scores": study.front.to_dicts() if study.succeeded else []}))
"""


def run(python: str, posed: dict[str, Any], options: dict[str, Any], kept: Path | None) -> Run:
    if kept and kept.exists():
        return json.loads(kept.read_text())
    with TemporaryDirectory() as folder:
        command = [python, "-c", RUN, json.dumps([posed, options])]
        printed = subprocess.check_output(command, cwd=folder, text=True)
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(printed)
    return json.loads(printed)


def hypervolume(points: np.ndarray) -> float:
    """The part of the unit box that the points dominate, in slices along the last axis."""
    points = points[(points < 1).all(axis=1)]
    points = points[np.argsort(points[:, -1])]
    depths = np.diff(points[:, -1], append=1)
    if points.shape[1] == 2:
        return float(depths @ (1 - np.minimum.accumulate(points[:, 0])))
    return sum(depth * hypervolume(points[: at + 1, :-1]) for at, depth in enumerate(depths))


def quality(case: Case, plans: list[Scores], released: list[Scores]) -> str:
    if not plans:
        return "missed"
    if name := case.options.get("minimise"):
        return cothrom.SCORES[name].format(plans[0][name])
    names = case.options["objectives"]
    own, old = (
        np.array([[plan[it] for it in names] for plan in side]) for side in (plans, released)
    )
    enacted = cothrom.score("enacted", case.problem).scores
    corners = [old.max(axis=0), [enacted[it] for it in names]]
    shares = (f"{hypervolume(own / corner):.4f}" for corner in corners if all(corner))
    return " / ".join(shares)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    cases = {
        case.name.removeprefix("ireland-"): case
        for case in national_cases()
        if case.name.startswith("ireland-")
    }
    parser.add_argument("release")
    parser.add_argument("--cases", default=",".join(cases))
    parser.add_argument("--seeds", default="1,2,3")
    parser.add_argument("--effort", type=float, default=1.0, help="of today's search")
    parser.add_argument("--defaults", action="store_true")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the release's runs")
    options = parser.parse_args()
    alike = {"allow_water": True, "breach_thresholds": cothrom.Problem().spec.breach_thresholds}
    posed = {} if options.defaults else alike
    columns = ("release", "now", "release's time (CPU)", "now (CPU)", "times as fast")
    print_heading("Beside the release", "case", *columns)
    for name in options.cases.split(","):
        case, turns = cases[name], []
        for seed in map(int, options.seeds.split(",")[: case.most_seeds]):
            asked = case.options | {"seed": seed}
            kept = options.keep and options.keep / f"{name}-{seed}.json"
            old = run(options.release, {}, asked, kept)
            turns.append(
                (old, run(sys.executable, posed, asked | {"effort": options.effort}, None))
            )
        found, times = [], []
        for side in (0, 1):
            found.append(
                ", ".join(quality(case, it[side]["scores"], it[0]["scores"]) for it in turns)
            )
            times.append([mean(it[side][kind] for it in turns) for kind in ("clock", "cpu")])
        cells = (f"{clock:.1f} s ({cpu:.0f})" for clock, cpu in times)
        print_row(name, *found, *cells, f"{times[0][0] / times[1][0]:.1f}")


if __name__ == "__main__":
    main()
