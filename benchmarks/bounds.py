"""Times national bounds, and measures how far the search's plans are above them.

python benchmarks/bounds.py [speed] [crossings] [totals] [others] [--effort E] [--seed N]
"""

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator

import cothrom
from cothrom.scores.registry import SCORES

Case = tuple[dict[str, int], str, dict[str, float]]
"""The problem's options, the score, and the limits."""

TIMED = [("crossings", f"max_variance={percent}%") for percent in (10, 8.12, 7, 6, 5, 4, 3, 2)]
TIMED += [
    ("max_variance", "crossings=8"),
    ("total_variance", "crossings=8 max_variance=8.12%"),
    ("moved_population", "max_variance=5%"),
]
GAPS: dict[str, list[Case]] = {
    "crossings": [
        ({}, "crossings", {"max_variance": halves / 200}) for halves in (*range(20, 9, -1), 8, 6, 4)
    ],
    "totals": [
        ({"total_seats": total}, "crossings", {"max_variance": 0.05}) for total in range(172, 182)
    ],
    "others": [
        *(({}, "max_variance", {"crossings": count}) for count in (2, 4, 8)),
        *(
            ({}, "total_variance", {"crossings": count, "max_variance": 0.0812})
            for count in (2, 4, 8)
        ),
        ({}, "moved_population", {"max_variance": 0.05}),
        ({}, "moved_population", {"total_variance": 1.1}),
    ],
}


def speed() -> Iterator[str]:
    """Each is a whole command, so its time includes starting Python and loading the data."""
    yield "| score | limits | floor | finished | steps | CPU time | peak memory |"
    yield "|---|---|--:|---|--:|--:|--:|"
    for score, limits in TIMED:
        arguments = [sys.executable, "-m", "cothrom", "bound", "--json", "--minimise", score]
        arguments += [f"--limit={limit}" for limit in limits.split()]
        with subprocess.Popen(arguments, stdout=subprocess.PIPE) as process:
            floor = json.load(process.stdout)
            usage = os.wait4(process.pid, 0)[2]
        megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
        yield (
            f"| `{score}` | {limits} | {floor['bound']:,.5g} | {floor['proof']['finished']} | "
            f"{floor['proof']['steps']:,} | {usage.ru_utime + usage.ru_stime:.1f} s | "
            f"{megabytes:.0f} MB |"
        )


def gaps(cases: list[Case], effort: float, seed: int) -> Iterator[str]:
    yield "| seats | score | limits | floor | best found | gap | CPU time of the search |"
    yield "|--:|---|---|--:|--:|--:|--:|"
    for options, score, limits in cases:
        # With a baseline, a search that has met its floor goes on to move fewer people.
        baseline = None if score == "crossings" else "enacted"
        problem, shown = cothrom.Problem(baseline=baseline, **options), SCORES[score].format
        began = time.process_time()
        study = cothrom.optimise(problem, minimise=score, limits=limits, effort=effort, seed=seed)
        seconds = time.process_time() - began
        floor = cothrom.bound(problem, minimise=score, limits=limits)
        found = cothrom.score(study.best, problem).scores[score] if study.succeeded else None
        given = ", ".join(f"{name} {SCORES[name].format(it)}" for name, it in limits.items())
        yield (
            f"| {problem.seat_rule.total_seats} | `{score}` | {given} | {floor.shown} | "
            f"{shown(found)} | {shown(found and floor.gap(found))} | {seconds:.0f} s |"
        )


def main() -> None:
    parser, tables = argparse.ArgumentParser(description=__doc__), ["speed", *GAPS]
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(tables))
    parser.add_argument("--effort", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=1)
    chosen = parser.parse_args()
    if unknown := set(chosen.tables) - set(tables):
        parser.error(f"there is no table {unknown.pop()}")
    for table in chosen.tables or tables:
        for line in speed() if table == "speed" else gaps(GAPS[table], chosen.effort, chosen.seed):
            print(line, flush=True)
        print()


if __name__ == "__main__":
    main()
