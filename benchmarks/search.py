"""The search's results and times, as Markdown tables. The plain scorer re-scores every plan.

    python benchmarks/search.py FOLDER [--gerrychain PYTHON] [--cases cork,LA] [--seeds 1,2]

FOLDER holds optima.csv, fl25-front.csv and their graphs. PYTHON has GerryChain 1.0 installed.
Times are of the whole call to `optimise` or `pareto`, writing the study included. The exit status
is 1 if any case meets its target in time for fewer than four seeds in five.
"""

import argparse
import json
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from search_cases import Case, all_cases, print_heading, print_row, rescored
from search_peer import compare, contests

import cothrom

PARTS = ("targets", "size", "peer")
GRID_SIDES = (59, 94, 133, 188)
GRID_EFFORT = 0.05


def peak_megabytes() -> str:
    """Of this process so far, and so an upper bound for the last run."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return f"{peak / (1e6 if sys.platform == 'darwin' else 1e3):,.0f} MB"


def run_case(case: Case, seed: int, effort: float, threads: int) -> bool:
    draw = cothrom.pareto if "objectives" in case.options else cothrom.optimise
    began, cpu_began = time.perf_counter(), time.process_time()
    study = draw(case.problem, seed=seed, effort=effort, threads=threads, **case.options)
    seconds, cpu = time.perf_counter() - began, time.process_time() - cpu_began
    is_met, text = False, study.summary
    if study.succeeded:
        plans = [rescored(study.plan(plan_id), case.problem) for plan_id in study.front["plan_id"]]
        is_met, text = case.judge(plans)
    is_met &= seconds <= case.seconds
    times = f"{seconds:.1f} s", f"{cpu:.1f} s"
    print_row(case.name, seed, text, *times, peak_megabytes(), "yes" if is_met else "NO")
    return is_met


def run_targets(cases: list[Case], seeds: list[int], effort: float, threads: int) -> bool:
    print_heading("Runs", "case", "seed", "result", "time", "CPU", "peak memory so far", "met")
    verdicts = [
        [run_case(case, seed, effort, threads) for seed in seeds[: case.most_seeds]]
        for case in cases
    ]
    print_heading("Targets", "case", "target", "time allowed", "seeds that met it")
    for case, met in zip(cases, verdicts, strict=True):
        print_row(case.name, case.target, f"{case.seconds} s", f"{sum(met)} of {len(met)}")
    return all(5 * sum(met) >= 4 * len(met) for met in verdicts)


def grid(side: int) -> cothrom.Dataset:
    people = np.random.default_rng(side).integers(50, 250, side * side).tolist()

    def neighbours(unit: int) -> list[dict[str, int]]:
        row, column = divmod(unit, side)
        cells = ((row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1))
        return [{"id": r * side + c} for r, c in cells if 0 <= r < side and 0 <= c < side]

    graph = {
        "nodes": [{"id": unit, "people": count} for unit, count in enumerate(people)],
        "adjacency": [neighbours(unit) for unit in range(side * side)],
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "grid.json")
        path.write_text(json.dumps(graph))
        return cothrom.load_dataset(path, population="people")


def run_sizes(threads: int) -> None:
    title = f"Size: grids, 174 seats, fewest cut edges within 2%, effort {GRID_EFFORT}"
    columns = ("units", "cut edges", "max_variance", "time", "per 1,000 units")
    print_heading(title, *columns, "peak memory so far")
    for side in GRID_SIDES:
        problem = cothrom.Problem(grid(side), total_seats=174)
        began = time.perf_counter()
        study = cothrom.optimise(
            problem,
            minimise="cut_edges",
            limits={"max_variance": 0.02},
            effort=GRID_EFFORT,
            threads=threads,
        )
        seconds, scores = time.perf_counter() - began, rescored(study.best, problem)
        results = f"{side**2:,}", f"{scores['cut_edges']:,}", f"{scores['max_variance']:.2%}"
        print_row(
            *results, f"{seconds:.1f} s", f"{1e3 * seconds / side**2:.2f} s", peak_megabytes()
        )


def main() -> int:
    def names(text: str) -> list[str]:
        return text.split(",")

    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--parts", type=names, default=PARTS, help=f"of {','.join(PARTS)}")
    parser.add_argument("--cases", type=names, help="'ireland' and 'adopt' are groups; skips size")
    parser.add_argument("--seeds", type=names, default="1,2,3,4,5")
    parser.add_argument("--effort", type=float, default=1.0, help="for the targets")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--gerrychain", type=Path, metavar="PYTHON", help="needed for the peer")
    parser.add_argument("--peer-seconds", type=float, default=60.0)
    options = parser.parse_args()

    cases = all_cases(options.folder)
    known = {"ireland", "adopt", *(case.name for case in cases)}
    wanted = set(options.cases or known)
    if unknown := wanted - known | set(options.parts) - set(PARTS):
        parser.error(f"unknown: {', '.join(sorted(unknown))}. Cases: {', '.join(sorted(known))}")
    is_met = True
    # Sizes come first, while the peak of memory is still their own.
    if "size" in options.parts and not options.cases:
        run_sizes(options.threads)
    if "targets" in options.parts:
        cases = [case for case in cases if {case.name, case.name.split("-")[0]} & wanted]
        is_met = run_targets(cases, list(map(int, options.seeds)), options.effort, options.threads)
    if "peer" in options.parts and options.gerrychain:
        chosen = [contest for contest in contests(options.folder) if contest.name in wanted]
        compare(options.gerrychain, chosen, options.peer_seconds)
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
